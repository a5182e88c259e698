#include <tenon/simulation/extremes.h>

#include "base/text.h"
#include "output/printed_dynamics.h"
#include "output/slack_parts.h"
#include "output/summary.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    struct Row
    {
      std::string name;
      std::array<Vector3, 2> vectors;
    };

    /// Print two vectors in each row. What is round-off against the largest of its column prints
    /// as 0.
    /// @p ratio is the size of the second vector that compares to a first of size 1.
    void
    print_table(const std::array<std::string, 3> &headings,
                const std::vector<Row> &rows,
                const double ratio,
                const Log &log)
    {
      constexpr std::size_t most_rows = 20;
      std::size_t width = headings[0].size();
      std::array<double, 2> largest = {};
      for (const Row &row : rows)
      {
        width = std::max(width, row.name.size());
        for (unsigned int i = 0; i < 2; ++i)
          largest[i] = std::max(largest[i], row.vectors[i].norm());
      }

      largest = {std::max(largest[0], largest[1] / ratio),
                 std::max(largest[1], largest[0] * ratio)};

      log.print(fmt::format("\n{:<{}}{:>39}{:>39}", headings[0], width, headings[1], headings[2]));
      for (const Row &row : std::span(rows).first(std::min(rows.size(), most_rows)))
      {
        std::string line = fmt::format("{:<{}}", row.name, width);
        for (unsigned int i = 0; i < 2; ++i)
          for (unsigned int d = 0; d < 3; ++d)
            line += fmt::format("{:>13.5g}", std::abs(row.vectors[i][d]) <= 1e-10 * largest[i] ?
                                               0 :
                                               row.vectors[i][d]);
        log.print(line);
      }
      if (rows.size() > most_rows)
        log.print(fmt::format("and {} more in results.json", rows.size() - most_rows));
    }

    void
    print_finest_mesh(const Model &model, const Results &results, const Log &log)
    {
      std::optional<std::size_t> finest;
      const auto size_of = [&](const std::size_t m)
      { return std::pair(results.meshes[m].n_elements, results.meshes[m].degree); };
      for (std::size_t m = 0; m < results.meshes.size(); ++m)
        if (model.members[m].refinement != Refinement::none &&
            (!finest || size_of(m) > size_of(*finest)))
          finest = m;
      if (!finest)
        return;
      const auto [n_elements, degree] = size_of(*finest);
      log.print(fmt::format("\nFinest automatic mesh: {} element{} of degree {}, in \"{}\"",
                            n_elements, n_elements == 1 ? "" : "s", degree,
                            model.members[*finest].name));
    }

    void
    print_one_way_parts(const Model &model, const Results &results, const Log &log)
    {
      constexpr std::size_t most_named = 8;
      std::vector<std::string> slack;
      for (const OpenGap &gap : results.open_gaps)
      {
        const SlackPart part(model, results, gap);
        slack.push_back(part.component.empty() ?
                          fmt::format("\"{}\"", part.name) :
                          fmt::format("{} of the {} \"{}\"", part.component, part.kind, part.name));
      }
      if (!slack.empty())
        log.print("Slack or lifted off: " + join(slack, most_named));

      std::vector<std::string> contacts;
      for (const FoundationResult &ground : results.foundations)
        if (const Member &member = model.members[ground.member];
            std::ranges::count(member.foundation.one_way, 0) < 6)
          contacts.push_back(fmt::format("{:.4g} in \"{}\"", ground.contact_length, member.name));
      if (!contacts.empty())
        log.print("Length of contact with the foundation: " + join(contacts, most_named));
    }

    void
    print_totals(const Totals &totals, const Log &log)
    {
      const double round_off = 1e-9 * std::max(totals.load.norm(), totals.reaction.norm());
      const auto text = [&](Vector3 force)
      {
        for (unsigned int d = 0; d < 3; ++d)
          force[d] = std::abs(force[d]) <= round_off ? 0 : force[d];
        return fmt::format("({:.5g}, {:.5g}, {:.5g})", force[0], force[1], force[2]);
      };
      log.print(fmt::format("Total load: {}. Sum of reactions: {}", text(totals.load),
                            text(totals.reaction)));
    }

    void
    print_largest_motions(const Model &model, const Overview &overview, const Log &log)
    {
      const auto &[distance, index, is_of_joint, at, x, time] = overview.displacement;
      std::string place;
      if (is_of_joint)
        place = fmt::format("at the joint \"{}\"", model.joints[index].name);
      else if (index < model.members.size())
        place = fmt::format("in \"{}\" at {:.3g} of its length", model.part_name(index), at);
      else
        place = fmt::format("in \"{}\" at ({:.4g}, {:.4g}, {:.4g})", model.part_name(index), x[0],
                            x[1], x[2]);
      if (time)
        place += fmt::format(", at the time {:.6g}", *time);
      log.print(fmt::format("Largest displacement: {:.5g} {}", distance, place));

      if (!overview.most_deflected)
        return;
      const MemberExtremes &worst = overview.members[*overview.most_deflected];
      const double ratio = worst.span / worst.deflection.value;
      log.print(
        fmt::format("Largest deflection against the span: {:.5g} = span / {:.{}f} in \"{}\" "
                    "at {:.3g} of its length",
                    worst.deflection.value, ratio, ratio < 20 ? 1 : 0,
                    model.part_name(*overview.most_deflected), worst.deflection.at));
    }

    void
    print_joints(const Model &model, const Results &results, const Log &log)
    {
      const double extent = extent_of(model);
      std::vector<Row> motions;
      std::vector<Row> reactions;
      for (std::size_t j = 0; j < model.joints.size(); ++j)
      {
        const JointResult &joint = results.joints[j];
        motions.push_back({model.joints[j].name, {joint.displacement, joint.rotation}});
        if (model.joints[j].is_supported())
          reactions.push_back(
            {model.joints[j].name, {joint.reaction_force, joint.reaction_moment}});
      }
      print_table({"Joint", "Displacement x, y, z", "Rotation x, y, z"}, motions, 1 / extent, log);
      print_table({"Joint", "Reaction force x, y, z", "Reaction moment x, y, z"}, reactions, extent,
                  log);
    }

    void
    print_largest_stress(const Model &model, const Results &results, const Log &log)
    {
      if (const std::optional<unsigned int> most_stressed = most_stressed_part(results))
      {
        const unsigned int part = *most_stressed;
        const LargestStress *largest = &results.largest_stresses[part];
        const Vector3 &x = largest->position;
        log.print(fmt::format(
          "Largest von Mises stress{}: {:.5g} in \"{}\" at {}",
          results.dynamics ? " of the last step" : "", largest->von_mises, model.part_name(part),
          part < model.members.size() ?
            fmt::format("{:.3g} of its length, at ({:.4g}, {:.4g}) of its section", largest->at,
                        largest->section_point[0], largest->section_point[1]) :
            fmt::format("({:.4g}, {:.4g}, {:.4g})", x[0], x[1], x[2])));
      }
    }

    void
    print_plasticity(const Model &model,
                     const Results &results,
                     const Plasticity &plasticity,
                     const Log &log)
    {
      if (!plasticity.first_yield)
        return log.print("Nothing has yielded.");
      log.print(fmt::format("First yield: at the {} {:.5g} in \"{}\"",
                            results.dynamics ? "time" : "load factor", *plasticity.first_yield,
                            model.part_name(plasticity.first_part)));
      const double largest = plasticity.total.plastic_strain;
      if (largest == 0)
        return;
      const auto most =
        std::ranges::find_if(plasticity.parts, [&](const Yielding &part)
                             { return part.plastic_strain >= (1 - 1e-6) * largest; });
      log.print(fmt::format("Largest plastic strain: {:.4g} in \"{}\". Parts that have yielded: {} "
                            "of {}. Plastic work: {:.5g}",
                            largest, model.part_name(most - plasticity.parts.begin()),
                            std::ranges::count_if(plasticity.parts, [](const Yielding &part)
                                                  { return part.plastic_strain > 0; }),
                            plasticity.parts.size(), plasticity.total.dissipated));
    }

    void
    print_spectrum(const Model &model,
                   const Results &results,
                   const std::optional<Overview> &overview,
                   const Log &log)
    {
      log.print(
        "\nThe peaks under the spectrum. They act either way, and leave out the model's loads:");
      print_joints(model, results, log);
      if (!overview)
        return;
      print_spectrum_forces(model, results.base_reactions.value(), overview->members, log);
      print_largest_motions(model, *overview, log);
    }
  } // namespace

  void
  print_answer(const Model &model,
               const Results &results,
               const std::optional<Overview> &overview,
               const Log &log)
  {
    if (model.is_empty())
    {
      for (const auto &section : model.sections)
      {
        const SectionProperties &p = section->properties();
        if (!section->has_constants())
        {
          log.print(fmt::format("Section {}: given by its stiffness", section->name));
          continue;
        }
        log.print(fmt::format(
          "Section {}: area {:.6g}, second moments {:.6g}, torsion constant {:.6g}", section->name,
          p.area, fmt::join(p.second_moments, ", "), p.torsion_constant));
      }
      return;
    }

    print_finest_mesh(model, results, log);
    if (!results.buckling_factors.empty())
      return log.print(fmt::format("\nBuckling factors{}: {:.6g}",
                                   results.plasticity ? ", as if nothing yielded" : "",
                                   fmt::join(results.buckling_factors, ", ")));

    if (results.mass)
      print_frequencies(results, log);
    if (results.base_reactions)
      return print_spectrum(model, results, overview, log);

    // Without loads, the structure vibrates about its shape at rest.
    if (results.mass && results.load_factor == 0)
      return;
    if (results.dynamics && overview)
    {
      print_extremes_in_time(model, *overview, log);
      log.print("");
      print_largest_motions(model, *overview, log);
      log.print(fmt::format("\nAt the end, at the time {:.6g}:", results.dynamics->time));
    }
    print_joints(model, results, log);

    log.print(fmt::format("\nOut of balance: {:.1e} of the forces, {:.1e} of the moments. Largest "
                          "constraint residual: {:.1e}",
                          results.balance.relative_force, results.balance.relative_moment,
                          results.balance.constraint_residual));
    if (results.dynamics)
      print_energy(results.dynamics->energy, log);
    print_one_way_parts(model, results, log);
    if (const std::optional<Totals> totals = overview ? overview->totals : std::nullopt)
    {
      if (totals->has_forces)
        print_totals(*totals, log);
      if (totals->mass > 0 && !results.mass)
        log.print(fmt::format("Mass: {:.5g}", totals->mass));
    }
    if (overview && !results.dynamics)
      print_largest_motions(model, *overview, log);
    print_largest_stress(model, results, log);
    if (results.plasticity)
      print_plasticity(model, results, *results.plasticity, log);
  }
} // namespace Tenon::internal
