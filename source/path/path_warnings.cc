#include "base/text.h"
#include "body/bar/bar.h"
#include "body/beam/beam.h"
#include "body/beam/beam_types.h"
#include "measure/balance.h"
#include "measure/link_advice.h"
#include "path/path_warnings.h"
#include "section/law/section_law.h"
#include "structure/advice.h"
#include "system/soft_modes.h"

namespace Tenon::internal
{
  std::string
  place_of(const State &state)
  {
    return state.instant.time ? fmt::format("the time {:.6g}", *state.instant.time) :
                                fmt::format("the load factor {:.4g}", state.load_factor());
  }

  PathWarnings::PathWarnings(EquilibriumPath &path, Log &log)
    : PathObserver(path)
    , log(log)
  {
    advise_on(path.structure(), log);
    warn_of_redundancy();
  }

  void
  PathWarnings::accepting(const Trial &trial, const Instability instability)
  {
    warn_of_redundancy();
    if (path.structure().can_yield && !trial.is_reviewed && !trial.state.is_first_order() &&
        !has_warned_of_review)
      warn_of_missed_yielding(trial.state);
    const Inertia &inertia = trial.outcome.inertia;
    if (inertia.determinant_sign == 0 && path.state().load_factor() == 0)
      log.warn("this linear solver cannot tell whether the equilibrium is stable.");
    if (instability == Instability::warned_of && path.inertia().is_stable() && !inertia.is_stable())
      log.warn(fmt::format(
        "the equilibrium becomes unstable between the load factors {:.4g} and {:.4g} ({}). A real "
        "structure would leave this path; an Imperfection, or \"arc length\", shows how.",
        path.state().load_factor(), trial.state.load_factor(),
        inertia.negative_pivots ? "the tangent has negative pivots" :
                                  "the determinant changes sign"));
    if (!trial.outcome.runaway.empty())
      log.warn(fmt::format("below the load factor {:.4g} {}, and the structure moves as a "
                           "mechanism until its new shape holds it.",
                           trial.state.load_factor(), trial.outcome.runaway));
    warn_of_meshes(trial.outcome.coarse_members,
                   fmt::format("from {} on, some elements are too long for the "
                               "deformation. They are too stiff, and may show false instabilities.",
                               place_of(trial.state)));
  }

  void
  PathWarnings::warn_of_missed_yielding(const State &state)
  {
    constexpr double tolerated_utilization = 1.05;
    const auto has_missed = [&](const PlacedBody &placed)
    {
      const Beam *beam = as_linear_beam(placed);
      return beam != nullptr && !beam->follows_yielding() &&
             beam->utilization(state.values_of(placed), 1, tolerated_utilization) >
               tolerated_utilization;
    };
    has_warned_of_review = dealii::Utilities::MPI::logical_or(
      std::ranges::any_of(path.structure().bodies, has_missed), path.structure().communicator);
    if (has_warned_of_review)
      log.warn(fmt::format("at {}, beams have stayed elastic beyond their yield stress, since the "
                           "analysis has not let their meshes change.",
                           place_of(state)));
  }

  void
  PathWarnings::warn_of_large_strains(const Plasticity &plasticity)
  {
    constexpr double largest_small_strain = 0.1;
    std::vector<std::string> names;
    for (unsigned int part = 0; part < plasticity.parts.size() && !has_warned_of_strain; ++part)
      if (plasticity.parts[part].spread_strain > largest_small_strain)
        names.push_back('"' + path.structure().model.part_name(part) + '"');
    if (names.empty())
      return;
    has_warned_of_strain = true;
    log.warn(fmt::format(
      "from {} on, the plastic strain exceeds {:.0f} % in {}. That is beyond the range of the "
      "model, which is for small strains and knows neither necking nor fracture.",
      place_of(path.state()), 100 * largest_small_strain, join(names, 6)));
  }

  void
  PathWarnings::warn_of_hinges_in_bricks(const Plasticity &plasticity)
  {
    constexpr double least_strain_in_hinge = 5e-3;
    // Where a whole member flows, its mean strain is about half of the largest.
    constexpr double largest_mean_share = 0.15;
    const Structure &structure = path.structure();
    std::vector<unsigned int> coarse;
    unsigned int needed = 0;
    for (unsigned int m = 0; m < structure.model.members.size(); ++m)
    {
      const Yielding &part = plasticity.parts[m];
      const BodyType &type = structure.model.members[m].body_type();
      if (part.plastic_strain < least_strain_in_hinge || is_beam(type) || is_bar(type))
        continue;
      const MemberGeometry &geometry = structure.geometries[m];
      double strength = 0;
      for (const auto &region : geometry.section->mesh->regions)
        if (region->inelastic)
          strength = std::max(strength, region->inelastic->yield_stress().value_or(0));
      const double length = geometry.axis.length();
      const double if_all_flowed =
        part.plastic_strain * strength * geometry.section->properties().area * length;
      const double depth =
        std::sqrt(12) * std::ranges::max(laws_of(*geometry.section)->principal_radii);
      if (part.dissipated < largest_mean_share * if_all_flowed &&
          length / geometry.n_elements > 0.75 * depth)
      {
        coarse.push_back(m);
        needed = std::max(needed, static_cast<unsigned int>(std::lround(2 * length / depth)));
      }
    }
    if (!coarse.empty())
      warn_of_meshes(coarse, fmt::format("at {}, hinges form in bricks that are too long for them, "
                                         "and so too strong. It takes about {} elements.",
                                         place_of(path.state()), needed));
  }

