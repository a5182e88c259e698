#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "measure/mesh_review.h"
#include "path/initial_velocities.h"
#include "path/time_start.h"
#include "path/vibrations.h"
#include "structure/masses.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Before the motion is known, meshes get fine enough for the waves that have twenty steps in a
    /// period, within this many elements.
    constexpr double resolved_phase_of_step = 0.3;
    constexpr unsigned int most_first_elements = 8;

    void
    require_rest(const Structure &structure)
    {
      std::vector<DofIndex> rows;
      for (const PlacedConstraint &placed : structure.constraints)
        if (placed.layout.has_schedules)
        {
          const std::vector<Schedule> schedules = placed.constraint->layout().schedules;
          const auto jumps = [](const Schedule &motion) {
            return std::abs(motion(Instant{1, 0})) > 1e-9 * motion.largest_rate();
          };
          if (std::ranges::any_of(schedules, jumps))
            rows.push_back(placed.first_row);
        }
      rows = concatenate(structure.communicator, rows);
      if (rows.empty())
        return;
      const std::string name = structure.row_names({std::ranges::min(rows)})[0];
      throw InputError(fmt::format(
        "The motion that {} prescribes is not zero at the time 0, so the structure would have to "
        "jump. Write it as a function of t, such as 0.1*t, or set \"Start = equilibrium\".",
        name.substr(0, name.rfind(" ("))));
    }
  } // namespace

  void
  check_time_stepping(const EquilibriumPath &path, const Path::TimeStepping &settings)
  {
    const Structure &structure = path.structure();
    if (!(settings.duration > 0 && settings.n_steps > 0 && settings.spectral_radius >= 0 &&
          settings.spectral_radius <= 1 && settings.mass_damping >= 0 &&
          settings.stiffness_damping >= 0))
      throw InputError("The duration and the steps must be positive, the damping not negative, and "
                       "the spectral radius between 0 and 1.");
    if (structure.model.spin.norm() > 0)
      throw InputError("Spin is a steady state, for statics and frequencies. In a dynamic "
                       "analysis, prescribe a Rotation, or give an Angular velocity.");
    collectively(structure.communicator,
                 [&]
                 {
                   for (const PlacedBody &placed : structure.bodies)
                     if (!placed.body->follows_time_steps())
                       throw InputError(fmt::format(
                         "\"{}\" cannot be integrated in time: its body is a plugin's, or has an "
                         "assembler of its own, and does not tell its strains.",
                         structure.model.part_name(placed.part)));
                 });
    if (!settings.starts_in_equilibrium)
      require_rest(structure);
  }

  void
  go_to_start(EquilibriumPath &path, Log &log, const Path::TimeStepping &settings)
  {
    const double length = settings.duration / settings.n_steps;
    for (;;)
    {
      MeshReview review(path.structure());
      review.add_waves(path.state(), std::pow(resolved_phase_of_step / length, 2),
                       most_first_elements);
      const MeshReview::Verdict verdict = review.verdict();
      if (!verdict.finer_meshes)
        break;
      path.change_meshes(*verdict.finer_meshes);
    }

    State state = path.state();
    state.instant.time = 0;
    path.correct_state(state);
    if (settings.starts_in_equilibrium || path.structure().has_pretension)
    {
      // The ground starts to move only then.
      const std::shared_ptr<const LoadSet> all = path.newton().system.load_set();
      auto resting = std::make_shared<LoadSet>(*all);
      resting->ground_acceleration = {};
      path.apply(resting);
      reach_equilibrium(path, log, settings.starts_in_equilibrium && has_any_load(path));
      path.apply(all);
    }

    state = path.state();
    state.instant = {1, 0};
    state.loads = path.newton().system.load_set();
    path.correct_state(state);
    state.velocities = initial_velocities(path, length);
    state.accelerations.resize(state.values.size());
    path.correct_state(state);
  }
} // namespace Tenon::internal
