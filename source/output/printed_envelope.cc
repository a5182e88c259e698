#include "output/combined_output.h"
#include "output/printed_dynamics.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The least or greatest value of a quantity over all members or joints.
    struct OverallBound
    {
      Envelope::Bound bound = {};
      std::string part = {};
    };

    struct OverallRow
    {
      std::string quantity;
      std::array<OverallBound, 2> sides = {};

      /// The length by which the values are divided to compare them with forces.
      double lever = 1;
    };

    /// Of bounds that are equal but for round-off, the first stays.
    void
    widen(OverallRow &row,
          const Envelope::Side side,
          const std::optional<Envelope::Bound> &bound,
          const std::string &part)
    {
      OverallBound &own = row.sides[side];
      const double sign = side == Envelope::least ? -1 : 1;
      if (bound && (own.part.empty() ||
                    sign * (bound->value - own.bound.value) > 1e-9 * std::abs(own.bound.value)))
        own = {*bound, part};
    }

    /// Rows that are round-off against the others are left out.
    void
    print_overall_rows(const std::string &heading,
                       const char *preposition,
                       const std::vector<OverallRow> &rows,
                       const Model &model,
                       const Log &log)
    {
      double largest = 0;
      for (const OverallRow &row : rows)
        for (const OverallBound &side : row.sides)
          largest = std::max(largest, std::abs(side.bound.value) / row.lever);
      if (largest == 0)
        return;

      std::vector<std::array<std::string, 3>> lines = {
        {heading, fmt::format("{:>12}", "Least"), fmt::format("{:>12}", "Greatest")}};
      for (const OverallRow &row : rows)
      {
        std::array<std::string, 3> line = {row.quantity};
        bool is_real = false;
        for (const Envelope::Side side : Envelope::sides)
        {
          const auto &[bound, part] = row.sides[side];
          const bool is_round_off = std::abs(bound.value) <= 1e-9 * largest * row.lever;
          is_real = is_real || !is_round_off;
          line[1 + side] =
            is_round_off ? fmt::format("{:>12}", 0) :
                           fmt::format("{:>12.5g} {} \"{}\" under \"{}\"", bound.value, preposition,
                                       part, model.combinations[bound.combination].name);
        }
        if (is_real)
          lines.push_back(line);
      }
      std::size_t width = 0;
      for (const auto &line : lines)
        width = std::max(width, line[1].size());
      log.print("");
      for (const auto &[quantity, least, greatest] : lines)
        log.print(fmt::format("{:<18}{:<{}}  {}", quantity, least, width, greatest));
    }

    void
    print_overall_forces(const Model &model, const Envelope &envelope, const Log &log)
    {
      const double extent = extent_of(model);
      std::vector<OverallRow> forces;
      for (std::size_t r = 0; r < n_resultants; ++r)
      {
        OverallRow row = {resultant_names[r], {}, r < 3 ? 1 : r < 6 ? extent : extent * extent};
        for (const Envelope::Side side : Envelope::sides)
          for (std::size_t m = 0; m < model.members.size(); ++m)
            widen(row, side, envelope.of_member(m, r, side), model.members[m].name);
        forces.push_back(row);
      }
      print_overall_rows("Members", "in", forces, model, log);

      std::vector<OverallRow> reactions;
      for (std::size_t q = 6; q < Envelope::n_joint_quantities; ++q)
      {
        OverallRow row = {Envelope::joint_quantity_name(q), {}, q < 9 ? 1 : extent};
        for (const Envelope::Side side : Envelope::sides)
          for (std::size_t j = 0; j < model.joints.size(); ++j)
            if (model.joints[j].is_supported())
              widen(row, side, envelope.of_joint(j, q, side), model.joints[j].name);
        reactions.push_back(row);
      }
      print_overall_rows("Supports", "at", reactions, model, log);
    }
  } // namespace

  std::string
  describe_outcome(const Loading &loading)
  {
    const Outcome &outcome = loading.outcome;
    std::string title = loading.title();
    title[0] = static_cast<char>(std::toupper(title[0]));
    if (!loading.is_solved())
      return fmt::format("{} has failed: {}", title, outcome.error);
    if (!outcome.buckling_factors.empty())
      return fmt::format("{}: buckling factors {:.6g}", title,
                         fmt::join(outcome.buckling_factors, ", "));
    if (outcome.plasticity && outcome.plasticity->collapse_factor)
      return fmt::format("{}: collapses at the factor {:.5g}", title,
                         *outcome.plasticity->collapse_factor);
    const auto &[frequencies, dynamics, base] = outcome.inertial;
    if (base)
      return fmt::format("{}: base shear ({:.5g})", title,
                         fmt::join(base->force.begin_raw(), base->force.end_raw(), ", "));
    if (!frequencies.empty())
      return fmt::format(
        "{}: lowest frequencies {:.6g}", title,
        fmt::join(std::span(frequencies).first(std::min<std::size_t>(frequencies.size(), 5)),
                  ", "));
    return fmt::format("{}: {} {:.6g}, largest displacement {:.5g}", title,
                       dynamics ? "time" : "load factor",
                       dynamics ? dynamics->time : outcome.load_factor,
                       outcome.displacement ? outcome.displacement->distance : 0);
  }

  void
  print_envelope(const Model &model, const CombinedResults &results, const Log &log)
  {
    if (const Loading *worst = results.least_stable())
      log.print(fmt::format("\nLowest buckling factor: {:.6g} under \"{}\"",
                            worst->outcome.buckling_factors[0], worst->combination.name));
    const auto any_has = [&](const auto &test)
    {
      return std::ranges::any_of(results.loadings, [&](const Loading &loading)
                                 { return test(loading.outcome.inertial); });
    };
    if (any_has([](const InertialFigures &of) { return !of.frequencies.empty(); }))
      log.print("\nThere is no envelope, since modes and their peaks have no signs.");
    if (!results.has_envelope())
      return;
    const bool is_in_time =
      any_has([](const InertialFigures &of) { return of.dynamics.has_value(); });
    log.print(fmt::format("\nThe envelope of {} of {} combinations{}:",
                          std::ranges::count_if(results.loadings, &Loading::is_in_envelope),
                          results.combinations().size(),
                          is_in_time ? ", over all their steps" : ""));
    print_overall_forces(model, results.envelope, log);

    log.print("");
    double round_off = 0;
    if (const Loading *worst = results.most_displaced())
    {
      const LargestDisplacement &largest = worst->outcome.displacement.value();
      round_off = 1e-12 * largest.distance;
      log.print(fmt::format("Largest displacement: {:.5g} {} \"{}\" under \"{}\"", largest.distance,
                            largest.is_of_joint ? "at the joint" : "in",
                            largest.is_of_joint ? model.joints[largest.index].name :
                                                  model.part_name(largest.index),
                            worst->combination.name));
    }
    for (const auto &[quantity, words] : {std::pair(Envelope::deflection, "deflection"),
                                          std::pair(Envelope::stress, "von Mises stress")})
    {
      OverallRow row = {words};
      for (std::size_t m = 0; m < model.members.size(); ++m)
        widen(row, Envelope::greatest, results.envelope.of_member(m, quantity, Envelope::greatest),
              model.members[m].name);
      if (const auto &[bound, part] = row.sides[Envelope::greatest]; bound.value > round_off)
        log.print(fmt::format("Largest {}: {:.5g} in \"{}\" under \"{}\"", words, bound.value, part,
                              model.combinations[bound.combination].name));
    }
  }
} // namespace Tenon::internal
