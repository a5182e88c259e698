#include "base/collective.h"
#include "output/report_contents.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// N, V1, V2, T, M1, M2 and B.
    using Resultants = std::array<float, 7>;

    struct DiagramPoint
    {
      float at;
      Resultants resultants;
    };

    /// The diagrams of a large frame would be most of the file. Prefer the most stressed members.
    std::vector<bool>
    members_with_diagrams(const Model &model, const Results &results)
    {
      constexpr std::size_t most_points = 60000;
      std::vector<unsigned int> order(model.members.size());
      std::iota(order.begin(), order.end(), 0);
      // In single precision, round-off does not choose between members that are alike.
      if (!results.largest_stresses.empty())
        std::ranges::stable_sort(order, std::greater(),
                                 [&](const unsigned int m) {
                                   return static_cast<float>(results.largest_stresses[m].von_mises);
                                 });

      std::vector<bool> has_diagram(order.size());
      std::size_t n_points = 0;
      for (const unsigned int m : order)
      {
        has_diagram[m] = n_points < most_points;
        n_points += 2 * model.members[m].n_elements + 1;
      }
      return has_diagram;
    }

    nlohmann::json
    describe_member_forces(const Simulation &simulation, ReportData &data)
    {
      const Model &model = simulation.model();
      const std::vector<bool> has_diagram = members_with_diagrams(model, simulation.results());
      std::vector<Numbered<Resultants>> own_extremes;
      std::vector<Numbered<DiagramPoint>> own_points;
      const auto note = [&](const MemberForces &along)
      {
        Resultants extremes = {};
        for (const SectionForces &section : along.sections)
        {
          const std::array<double, 7> exact = {
            section.force[2],  section.force[0],  section.force[1], section.moment[2],
            section.moment[0], section.moment[1], section.bimoment};
          DiagramPoint point{static_cast<float>(section.at), {}};
          for (std::size_t i = 0; i < exact.size(); ++i)
          {
            point.resultants[i] = static_cast<float>(exact[i]);
            if (std::abs(point.resultants[i]) > std::abs(extremes[i]))
              extremes[i] = point.resultants[i];
          }
          if (has_diagram[along.member])
            own_points.push_back({along.member, point});
        }
        own_extremes.push_back({along.member, extremes});
      };
      simulation.member_forces(note);

      std::vector<float> extremes(7 * model.members.size());
      for (const auto &[member, resultants] : gather(simulation.communicator(), own_extremes))
        std::ranges::copy(resultants, &extremes[7UL * member]);

      auto points = gather(simulation.communicator(), own_points);
      std::ranges::stable_sort(points, {}, &Numbered<DiagramPoint>::index);
      std::vector<std::uint32_t> counts(model.members.size());
      std::vector<float> diagrams;
      for (const auto &[member, point] : points)
      {
        ++counts[member];
        diagrams.push_back(point.at);
        diagrams.insert(diagrams.end(), point.resultants.begin(), point.resultants.end());
      }
      return {{"extremes", data.list(extremes)},
              {"counts", data.list(counts)},
              {"diagrams", data.list(diagrams)}};
    }

    nlohmann::json
    describe_balance(const Balance &balance)
    {
      return {{"force", {balance.force[0], balance.force[1], balance.force[2]}},
              {"moment", {balance.moment[0], balance.moment[1], balance.moment[2]}},
              {"relative_force", balance.relative_force},
              {"relative_moment", balance.relative_moment},
              {"constraint_residual", balance.constraint_residual}};
    }
  } // namespace

  void
  describe_answer(const Simulation &simulation, ReportData &data)
  {
    const Model &model = simulation.model();
    const Results &results = simulation.results();
    std::vector<double> reactions;
    for (std::size_t j = 0; j < results.joints.size(); ++j)
      if (model.joints[j].is_supported())
      {
        append_vector(reactions, results.joints[j].reaction_force);
        append_vector(reactions, results.joints[j].reaction_moment);
      }

    std::vector<float> stresses;
    for (const LargestStress &stress : results.largest_stresses)
      stresses.push_back(static_cast<float>(stress.von_mises));

    nlohmann::json critical_points = nlohmann::json::array();
    for (const CriticalPoint &point : results.critical_points)
      critical_points.push_back(
        {{"kind", point.kind == CriticalPoint::Kind::limit ? "limit point" : "bifurcation"},
         {"load_factor", point.load_factor},
         {"step", point.step},
         {"modes", point.modes}});

    nlohmann::json &answer = data.tree["answer"];
    answer = {{"converged", results.converged},
              {"load_factor", results.load_factor},
              {"steps", results.steps},
              {"balance", describe_balance(results.balance)},
              {"critical_points", critical_points},
              {"buckling_factors", results.buckling_factors},
              {"n_modes", results.modes.size()}};
    answer["reactions"] = data.list(reactions);
    answer["stresses"] = data.list(stresses);
    answer["forces"] = describe_member_forces(simulation, data);
  }
} // namespace Tenon::internal