  void
  PathWarnings::warn_of_redundancy()
  {
    const std::vector<RedundantRow> &redundant = path.newton().solver.redundant_rows();
    if (std::exchange(n_known_redundant, redundant.size()) == redundant.size() || redundant.empty())
      return;

    // A row's name is that of its part, with the equation in brackets.
    std::vector<std::string> parts;
    for (const std::string &name :
         path.newton().row_names(path.newton().solver.rows_in_dependences()))
      if (const std::string part = name.substr(0, name.rfind(" ("));
          parts.empty() || parts.back() != part)
        parts.push_back(part);
    log.warn(fmt::format("{} constraint equations are redundant and were dropped. The motion is "
                         "unique, but the forces in these parts are not: {}.",
                         redundant.size(), join(parts)));
  }

  void
  PathWarnings::warn_of_meshes(const std::vector<unsigned int> &members, const std::string &finding)
  {
    if (members.empty() || std::exchange(has_warned_of_mesh, true))
      return;
    std::set<std::string> names;
    for (const unsigned int member : members)
      names.insert('"' + path.structure().model.part_name(member) + '"');
    log.warn(fmt::format("{} Raise Elements in: {}.", finding, join({names.begin(), names.end()})));
  }

  void
  PathWarnings::review_step(const Results &results)
  {
    if (results.plasticity)
    {
      warn_of_large_strains(*results.plasticity);
      warn_of_hinges_in_bricks(*results.plasticity);
    }
    const Balance &balance = results.balance;
    if (BalanceCheck::is_violated(balance) && !std::exchange(has_warned_of_balance, true))
      log.warn(fmt::format(
        "at {}, the loads and reactions are out of balance by {:.1e} of the "
        "forces and {:.1e} of the moments, and the constraints are off by {:.1e}. The results are "
        "no more accurate than that. Lower the Tolerance.",
        place_of(path.state()), balance.relative_force, balance.relative_moment,
        balance.constraint_residual));
  }

  void
  PathWarnings::tell_of_play()
  {
    const Gaps &gaps = path.switcher().gaps;
    if (gaps.empty())
      return;
    const std::vector<GapSetting> settings = gaps.settings(path.state());
    const auto is_prop = [](const GapSetting &setting) { return setting.held_at > 0; };
    if (const auto prop = std::ranges::find_if(settings, is_prop); prop != settings.end())
      log.print(
        fmt::format("Under these loads {}, and only the ends of its play hold the structure. The "
                    "forces are unique, but the motion is one of those that the play allows.",
                    gaps.describe(prop - settings.begin())));
  }

  void
  PathWarnings::review_end(const Results &results)
  {
    tell_of_play();
    if (const std::optional<Plasticity> &plasticity = results.plasticity;
        plasticity && plasticity->first_yield && path.state().is_first_order())
      log.warn(fmt::format("\"{}\" yields from the factor {:.4g} on, but in first order all "
                           "materials stay elastic. Use \"Type = static\" or \"arc length\".",
                           path.structure().model.part_name(plasticity->first_part),
                           *plasticity->first_yield));
    if (!results.base_reactions)
      advise_on_links(path.structure(), path.state(), results.links, log);
    if (!path.state().is_first_order() && !results.dynamics && !results.mass &&
        !path.newton().system.is_symmetric() && path.inertia().determinant_sign != 0 &&
        !path.unstable_from() && path.state().load_factor() != 0 &&
        has_negative_soft_modes(path.structure(), path.newton(), path.state()))
      log.warn("the last state seems unstable: its tangent has negative eigenvalues, which its "
               "determinant does not show. Check with a \"buckling\" analysis.");
  }

  void
  PathWarnings::restart()
  {
    has_warned_of_mesh = has_warned_of_balance = false;
  }

  void
  PathWarnings::keep(Archive &archive)
  {
    archive.keep("has warned of mesh", has_warned_of_mesh);
    archive.keep("has warned of balance", has_warned_of_balance);
    if (path.structure().can_yield)
      archive.keep("has warned of strain", has_warned_of_strain);
    if (archive.is_reading())
      warn_of_redundancy();
  }
} // namespace Tenon::internal
