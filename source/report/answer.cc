#include <tenon/simulation/order.h>

#include "output/overview.h"
#include "report/contents.h"
#include "report/diagrams.h"

namespace Tenon::internal
{
  namespace
  {
    nlohmann::json
    describe_deflections(const std::vector<MemberExtremes> &members, ReportData &data)
    {
      std::vector<float> values;
      std::vector<float> places;
      std::vector<float> spans;
      for (const MemberExtremes &member : members)
      {
        // The place of a deflection that is round-off would be chosen by chance.
        const bool is_real = member.deflection.value > 1e-12 * member.span;
        values.push_back(is_real ? static_cast<float>(member.deflection.value) : 0);
        places.push_back(is_real ? static_cast<float>(member.deflection.at) : 0);
        spans.push_back(static_cast<float>(member.span));
      }
      return {
        {"values", data.list(values)}, {"places", data.list(places)}, {"spans", data.list(spans)}};
    }

    void
    add_overview(const Simulation &simulation,
                 const ExtremesInTime *in_time,
                 ReportData &data,
                 nlohmann::json &answer)
    {
      ReportDiagrams diagrams(simulation);
      Overview overview = measure_overview(simulation, diagrams.observer());
      if (in_time != nullptr)
        in_time->extend(overview);
      describe_inertial_answer(simulation.results(), overview, data, answer);
      const LargestDisplacement &largest = overview.displacement;
      answer["diagrams"] = data.list(diagrams.gathered());
      answer["diagram_tolerance"] = ReportDiagrams::tolerance_for(simulation.model());
      answer["deflections"] = describe_deflections(overview.members, data);
      answer["largest_displacement"] = {{"distance", largest.distance},
                                        {largest.is_of_joint ? "joint" : "part", largest.index},
                                        {"at", largest.at}};
      if (largest.time)
        answer["largest_displacement"]["time"] = *largest.time;
      if (overview.most_deflected)
        answer["most_deflected"] = *overview.most_deflected;
      if (overview.totals)
      {
        std::vector<double> totals;
        append_vector(totals, overview.totals->load);
        append_vector(totals, overview.totals->reaction);
        if (overview.totals->has_forces)
          answer["totals"] = totals;
        answer["mass"] = overview.totals->mass;
      }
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

  nlohmann::json
  describe_answer(const Simulation &simulation, const ExtremesInTime *in_time, ReportData &data)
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

    nlohmann::json answer = {{"converged", results.converged},
                             {"load_factor", results.load_factor},
                             {"steps", results.steps},
                             {"balance", describe_balance(results.balance)},
                             {"critical_points", critical_points},
                             {"buckling_factors", results.buckling_factors},
                             {"n_modes", results.modes.size()}};
    answer["is_first_order"] = is_of_first_order(simulation);
    answer["reactions"] = data.list(reactions);
    answer["stresses"] = data.list(stresses);
    add_overview(simulation, in_time, data, answer);
    if (results.plasticity)
      answer["yielding"] = describe_yielding(simulation, *results.plasticity, data);
    return answer;
  }
} // namespace Tenon::internal
