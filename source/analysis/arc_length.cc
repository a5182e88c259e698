#include <tenon/analysis/analysis.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "analysis/path_tracer.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Lets a PathTracer follow the path, and decides what happens at its critical points.
  class ArcLength : public Analysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add("Steps", n_steps,
             "No step changes the load factor by more than 1 over this, or a rotation by twice "
             "that. Steps are shorter where the path turns, and all are reported.")
        .at_least(1)
        .at_most(1e6);
      parameters
        .add("Limit points", most_limit_points,
             "Stop after passing this many. By default the path is followed to the load factor 1, "
             "or until the structure has collapsed by yielding.")
        .at_least(1);
      parameters
        .add("Switch at bifurcation", switch_at,
             "Leave the path at the bifurcation of this number, along its first mode.")
        .at_least(1);
      parameters
        .add("Most steps", most_steps,
             "The analysis fails after this many. By default 50 times Steps, and at least 500.")
        .at_least(1)
        .at_most(5e7);
    }

    void
    run(Path &path) const override
    {
      // A path that ends at a limit point need not come near the load factor 1.
      if (!most_limit_points && path.results().steps == 0)
        path.check_units();
      PathTracer tracer(path, 1. / n_steps);
      const auto keep = std::bind_front(&PathTracer::keep, &tracer);
      path.keep_in_checkpoints(keep);
      const auto count = [&](const CriticalPoint::Kind kind)
      {
        return static_cast<unsigned int>(
          std::ranges::count(path.results().critical_points, kind, &CriticalPoint::kind));
      };
      while (path.load_factor() < 1 &&
             !(most_limit_points && count(CriticalPoint::Kind::limit) >= *most_limit_points))
      {
        if (has_collapsed(path))
          break;
        if (path.results().steps >= most_steps.value_or(std::max(500U, 50 * n_steps)))
          throw AnalysisError(fmt::format("The path has not reached the load factor 1 in {} steps. "
                                          "Stop it with \"Limit points\", or raise \"Most steps\".",
                                          path.results().steps));

        std::optional<PathTracer::Step> next = next_step(path, tracer);
        if (!next)
          break;
        PathTracer::Step &step = *next;

        // The rest of a step is not kept, so no checkpoint may fall among its critical points.
        path.keep_in_checkpoints({});

        for (const PathTracer::Bracket &bracket : step.critical_points)
        {
          const bool switches =
            !bracket.is_limit() && switch_at == count(CriticalPoint::Kind::bifurcation) + 1;
          if (const std::optional<PathTracer::Point> elsewhere =
                pass(path, tracer, bracket, switches))
          {
            step.end = *elsewhere;
            break;
          }
        }
        tracer.move_to(step.end);
        path.keep_in_checkpoints(keep);
      }
      path.pause();

      if (path.load_factor() < 1 && has_yielded(path) &&
          (path.is_on_plateau() || is_past_peak(path)))
        path.log().print(path.declare_collapse());
      if (switch_at > count(CriticalPoint::Kind::bifurcation))
        path.log().warn(fmt::format("the path has no bifurcation number {} to switch at.",
                                    switch_at.value_or(0)));
    }

  private:
    static bool
    has_yielded(const Path &path)
    {
      const std::optional<Plasticity> &plasticity = path.results().plasticity;
      return plasticity && plasticity->first_yield;
    }

    static bool
    is_past_peak(const Path &path)
    {
      return path.load_factor() < path.results().largest_load_factor;
    }

    /// A yielded structure is followed a little beyond its peak, unless the user asks for more.
    bool
    has_collapsed(const Path &path) const
    {
      constexpr double last_share_of_peak = 0.9;
      return path.is_on_plateau() ||
             (!most_limit_points && has_yielded(path) &&
              path.load_factor() < last_share_of_peak * path.results().largest_load_factor);
    }

    /// There is none if the path cannot be followed further after the structure has collapsed.
    std::optional<PathTracer::Step>
    next_step(Path &path, PathTracer &tracer) const
    try
    {
      return tracer.next_step();
    }
    catch (const AnalysisError &)
    {
      if (most_limit_points || !has_yielded(path) || !is_past_peak(path))
        throw;
      return {};
    }

    /// Report a critical point. Returns where to go on, if that is another branch.
    static std::optional<PathTracer::Point>
    pass(Path &path, PathTracer &tracer, const PathTracer::Bracket &bracket, const bool switches)
    {
      const double before = bracket.before.state.load_factor();
      const double after = bracket.after.state.load_factor();
      const bool is_limit = bracket.is_limit();
      const double extreme =
        bracket.before.rises() ? std::max(before, after) : std::min(before, after);
      CriticalPoint point{is_limit ? CriticalPoint::Kind::limit : CriticalPoint::Kind::bifurcation,
                          is_limit ? extreme : (before + after) / 2,
                          path.results().steps + 1,
                          {}};
      if (tracer.is_at(bracket.before))
        --point.step;
      std::vector<Direction> modes = tracer.modes_at(bracket);
      for (Direction &mode : modes)
      {
        point.modes.push_back(path.results().modes.size());
        mode = path.add_mode(bracket.before.state, std::move(mode));
      }
      path.add_critical_point(point);
      if (!tracer.is_at(bracket.before))
        tracer.move_to(bracket.before);
      path.log().print(fmt::format(
        "      {} at the load factor {:.6g}{}", is_limit ? "Limit point" : "Bifurcation",
        point.load_factor, modes.size() > 1 ? fmt::format(", with {} modes", modes.size()) : ""));

      if (!bracket.can_yield &&
          PathTracer::Bracket::multiplicity(bracket.before, bracket.after) == 0)
        return tracer.rejoin(bracket);
      if (switches)
      {
        PathTracer::Point branch = tracer.branch_off(bracket, modes[0]);
        if (!branch.inertia.is_stable())
          path.log().warn(
            "the branch that was switched to is unstable. An Imperfection shows what a "
            "real structure does.");
        return branch;
      }
      if (!is_limit && bracket.before.inertia.is_stable())
        path.log().warn(fmt::format(
          "the path is unstable beyond the bifurcation at the load factor {:.4g}. A real structure "
          "would leave it; \"Switch at bifurcation\" or an Imperfection shows how.",
          point.load_factor));
      return {};
    }

    unsigned int n_steps = 10;
    std::optional<unsigned int> most_limit_points;
    std::optional<unsigned int> switch_at;
    std::optional<unsigned int> most_steps;
  };

  TENON_REGISTER_PLUGIN(Analysis,
                        ArcLength,
                        "arc length",
                        "Follows the path through snap-through and snap-back, and lists its limit "
                        "points and bifurcations with their modes.");
} // namespace Tenon::internal
