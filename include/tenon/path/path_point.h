#pragma once

#include <tenon/algebra/linear_solver.h>
#include <tenon/structure/direction.h>

#include <memory>

namespace Tenon
{
  /**
   * A state of the structure: one of equilibrium, or a guess at one. A Path makes it, and it
   * belongs to the meshes that the path had then. Calls that take another point or a direction are
   * collective, and throw an Error if the meshes differ.
   */
  class PathPoint
  {
  public:
    PathPoint(const PathPoint &other);
    PathPoint(PathPoint &&other) noexcept;
    PathPoint &operator=(PathPoint other) noexcept;
    ~PathPoint();

    double load_factor() const;

    /// Change the load factor, and leave the structure as it is.
    void set_load_factor(double load_factor);

    /// That of the tangent, as Path::solve() or Path::factorize() has last found it for this point.
    const Inertia &inertia() const;

    /// The change from the state at rest.
    Direction motion() const;

    /// The point that lies a step away. Throws a StepFailure if a body cannot follow.
    PathPoint operator+(const Direction &step) const;
    Direction operator-(const PathPoint &earlier) const;

    /// The largest angle through which any joint has turned since an earlier point.
    double largest_turn_since(const PathPoint &earlier) const;

  private:
    friend class Path;
    friend class MeshChange;
    struct Implementation;

    explicit PathPoint(Implementation given);

    std::unique_ptr<Implementation> implementation;
  };

  /// Carries points and directions over from the meshes that a Path had to those that it has now.
  class MeshChange
  {
  public:
    PathPoint operator()(const PathPoint &point) const;
    Direction operator()(const Direction &direction) const;

  private:
    friend class Path;
    struct Implementation;

    explicit MeshChange(Implementation given);

    std::shared_ptr<const Implementation> implementation;
  };
} // namespace Tenon
