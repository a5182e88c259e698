#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/threads.h"
#include "path/equilibrium_path.h"
#include "path/yield_tracker.h"
#include "structure/part_creation.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// On a plateau, the load stays within this share while the length of the path doubles.
    constexpr double flatness_of_plateau = 0.02;

    /// Below this plastic strain, a flat stretch may be that of a stiff part which yields beside a
    /// soft one.
    constexpr double least_strain_on_plateau = 0.01;

    /// A mechanism that only its change of shape stiffens has at most this elasticity().
    constexpr double elasticity_of_mechanism = 0.07;

    /// Where a function that is nearly linear reaches 1, between two points on either side.
    double
    crossing(std::array<double, 2> places,
             std::array<double, 2> values,
             const std::function<double(double)> &function)
    {
      constexpr double accuracy = 1e-4;
      const auto estimate = [&]
      { return std::lerp(places[0], places[1], (1 - values[0]) / (values[1] - values[0])); };
      try
      {
        for (unsigned int iteration = 0;
             iteration < 8 && std::min(1 - values[0], values[1] - 1) > accuracy; ++iteration)
        {
          const double place = estimate();
          const double value = function(place);
          places[value < 1 ? 0 : 1] = place;
          values[value < 1 ? 0 : 1] = value;
        }
      }
      catch (const StepFailure &)
      {
        // The bracket so far must do.
      }
      return estimate();
    }
  } // namespace

  Utilization
  Utilization::of(const State &state, const double least, const double factor)
  {
    const Structure &structure = state.discretization();
    std::vector<Utilization> own(structure.bodies.size() + 1, {least, 0});
    const auto measure = [&](const std::size_t b)
    {
      const PlacedBody &placed = structure.bodies[b];
      if (placed.body->can_yield())
        own[b] = {placed.body->utilization(state.values_of(placed),
                                           factor * state.magnification_of(placed), least),
                  placed.part};
    };
    collectively(structure.communicator,
                 [&]
                 {
                   for_each_index_where_safe(
                     structure.bodies.size(),
                     [&](const std::size_t b)
                     { return as_linear_beam(structure.bodies[b]) != nullptr; },
                     measure);
                 });

    // Of parts that are alike but for round-off, the first counts.
    const double largest = dealii::Utilities::MPI::max(
      std::ranges::max(own, {}, &Utilization::value).value, structure.communicator);
    const auto first = std::ranges::find_if(own.begin(), own.end() - 1,
                                            [&](const Utilization &other)
                                            { return other.value >= (1 - 1e-6) * largest; });
    return {largest, dealii::Utilities::MPI::min(
                       first + 1 != own.end() ? first->part : structure.model.n_parts() - 1,
                       structure.communicator)};
  }

  YieldTracker::YieldTracker(const Structure &structure)
  {
    if (structure.can_yield)
      plasticity.emplace().parts.resize(structure.model.n_parts());
  }

  void
  YieldTracker::find_first_yield(EquilibriumPath &path, const State &next)
  {
    if (!plasticity || plasticity->first_yield)
      return;
    constexpr double close_to_yield = 0.99;
    const Utilization beyond = Utilization::of(next, close_to_yield);
    plasticity->first_part = beyond.part;
    if (beyond.value <= 1)
      return;
    const auto measure = [&](const State &state, const double factor)
    {
      const Utilization found = Utilization::of(state, 0, factor);
      plasticity->first_part = found.part;
      return found.value;
    };
    if (next.is_first_order())
    {
      plasticity->first_yield =
        crossing({0, 1}, {Utilization::of(next, 0, 0).value, beyond.value},
                 [&](const double factor) { return measure(next, factor); });
      return;
    }

    const State &last = path.state();
    const double before = std::min(Utilization::of(last, 0).value, 1.);
    if (next.instant.time)
      plasticity->first_yield = std::lerp(last.instant.time.value_or(0), *next.instant.time,
                                          (1 - before) / (beyond.value - before));
    else if (next.load_factor() == last.load_factor())
      plasticity->first_yield = next.load_factor();
    else
      plasticity->first_yield = crossing(
        {last.load_factor(), next.load_factor()}, {before, beyond.value},
        [&](const double factor) { return measure(path.try_load_factor(factor, last).state, 1); });
  }

  void
  YieldTracker::add(const State &before, const State &after, const bool is_corner)
  {
    largest_load_factor = std::max(largest_load_factor, after.load_factor());
    if (!plasticity || after.is_first_order())
      return;
    measure(after);

    // A plugin's material may tell of no yield stress.
    if (!plasticity->first_yield && plasticity->total.plastic_strain > 0)
    {
      plasticity->first_yield = after.instant.time.value_or(after.load_factor());
      plasticity->first_part =
        std::ranges::max_element(plasticity->parts, {}, &Yielding::plastic_strain) -
        plasticity->parts.begin();
    }
    length += after.distance_to(before);
    if (is_corner || after.load_factor() == before.load_factor())
    {
      lengths.clear();
      load_factors.clear();
    }
    lengths.push_back(length);
    load_factors.push_back(after.load_factor());
  }

  void
  YieldTracker::measure(const State &state)
  {
    const Structure &structure = state.discretization();
    std::vector<Numbered<Yielding>> own;
    const auto add_cell = [&](const PlacedCell &cell)
    {
      if (own.empty() || own.back().index != cell.placed_body->part)
        own.push_back({cell.placed_body->part, {}});
      own.back().result.add(cell.placed_body->body->yielding(cell.index, state.history_of(cell)));
    };
    collectively(structure.communicator,
                 [&]
                 {
                   for (const PlacedCell &cell : structure.cells)
                     if (cell.n_history > 0)
                       add_cell(cell);
                 });
    Plasticity &found = plasticity.value();
    std::ranges::fill(found.parts, Yielding());
    for (const auto &[part, yielding] : concatenate(structure.communicator, own))
      found.parts[part].add(yielding);
    found.total = {};
    for (const Yielding &part : found.parts)
      found.total.add(part);
  }

  double
  YieldTracker::elasticity() const
  {
    const std::size_t n = lengths.size();
    if (n < 3 || !(lengths[n - 1] > lengths[n - 2]))
      return 1;
    return (load_factors[n - 1] - load_factors[n - 2]) / (load_factors[n - 1] - load_factors[0]) *
           (length - lengths[0]) / (length - lengths[n - 2]);
  }

  bool
  YieldTracker::is_stiffening() const
  {
    const std::size_t n = lengths.size();
    const auto slope = [&](const std::size_t i)
    { return (load_factors[i] - load_factors[i - 1]) / (lengths[i] - lengths[i - 1]); };
    return n > 3 && slope(n - 3) > 0 && slope(n - 2) > slope(n - 3) &&
           slope(n - 1) > slope(n - 2) && slope(n - 1) > 1.1 * slope(n - 3);
  }

  bool
  YieldTracker::is_on_plateau() const
  {
    if (!plasticity || plasticity->total.can_harden ||
        plasticity->total.plastic_strain < least_strain_on_plateau || !(length > lengths[0]))
      return false;
    if (elasticity() < elasticity_of_mechanism && is_stiffening())
      return true;
    const double half = std::midpoint(lengths[0], length);
    const std::size_t first =
      std::ranges::upper_bound(lengths.begin(), lengths.end() - 1, half) - lengths.begin();
    const double at_half =
      std::lerp(load_factors[first - 1], load_factors[first],
                (half - lengths[first - 1]) / (lengths[first] - lengths[first - 1]));
    const auto [lowest, highest] = std::ranges::minmax(std::span(load_factors).subspan(first));
    return std::max(highest, at_half) - std::min(lowest, at_half) <
           flatness_of_plateau * (highest - load_factors[0]);
  }

  std::string
  YieldTracker::declare_collapse(const Model &model)
  {
    if (!plasticity)
      throw Error("Only a structure that can yield can be said to collapse.");
    plasticity->collapse_factor = largest_load_factor;

    // A structure without any reserve collapses as it starts to yield.
    if (!plasticity->first_yield)
      plasticity->first_yield = largest_load_factor;
    const auto most = std::ranges::find_if(
      plasticity->parts, [&](const Yielding &part)
      { return part.plastic_strain >= (1 - 1e-6) * plasticity->total.plastic_strain; });
    return fmt::format(
      "The structure collapses at the factor {:.5g}, where {}. It has yielded most in \"{}\".",
      largest_load_factor,
      is_on_plateau() ? "it has become a plastic mechanism" : "the load reaches its peak",
      model.part_name(plasticity->total.plastic_strain > 0 ? most - plasticity->parts.begin() :
                                                             plasticity->first_part));
  }

  void
  YieldTracker::keep(Archive &archive, const State &state)
  {
    std::optional<double> largest = largest_load_factor;
    archive.keep("largest load factor", largest);
    largest_load_factor = largest.value_or(state.load_factor());
    if (!plasticity)
      return;
    archive.keep("yielding/first", plasticity->first_yield);
    archive.keep("yielding/first part", plasticity->first_part);
    archive.keep("yielding/lengths", lengths);
    archive.keep("yielding/load factors", load_factors);
    length = lengths.back();
    if (archive.is_reading())
      measure(state);
  }
} // namespace Tenon::internal
