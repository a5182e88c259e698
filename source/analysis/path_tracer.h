#pragma once

#include <tenon/path/path.h>

namespace Tenon::internal
{
  /**
   * Steps along a path of equilibrium by arc length, and finds its critical points. Calls are
   * collective.
   *
   * A step goes a length along the tangent, and is then solved in the plane normal to that. The
   * length s of a change (dx, dl) is given by s^2 = |dx|^2 / X^2 + dl^2 / L^2, where X and L are
   * the largest sizes that the displacements and the load factor have had so far.
   */
  class PathTracer
  {
  public:
    /// A converged state with its change per load factor, which points in the sense of travel.
    struct Point
    {
      bool rises() const;

      PathPoint state;
      Direction tangent;

      /// That of the path ahead, which is the state's own unless friction slips at once.
      Inertia inertia;
    };

    /// Two points close together, with a critical point between them.
    struct Bracket
    {
      /// How many eigenvalues change their sign. None if the path meets another from the side.
      static unsigned int multiplicity(const Point &first, const Point &second);

      bool is_limit() const;

      Point before;
      Point after;

      /// Where fibres start and stop to flow, the tangent jumps, and its pivots do not tell a limit
      /// point.
      bool can_yield;
    };

    struct Step
    {
      std::vector<Bracket> critical_points;
      Point end;
    };

    /// No step changes the load factor by more than @p resolution, or a scaled unknown by twice
    /// that.
    PathTracer(Path &path, double resolution);

    /// Step on from the last point that was moved to. Throws an AnalysisError if no step succeeds.
    Step next_step();

    /// Whether a point is the last that was moved to. A corner may turn the path right there.
    bool is_at(const Point &point) const;

    /// Accept the point into the path and report it.
    void move_to(const Point &point);

    /// The directions in which the tangent is singular.
    std::vector<Direction> modes_at(const Bracket &bracket);

    /// A point on the branch that leaves along a mode.
    Point branch_off(const Bracket &bracket, const Direction &mode);

    /// A point on the path that the present one meets from the side, if one is found.
    std::optional<Point> rejoin(const Bracket &bracket);

    void keep(Checkpoint &checkpoint);

  private:
    /// The angle between a step's chord and the tangents at its ends tells how much the path turns.
    /// Steps are sized for the first angle, and are taken again if they exceed the second.
    static constexpr double wanted_angle = 0.1;
    static constexpr double largest_angle = 0.25;

    /// A step this short is taken however much the path turns, as it does where friction slips.
    static constexpr double shortest_smooth_step = 1e-3;

    void find_tangent_beyond_start();

    /// Whether the path may have corners that no schedule announces.
    bool
    has_corners() const
    {
      return traits.is_path_dependent || traits.has_one_way_parts;
    }

    /// The length up to which a step is taken however much the path turns.
    double corner_step() const;

    /// Whether a critical point lies between two points.
    bool differ(const Point &a, const Point &b) const;

    /// Where loads start to act, the displacements so far are no measure for the next ones.
    /// @p factorized is the present point, or one next to it.
    void make_room_for_tangent(const PathPoint &factorized);

    /// The scalar product that gives the arc length.
    double dot(const Direction &a, const Direction &b) const;
    double angle_between(const Direction &a, const Direction &b) const;
    double size_of(const Direction &direction) const;

    /// Solve from a guess, in the plane normal to a direction, or else at the guess's load factor.
    Point solve(const PathPoint &from, PathPoint guess, const Direction *normal);

    /// Try a step of the present length. Returns nothing if it should be shorter.
    std::optional<Step> attempt();

    /// Solve for a step along the tangent that changes the load factor by about this much. It ends
    /// earlier where friction lets go.
    Point solve_ahead(double load_step, const Direction *normal);

    /// Try a step around a corner at which friction switches and the path turns back.
    std::optional<Step> turn_back();

    /// Points just beyond such a corner, where friction starts or stops to slip, if they are found.
    /// @p ahead is a step along the tangent, past the corner.
    std::optional<Point> beyond_slipping(const Direction &ahead);
    std::optional<Point> beyond_sticking(const Direction &ahead);

    /// The same as solve() from the present point, but only a point on another branch counts.
    std::optional<Point> solve_on_other_branch(PathPoint guess, const Direction *normal);

    /// Refine the meshes that are too coarse for a point. If any are, the step must be taken again.
    bool refine_for(Point &point);

    /// Halve a bracket again and again, until each critical point in it has a close one of its own.
    void locate(Bracket bracket, unsigned int depth, std::vector<Bracket> &found);

    Path &path;
    Path::Traits traits;
    double resolution;
    Point present;

    /// X, L and the length of the next step.
    double displacement_size = 0;
    double load_size = 0;
    double length = 1;

    bool has_moved = false;

    /// Whether a point that was moved to, or a critical point before it, has been unstable.
    bool has_been_unstable = false;

    /// Whether the next attempt fixes the load factor instead of the arc length, or the
    /// displacement.
    bool by_load = false;
    bool by_displacement = false;
  };
} // namespace Tenon::internal
