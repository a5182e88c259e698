// The steps of a PathTracer around corners at which friction switches and the path turns back.

#include "analysis/path_tracer.h"

namespace Tenon::internal
{
  std::optional<PathTracer::Step>
  PathTracer::turn_back()
  {
    const Direction ahead =
      length / std::sqrt(dot(present.tangent, present.tangent)) * present.tangent;
    std::optional<Point> end = beyond_slipping(ahead);
    if (!end)
      end = beyond_sticking(ahead);
    if (!end || refine_for(*end))
      return {};
    Step step{{}, std::move(*end)};
    if (differ(present, step.end))
      step.critical_points.push_back({present, step.end, traits.can_yield});
    return step;
  }

  std::optional<PathTracer::Point>
  PathTracer::beyond_slipping(const Direction &ahead)
  try
  {
    // Friction switches its equations as a guess passes its limit, so the tangent there is that of
    // the new branch. Along a path, the load factor turns back where the determinant changes sign.
    PathPoint past = present.state + ahead;
    path.factorize(past);
    Direction onward = path.rate(past);
    const bool turns = past.inertia().determinant_sign != present.inertia.determinant_sign;
    onward = (turns == present.rises() ? -2 : 2) * length / std::sqrt(dot(onward, onward)) * onward;
    if (std::optional<Point> end = solve_on_other_branch(past + onward, &onward))
      return end;

    // Where two parts start to slip at once, the sign changes twice.
    return solve_on_other_branch(past + -1 * onward, &onward);
  }
  catch (const StepFailure &)
  {
    return {};
  }

  std::optional<PathTracer::Point>
  PathTracer::beyond_sticking(const Direction &ahead)
  {
    // A loaded slide that snaps back stands still while its friction turns over, which the load
    // alone pays for. A step back makes the friction stick, and it stays so on the way forward.
    for (const double sense : {1, -1})
    {
      PathPoint guess = present.state + -1 * ahead + 3 * ahead;
      guess.set_load_factor(present.state.load_factor() +
                            sense * present.tangent.load_factor * length * load_size);
      if (std::optional<Point> end = solve_on_other_branch(std::move(guess), nullptr);
          end && path.dot(end->state - present.state, ahead) > 0)
        return end;
    }
    return {};
  }

  std::optional<PathTracer::Point>
  PathTracer::solve_on_other_branch(PathPoint guess, const Direction *normal)
  {
    try
    {
      Point end = solve(present.state, std::move(guess), normal);
      const Direction chord = end.state - present.state;
      if (std::sin(angle_between(end.tangent, present.tangent)) > shortest_smooth_step &&
          std::sqrt(dot(chord, chord)) < shortest_smooth_step &&
          end.state.load_factor() <= path.next_stop(present.state.load_factor()))
        return end;
    }
    catch (const StepFailure &)
    {
      path.count_cut();
    }
    return {};
  }

} // namespace Tenon::internal
