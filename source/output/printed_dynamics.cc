#include "output/envelope.h"
#include "output/printed_dynamics.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The extremes of one quantity over all joints or members.
    struct TimedRow
    {
      void
      widen(const PeakRange &own, const std::string &name)
      {
        // Of values that are equal but for round-off, the first stays.
        if (parts[0].empty() || range.min.value - own.min.value > 1e-9 * std::abs(own.min.value))
          std::tie(range.min, parts[0]) = std::tie(own.min, name);
        if (parts[1].empty() || own.max.value - range.max.value > 1e-9 * std::abs(own.max.value))
          std::tie(range.max, parts[1]) = std::tie(own.max, name);
      }

      std::string quantity;

      /// The length by which the values are divided to compare them with those of other rows.
      double lever = 1;
      PeakRange range = {};
      std::array<std::string, 2> parts = {};
    };

    /// Rows that are round-off against the others are left out.
    void
    print_timed_rows(const char *heading, std::vector<TimedRow> rows, const Log &log)
    {
      const auto size_of = [](const TimedRow &row)
      {
        return row.parts[0].empty() ?
                 0 :
                 std::max(-row.range.min.value, row.range.max.value) / row.lever;
      };
      double largest = 0;
      std::size_t width = 5;
      for (const TimedRow &row : rows)
      {
        largest = std::max(largest, size_of(row));
        width = std::max(width, row.parts[0].size());
      }
      std::erase_if(rows, [&](const TimedRow &row) { return size_of(row) <= 1e-8 * largest; });
      if (rows.empty())
        return;
      log.print(fmt::format("\n{:<18}{:>12}{:>12}  {:<{}}{:>14}{:>12}  {}", heading, "Least",
                            "Time", "Where", width, "Greatest", "Time", "Where"));
      for (const auto &[quantity, lever, range, parts] : rows)
        log.print(fmt::format("{:<18}{:>12.5g}{:>12.5g}  {:<{}}{:>14.5g}{:>12.5g}  {}", quantity,
                              range.min.value + 0., range.min.time, parts[0], width,
                              range.max.value + 0., range.max.time, parts[1]));
    }

    double
    lever_of_resultant(const std::size_t r, const double extent)
    {
      return r < 3 ? 1 : r < 6 ? extent : extent * extent;
    }
  } // namespace

  double
  extent_of(const Model &model)
  {
    double extent = 0;
    for (const Joint &joint : model.joints)
      extent = std::max(extent, (joint.position - model.joints[0].position).norm());
    return extent > 0 ? extent : 1;
  }

  void
  print_frequencies(const Results &results, const Log &log)
  {
    const double mass = results.mass.value_or(0);
    log.print(fmt::format("\n{:>5}{:>13}{:>13}{:>30}{:>24}", "Mode", "Frequency", "Period",
                          "Effective mass x, y, z in %", "Their sums"));
    Vector3 sum;
    for (std::size_t i = 0; const auto &[frequency, effective_mass] : results.vibrations)
    {
      const Vector3 share = effective_mass * (mass > 0 ? 100 / mass : 0);
      sum += share;
      log.print(fmt::format("{:>5}{:>13.6g}{:>13}{:>14.1f}{:>8.1f}{:>8.1f}{:>8.1f}{:>8.1f}{:>8.1f}",
                            ++i, frequency,
                            frequency > 0 ? fmt::format("{:.6g}", 1 / frequency) : "-", share[0],
                            share[1], share[2], sum[0], sum[1], sum[2]));
    }
    log.print(fmt::format("Mass: {:.5g}", mass));
  }

  void
  print_extremes_in_time(const Model &model, const Overview &overview, const Log &log)
  {
    const double extent = extent_of(model);
    const std::array levers = {1., 1 / extent, 1., extent};
    std::vector<TimedRow> motions;
    std::vector<TimedRow> reactions;
    for (std::size_t q = 0; q < Envelope::n_joint_quantities; ++q)
    {
      TimedRow row = {Envelope::joint_quantity_name(q), levers[q / 3]};
      for (std::size_t j = 0; j < overview.joint_peaks.size(); ++j)
        if (q < 6 || model.joints[j].is_supported())
          row.widen(overview.joint_peaks[j][q], model.joints[j].name);
      (q < 6 ? motions : reactions).push_back(row);
    }
    std::vector<TimedRow> forces;
    for (std::size_t r = 0; r < n_resultants; ++r)
    {
      TimedRow &row =
        forces.emplace_back(TimedRow{resultant_names[r], lever_of_resultant(r, extent)});
      for (std::size_t m = 0; m < overview.members.size() && m < overview.member_peaks.size(); ++m)
        row.widen(overview.member_peaks[m][r], model.members[m].name);
    }
    print_timed_rows("Joints", motions, log);
    print_timed_rows("Supports", reactions, log);
    print_timed_rows("Members", forces, log);
  }

  void
  print_energy(const Energy &energy, const Log &log)
  {
    log.print(
      fmt::format("Energy: {:.5g} kinetic, {:.5g} strain, {:.5g} dissipated ({:.5g} by the "
                  "method)\n  from {:.5g} at the start and {:.5g} of work. Out of balance: {:.1e}",
                  energy.kinetic, energy.strain, energy.dissipated, energy.numerical,
                  energy.initial, energy.work, energy.relative_error));
  }

  void
  print_spectrum_forces(const Model &model,
                        const BaseReactions &base,
                        const std::span<const MemberExtremes> members,
                        const Log &log)
  {
    const double extent = extent_of(model);
    const double round_off = 1e-7 * std::max(base.force.norm(), base.moment.norm() / extent);
    const auto text = [](Vector3 vector, const double least)
    {
      for (unsigned int d = 0; d < 3; ++d)
        vector[d] = vector[d] > least ? vector[d] : 0;
      return fmt::format("({:.5g}, {:.5g}, {:.5g})", vector[0], vector[1], vector[2]);
    };
    log.print(fmt::format("\nBase shear: {}. Base moment about the origin: {}",
                          text(base.force, round_off), text(base.moment, round_off * extent)));
    for (std::size_t r = 0; r < n_resultants && !members.empty(); ++r)
    {
      const auto peak_in = [&](const std::size_t m) { return members[m].forces[r].max.value; };
      std::size_t worst = 0;
      for (std::size_t m = 1; m < members.size(); ++m)
        worst = clearly_exceeds(peak_in(m), peak_in(worst)) ? m : worst;
      if (peak_in(worst) > round_off * lever_of_resultant(r, extent))
        log.print(fmt::format("Largest {}: {:.5g} in \"{}\"", resultant_names[r], peak_in(worst),
                              model.members[worst].name));
    }
  }
} // namespace Tenon::internal
