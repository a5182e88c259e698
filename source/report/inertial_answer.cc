#include "report/contents.h"

namespace Tenon::internal
{
  namespace
  {
    /// Lists the least value, its time, the greatest value and its time of each quantity in turn.
    template <typename Peaks>
    std::vector<float>
    flattened_peaks(const std::vector<Peaks> &all)
    {
      std::vector<float> values;
      for (const Peaks &peaks : all)
        for (const auto &[min, max] : peaks)
          for (const double number : {min.value, min.time, max.value, max.time})
            values.push_back(static_cast<float>(number));
      return values;
    }
  } // namespace

  void
  describe_inertial_answer(const Results &results,
                           const Overview &overview,
                           ReportData &data,
                           nlohmann::json &answer)
  {
    answer["vibrations"] = nlohmann::json::array();
    for (const auto &[frequency, mass] : results.vibrations)
      answer["vibrations"].push_back(
        {{"frequency", frequency}, {"effective_mass", {mass[0], mass[1], mass[2]}}});
    if (results.mass)
      answer["mass"] = *results.mass;

    if (const std::optional<Dynamics> &dynamics = results.dynamics)
    {
      const Energy &energy = dynamics->energy;
      answer["dynamics"] = {{"time", dynamics->time},
                            {"step_length", dynamics->duration / dynamics->n_steps},
                            {"kinetic", energy.kinetic},
                            {"strain", energy.strain},
                            {"work", energy.work},
                            {"dissipated", energy.dissipated},
                            {"numerical", energy.numerical},
                            {"initial", energy.initial},
                            {"relative_error", energy.relative_error}};
    }
    if (!overview.joint_peaks.empty())
    {
      answer["peaks"]["joints"] = data.list(flattened_peaks(overview.joint_peaks));
      answer["peaks"]["members"] = data.list(flattened_peaks(overview.member_peaks));
    }

    if (const std::optional<BaseReactions> &base = results.base_reactions)
    {
      std::vector<double> sums;
      append_vector(sums, base->force);
      append_vector(sums, base->moment);
      std::vector<float> motions;
      for (const JointResult &joint : results.joints)
      {
        append_vector(motions, joint.displacement);
        append_vector(motions, joint.rotation);
      }
      answer["spectrum"]["base"] = sums;
      answer["spectrum"]["joints"] = data.list(motions);
    }
  }
} // namespace Tenon::internal
