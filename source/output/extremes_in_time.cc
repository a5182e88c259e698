#include "output/extremes_in_time.h"

namespace Tenon::internal
{
  namespace
  {
    template <typename Peaks>
    void
    keep_peaks(const std::string &name, std::vector<Peaks> &all, Archive &archive)
    {
      const auto for_each_number = [&](const auto &visit)
      {
        for (Peaks &peaks : all)
          for (PeakRange &range : peaks)
            for (Peak *peak : {&range.min, &range.max})
              for (double *number : {&peak->value, &peak->at, &peak->time})
                visit(*number);
      };
      std::vector<double> numbers;
      for_each_number([&](const double number) { numbers.push_back(number); });
      archive.keep(name, std::span(numbers));
      const double *next = numbers.data();
      for_each_number([&](double &number) { number = *next++; });
    }
  } // namespace

  void
  ExtremesInTime::add_step(const Simulation &simulation)
  {
    const Model &model = simulation.model();
    const Results &results = simulation.results();
    if (!results.dynamics)
      return;
    const double time = results.dynamics->time;

    std::optional<EnvelopeOfState> bounds;
    if (combination)
      bounds.emplace(model, *combination);
    const Overview now = measure_extremes(simulation, bounds ? bounds->observer() : nullptr);
    if (bounds)
    {
      if (!envelope)
        envelope.emplace(model);
      envelope->merge(std::move(*bounds).finish(simulation));
    }

    joints.resize(model.joints.size());
    for (std::size_t j = 0; j < joints.size(); ++j)
      for (std::size_t q = 0; const double value : Envelope::quantities_of(results.joints[j]))
        joints[j][q++].widen({value, 0, time}, {value, 0, time});

    const auto timed = [time](const Extreme &extreme) {
      return Peak{extreme.value, extreme.at, time};
    };
    members.resize(model.members.size());
    for (std::size_t m = 0; m < now.members.size(); ++m)
    {
      const MemberExtremes &along = now.members[m];
      for (std::size_t r = 0; r < n_resultants; ++r)
        members[m][r].widen(timed(along.forces[r].min), timed(along.forces[r].max));
      members[m].back().widen(timed(along.deflection), timed(along.deflection));
    }

    if (now.displacement.distance > displacement.distance)
    {
      displacement = now.displacement;
      displacement.time = time;
    }
  }

  void
  ExtremesInTime::extend(Overview &overview) const
  {
    if (joints.empty())
      return;
    const auto untimed = [](const Peak &peak) { return Extreme{peak.value, peak.at}; };
    for (std::size_t m = 0; m < overview.members.size(); ++m)
    {
      for (std::size_t r = 0; r < n_resultants; ++r)
        overview.members[m].forces[r] = {untimed(members[m][r].min), untimed(members[m][r].max)};
      overview.members[m].deflection = untimed(members[m].back().max);
    }
    overview.most_deflected = most_deflected_of(overview.members);
    overview.displacement = displacement;
    overview.joint_peaks = joints;
    overview.member_peaks = members;
  }

  void
  ExtremesInTime::keep(const Model &model, Archive &archive)
  {
    if (archive.is_reading() ? !archive.has("in time/joints") : joints.empty())
      return;
    joints.resize(model.joints.size());
    members.resize(model.members.size());
    keep_peaks("in time/joints", joints, archive);
    keep_peaks("in time/members", members, archive);
    displacement.keep("in time/", archive);
    if (combination && !envelope)
      envelope.emplace(model);
    if (envelope)
      envelope->keep(archive);
  }
} // namespace Tenon::internal
