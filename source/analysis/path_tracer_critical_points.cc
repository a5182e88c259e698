// How a PathTracer locates critical points, and leaves them along other branches.

#include "analysis/path_tracer.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// The fibres give a plastic peak to some tenths of a per cent, so this is close enough.
    constexpr double plastic_critical_accuracy = 3e-4;

    /// A critical point is located once its bracket spans this share of the load factor. Near zero,
    /// the share is taken of a hundredth of the largest load factor instead.
    constexpr double critical_accuracy = 4e-5;
    constexpr double smallest_critical_share = 1e-2;

    /// At a limit point the load factor is stationary, so it is known long before the place is. The
    /// mode needs the place, and so a bracket is halved this often at least, and at most.
    constexpr unsigned int fewest_halvings = 7;
    constexpr unsigned int most_halvings = 20;

    /// Where a path meets another from the side, closer points would fall onto the other.
    constexpr unsigned int halvings_at_junction = 4;

    /// From this depth on, a failed solve is blamed on round-off near the singular tangent.
    constexpr unsigned int halvings_before_round_off = 5;

    /// Inverse iteration converges almost at once this close to a singular tangent.
    constexpr unsigned int inverse_iterations = 6;

    /// The first step along a mode is halved until it changes the load factor by less than this
    /// share, so that it stays on the branch that starts here. After so many halvings, none does.
    constexpr double largest_branching_change = 0.02;
    constexpr int most_branching_halvings = 13;

    /// The shares of the load factor by which a step away from a junction is tried, in this order.
    constexpr std::array<double, 4> rejoining_distances = {0.02, 0.005, 0.001, 0.05};

  } // namespace

  bool
  PathTracer::differ(const Point &a, const Point &b) const
  {
    // Yielding changes the pivots all the time, so only the loss of stability counts there.
    return a.rises() != b.rises() ||
           (Bracket::multiplicity(a, b) > 0 &&
            (!traits.can_yield || (a.inertia.is_stable() && !has_been_unstable)));
  }

  unsigned int
  PathTracer::Bracket::multiplicity(const Point &first, const Point &second)
  {
    const Inertia &a = first.inertia;
    const Inertia &b = second.inertia;
    if (a.negative_pivots && b.negative_pivots)
      return std::max(*a.negative_pivots, *b.negative_pivots) -
             std::min(*a.negative_pivots, *b.negative_pivots);
    return a.determinant_sign == b.determinant_sign ? 0 : 1;
  }

  bool
  PathTracer::Bracket::is_limit() const
  {
    return (can_yield || multiplicity(before, after) > 0) && before.rises() != after.rises();
  }

  void
  PathTracer::locate(Bracket bracket, const unsigned int depth, std::vector<Bracket> &found)
  {
    const PathPoint &start = bracket.before.state;
    const Direction chord = bracket.after.state - start;
    const double size =
      std::max(std::abs(bracket.after.state.load_factor()), smallest_critical_share * load_size);
    const bool is_met_from_side =
      !traits.can_yield && Bracket::multiplicity(bracket.before, bracket.after) == 0;
    const bool is_as_close_as_fibres =
      traits.can_yield && depth >= 2 &&
      std::abs(chord.load_factor) < plastic_critical_accuracy * size;
    if (depth >= most_halvings || is_as_close_as_fibres ||
        (depth >= halvings_at_junction && is_met_from_side) ||
        (depth >= fewest_halvings && std::abs(chord.load_factor) < critical_accuracy * size))
      return found.push_back(std::move(bracket));

    std::optional<Point> middle;
    try
    {
      middle = solve(start, start + 0.5 * chord, &chord);
      if (angle_between(middle->state - start, chord) > 2 * largest_angle)
        throw StepFailure("the step has jumped to another branch");
    }
    catch (const StepFailure &)
    {
      if (depth < halvings_before_round_off && length > corner_step() && !is_met_from_side &&
          !traits.can_yield)
        throw;
      return found.push_back(std::move(bracket));
    }
    if (differ(bracket.before, *middle))
      locate({bracket.before, *middle, traits.can_yield}, depth + 1, found);
    if (differ(*middle, bracket.after))
      locate({*middle, bracket.after, traits.can_yield}, depth + 1, found);
  }

  std::vector<Direction>
  PathTracer::modes_at(const Bracket &bracket)
  {
    PathPoint point = bracket.after.state;
    path.factorize(point);
    std::vector<Direction> modes;
    while (modes.size() < std::max(1U, Bracket::multiplicity(bracket.before, bracket.after)))
    {
      // Inverse iteration, kept orthogonal to the modes that are known.
      Direction mode = path.random_pattern(modes.size());
      for (unsigned int iteration = 0; iteration < inverse_iterations; ++iteration)
      {
        mode = path.respond_to(point, mode);
        for (const Direction &other : modes)
          mode.add(-path.dot(mode, other), other);
        mode = 1 / size_of(mode) * mode;
      }
      modes.push_back(std::move(mode));
    }
    return modes;
  }

  PathTracer::Point
  PathTracer::branch_off(const Bracket &bracket, const Direction &mode)
  {
    // The plane is parallel to the old path, so Newton's method cannot fall back onto that.
    const PathPoint &from = bracket.before.state;
    const Direction &old = bracket.before.tangent;
    Direction normal = mode;
    if (const double square = path.dot(old, old); square > 0)
      normal.add(-path.dot(mode, old) / square, old);
    normal.load_factor = 0;

    for (int halvings = 1; halvings <= most_branching_halvings; ++halvings)
      try
      {
        const double amplitude = std::ldexp(resolution, -halvings) / path.largest_entry(mode);
        Point point = solve(from, from + amplitude * mode, &normal);
        const Direction chord = point.state - from;
        if (std::abs(chord.load_factor) > largest_branching_change * load_size ||
            point.state.load_factor() > 1)
          continue;
        displacement_size = std::max(displacement_size, size_of(chord));
        length = std::sqrt(dot(chord, chord));
        return point;
      }
      catch (const StepFailure &)
      {
        path.count_cut();
      }
    throw AnalysisError(fmt::format(
      "No single branch leaves along the mode at the load factor {:.6g}. A round column, for one, "
      "can buckle to any side. Choose one with an Imperfection instead.",
      from.load_factor()));
  }

  std::optional<PathTracer::Point>
  PathTracer::rejoin(const Bracket &bracket)
  {
    // The change per load factor grows as the inverse of the distance from the junction, which
    // tells where on the chord that lies.
    const PathPoint &from = bracket.before.state;
    const Direction chord = bracket.after.state - from;
    const double ratio = size_of(bracket.before.tangent) / size_of(bracket.after.tangent);
    const auto step = [&](const double sense) -> std::optional<Point>
    {
      for (const double distance : rejoining_distances)
        try
        {
          Direction guess = 1 / (1 + ratio) * chord;
          guess.load_factor = std::min(sense * distance * load_size, 1 - from.load_factor());
          Point point = solve(from, from + guess, nullptr);

          // It may have fallen back onto the branch, which runs along the chord.
          if (std::abs(path.dot(point.state - from, chord)) < 2 * path.dot(chord, chord))
            return point;
        }
        catch (const StepFailure &)
        {
          path.count_cut();
        }
      return {};
    };
    const auto instability = [](const Point &point)
    { return point.inertia.negative_pivots.value_or(point.inertia.determinant_sign < 0 ? 1 : 0); };

    // That path lost stability where the branch left it, so the way on is where it regains some.
    std::optional<Point> ahead = step(bracket.before.tangent.load_factor);
    std::optional<Point> back = step(-bracket.before.tangent.load_factor);
    return !ahead || (back && instability(*back) < instability(*ahead)) ? back : ahead;
  }
} // namespace Tenon::internal
