#include <tenon/path/missed_slip.h>

#include "analysis/path_tracer.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// A step at a right angle to its tangent has not got anywhere. This is just short of that.
    constexpr double right_angle = 1.565;

    /// The arc length is measured against the path so far, so no step adds more than half to it.
    constexpr double longest_step = 0.5;

    /// Each fibre that yields makes a small corner, so a step this short is taken however it turns.
    constexpr double shortest_plastic_step = 0.03;

    /// A corner at which the path turns back is a limit point, so it is approached this closely.
    constexpr double turning_step = 5e-5;

    /// Each attempt to end a step where friction lets go gains many digits.
    constexpr unsigned int most_shortenings = 8;

    /// The analysis gives up at a step this short.
    constexpr double shortest_step = 1e-7;

    /// Scaled displacements and load factors below this are round-off.
    constexpr double smallest_size = 1e-14;

    /// A step that falls short of a stop is stretched this much, so that no sliver is left.
    constexpr double landing_stretch = 1.05;

    /// A joint's turn in a step must stay well below half a turn, or whole turns get miscounted.
    constexpr double largest_step_turn = 2;

    /// A load factor that tells which friction slips at once, and changes nothing else.
    constexpr double probing_load_factor = 1e-6;

    /// The spacing at which later load factors are searched for a load that has not started yet.
    constexpr double lookahead_spacing = 0.05;

  } // namespace

  double
  PathTracer::corner_step() const
  {
    const std::optional<Plasticity> &plasticity = path.results().plasticity;
    return plasticity && plasticity->first_yield ? shortest_plastic_step : shortest_smooth_step;
  }

  bool
  PathTracer::Point::rises() const
  {
    return tangent.load_factor > 0;
  }

  PathTracer::PathTracer(Path &path, const double resolution)
    : path(path)
    , traits(path.traits())
    , resolution(resolution)
    , present{path.present(), {}, {}}
    , displacement_size(smallest_size)
    , load_size(resolution)
  {
    path.factorize(present.state);
    present.inertia = present.state.inertia();
    if (present.inertia.determinant_sign == 0)
      throw AnalysisError("This linear solver cannot tell whether the equilibrium is stable, so it "
                          "cannot find critical points. Use a direct one for \"arc length\".");
    present.tangent = path.rate(present.state);
    make_room_for_tangent(present.state);
    if (has_corners() && present.state.load_factor() == 0)
      find_tangent_beyond_start();

    // The first step changes both the displacements and the load factor by their sizes.
    length = std::sqrt(2.);
  }

  void
  PathTracer::find_tangent_beyond_start()
  {
    // At rest all friction sticks, but that which only the loads press may slip at once. One-way
    // parts may let go at once, too.
    try
    {
      PathPoint probe = present.state;
      probe.set_load_factor(probing_load_factor);
      probe = path.solve(std::move(probe));
      present.tangent = path.rate(probe);
      present.inertia = probe.inertia();
      displacement_size = smallest_size;
      make_room_for_tangent(probe);

      // A mechanism may have run through its play, and no arc would be short enough for that jump.
      if (traits.has_one_way_parts)
      {
        path.accept(std::move(probe), {.refine_meshes = false});
        present.state = path.present();
      }
    }
    catch (const StepFailure &)
    {
      path.count_cut();
    }
  }

  void
  PathTracer::make_room_for_tangent(const PathPoint &factorized)
  {
    const double load_step = std::min(resolution, load_size);
    displacement_size = std::max(displacement_size, load_step * size_of(present.tangent));

    // A load may start without a slope, or later.
    for (double later = present.state.load_factor(); !traits.is_proportional && later < 1;)
    {
      later += lookahead_spacing;
      const double size = load_step * size_of(path.rate(factorized, later));
      displacement_size = std::max(displacement_size, size);
      if (size > 0)
        break;
    }
  }

  void
  PathTracer::keep(Checkpoint &checkpoint)
  {
    checkpoint.keep("tracer/tangent", present.tangent);
    checkpoint.keep("tracer/displacement size", displacement_size);
    checkpoint.keep("tracer/load size", load_size);
    checkpoint.keep("tracer/length", length);
    checkpoint.keep("tracer/has moved", has_moved);
    checkpoint.keep("tracer/by load", by_load);
    if (traits.can_yield)
    {
      checkpoint.keep("tracer/by displacement", by_displacement);
      checkpoint.keep("tracer/has been unstable", has_been_unstable);
    }

    // Close to a critical point, a new factorization might count otherwise than the solve did.
    if (checkpoint.is_reading() && has_moved)
      present.inertia = path.results().inertia;
  }

  double
  PathTracer::dot(const Direction &a, const Direction &b) const
  {
    return path.dot(a, b) / std::pow(displacement_size, 2) +
           a.load_factor * b.load_factor / std::pow(load_size, 2);
  }

  double
  PathTracer::angle_between(const Direction &a, const Direction &b) const
  {
    return std::acos(std::clamp(dot(a, b) / std::sqrt(dot(a, a) * dot(b, b)), -1., 1.));
  }

  double
  PathTracer::size_of(const Direction &direction) const
  {
    return std::sqrt(path.dot(direction, direction));
  }

  PathTracer::Point
  PathTracer::solve(const PathPoint &from, PathPoint guess, const Direction *normal)
  {
    const bool falls = guess.load_factor() < from.load_factor();
    if (normal != nullptr)
    {
      // The path's planes weigh the load factor like a scaled unknown, and the arc length does not.
      Direction plane = *normal;
      plane.load_factor *= std::pow(displacement_size / load_size, 2);
      guess = path.solve(std::move(guess), plane);
    }
    else
      guess = path.solve(std::move(guess));
    if (guess.largest_turn_since(from) > largest_step_turn)
      throw StepFailure("a joint turns too far in one step");

    // At a corner of the loads the path may turn back, but the load factor goes on.
    Direction tangent = path.rate(guess);
    if (normal != nullptr ? dot(tangent, guess - from) < 0 : falls)
      tangent = -1 * tangent;
    const Inertia inertia = guess.inertia();
    return {std::move(guess), std::move(tangent), inertia};
  }

  PathTracer::Step
  PathTracer::next_step()
  {
    for (std::string cause = "the path has a kink";;)
    {
      path.pause();
      try
      {
        if (std::optional<Step> step = attempt())
        {
          by_load = by_displacement = false;
          return std::move(*step);
        }
      }
      catch (const StepFailure &failure)
      {
        cause = failure.what();
      }
      path.count_cut();
      if (by_load && traits.is_path_dependent && length <= turning_step)
        if (std::optional<Step> step = turn_back())
        {
          by_load = false;
          return std::move(*step);
        }

      // Where friction or a gap switches, the path can turn so sharply that it misses the plane.
      // So it can at a plastic peak, beyond which the displacements go on growing.
      const bool is_short = length <= corner_step();
      by_load = !by_load && (by_displacement || !traits.can_yield) && has_corners() && is_short;
      by_displacement = !by_displacement && !by_load && traits.can_yield && is_short;
      if (by_load || by_displacement)
        continue;

      // Before the first step, the sizes themselves are only guesses.
      if (has_moved)
        length /= 2;
      else
      {
        load_size /= 4;
        displacement_size /= 4;
      }
      if (length <= shortest_step || load_size <= smallest_size)
        throw AnalysisError(
          fmt::format("The path could not be followed beyond the load factor {:.6g}, even in tiny "
                      "steps: {}. Refine the mesh, or stop earlier with \"Limit points\".",
                      present.state.load_factor(), cause));
    }
  }

  std::optional<PathTracer::Step>
  PathTracer::attempt()
  {
    // The tangent changes the load factor by 1 or -1, so this is the arc length per load factor.
    const PathPoint &from = present.state;
    const Direction &tangent = present.tangent;
    const double speed = std::sqrt(dot(tangent, tangent));
    length = std::min({length, speed * std::min(resolution, traits.largest_load_step),
                       2 * speed * resolution / path.largest_entry(tangent)});

    const double stop = path.next_stop(from.load_factor());
    const bool lands =
      from.load_factor() + landing_stretch * length / speed * tangent.load_factor >= stop;
    Direction normal = tangent;
    if (by_displacement)
      normal.load_factor = 0;
    Step step{{},
              solve_ahead(lands ? stop - from.load_factor() : length / speed,
                          lands || by_load ? nullptr : &normal)};
    if (step.end.state.load_factor() > stop)
      return {};

    // The tangent at a corner of the loads is that of the path beyond it.
    const Direction chord = step.end.state - from;
    const double at_start = angle_between(chord, tangent);
    const double angle = std::max(at_start, step.end.state.load_factor() == stop && stop < 1 ?
                                              0 :
                                              angle_between(chord, step.end.tangent));
    if (angle > largest_angle &&
        (length > corner_step() || (!by_load && !by_displacement && at_start > right_angle)))
      return {};

    // From any point of a plastic path, an elastic one leads back.
    if (traits.can_yield && !lands && !by_load && path.dot(chord, tangent) < 0)
      return {};
    if (refine_for(step.end))
      return attempt();

    if (differ(present, step.end))
      locate({present, step.end, traits.can_yield}, 0, step.critical_points);
    length = std::clamp(length * std::clamp(wanted_angle / angle, 0.5, 2.),
                        std::min(2 * length, corner_step()), longest_step);
    return step;
  }

  PathTracer::Point
  PathTracer::solve_ahead(double load_step, const Direction *normal)
  {
    const PathPoint &from = present.state;
    const double stop = path.next_stop(from.load_factor());
    for (unsigned int n_shortenings = 0;; ++n_shortenings)
      try
      {
        PathPoint guess = from + load_step * present.tangent;
        if (load_step * present.tangent.load_factor == stop - from.load_factor())
          guess.set_load_factor(stop);
        return solve(from, std::move(guess), normal);
      }
      catch (const MissedSlip &slip)
      {
        if (n_shortenings == most_shortenings)
          throw;
        path.count_cut();
        load_step *= slip.share;
      }
  }

  bool
  PathTracer::refine_for(Point &point)
  {
    const double square = path.dot(present.tangent, present.tangent);
    if (const std::optional<MeshChange> change = path.refine_for(point.state))
    {
      present.state = (*change)(present.state);
      present.tangent = (*change)(present.tangent);
    }
    else
      return false;

    // A finer mesh has more unknowns, and so larger sums of their squares.
    if (square > 0)
      displacement_size *= std::sqrt(path.dot(present.tangent, present.tangent) / square);

    if (traits.can_yield)
    {
      // If a history has moved to another mesh, the path has solved its state again. The old
      // tangent is then no guess, but it tells how far the load moves the structure.
      if (Point corrected{path.present(), {}, present.inertia}; !is_at(corrected))
      {
        corrected.tangent = path.rate(corrected.state);
        corrected.tangent = std::copysign(size_of(present.tangent) / size_of(corrected.tangent),
                                          path.dot(corrected.tangent, present.tangent)) *
                            corrected.tangent;
        corrected.tangent.load_factor = present.tangent.load_factor;
        present = std::move(corrected);
        return true;
      }
    }

    // The step starts from the path of the new meshes, unless a critical point lies between the
    // two. Then the step finds that. At a corner of the loads, the load factor must stay.
    try
    {
      Point settled = solve(present.state, present.state + 0 * present.tangent,
                            has_moved && traits.is_proportional ? &present.tangent : nullptr);
      if (dot(settled.tangent, present.tangent) < 0)
        settled.tangent = -1 * settled.tangent;

      // An accepted state has the elastic tangent, which is not that of the path.
      if (traits.can_yield)
        std::tie(settled.tangent, settled.inertia) = std::tie(present.tangent, present.inertia);
      if (!differ(present, settled) && !traits.is_path_dependent)
      {
        present = std::move(settled);
        path.correct(present.state);
      }
    }
    catch (const StepFailure &)
    {
      path.count_cut();
    }
    return true;
  }

  bool
  PathTracer::is_at(const Point &point) const
  {
    const Direction change = point.state - present.state;
    return path.largest_entry(change) == 0 && change.load_factor == 0;
  }

  void
  PathTracer::move_to(const Point &point)
  {
    const bool is_corner = point.state.load_factor() == path.next_stop(present.state.load_factor());
    path.accept(point.state, {.refine_meshes = false, .warn_of_instability = false});
    path.report_step();
    present = {path.present(), point.tangent, point.inertia};

    displacement_size = std::max(displacement_size, size_of(present.state.motion()));
    load_size = std::max(load_size, std::abs(present.state.load_factor()));
    if (is_corner)
      make_room_for_tangent(present.state);
    has_been_unstable = has_been_unstable || !present.inertia.is_stable();
    has_moved = true;
  }

} // namespace Tenon::internal
