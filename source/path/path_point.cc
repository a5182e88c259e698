#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "path/path_point_implementation.h"

namespace Tenon
{
  void
  internal::refuse_other_meshes()
  {
    throw Error(
      "An analysis uses a point or a direction of other meshes than the present ones. Make "
      "it anew after each step, or carry it over with the result of Path::refine_for().");
  }

  void
  internal::require_fit(const Direction &direction, const Structure &structure)
  {
    if (dealii::Utilities::MPI::logical_or(
          direction.values.size() != structure.relevant_dofs.n_elements() ||
            direction.multipliers.size() != structure.owned_rows.n_elements(),
          structure.communicator))
      refuse_other_meshes();
  }

  std::shared_ptr<const internal::Structure>
  PathPoint::Implementation::structure() const
  {
    if (made_on.expired())
      internal::refuse_other_meshes();
    return made_on.lock();
  }

  PathPoint::PathPoint(Implementation given)
    : implementation(std::make_unique<Implementation>(std::move(given)))
  {
  }

  PathPoint::PathPoint(const PathPoint &other)
    : PathPoint(*other.implementation)
  {
  }

  PathPoint::PathPoint(PathPoint &&other) noexcept = default;

  PathPoint &
  PathPoint::operator=(PathPoint other) noexcept
  {
    implementation.swap(other.implementation);
    return *this;
  }

  PathPoint::~PathPoint() = default;

  double
  PathPoint::load_factor() const
  {
    return implementation->trial.state.load_factor();
  }

  void
  PathPoint::set_load_factor(const double load_factor)
  {
    implementation->trial.state.instant.load_factor = load_factor;
    implementation->is_solved = false;
    implementation->trial.factorization = 0;
  }

  const Inertia &
  PathPoint::inertia() const
  {
    return implementation->trial.outcome.inertia;
  }

  Direction
  PathPoint::motion() const
  {
    const internal::State &state = implementation->trial.state;
    return {state.values, state.multipliers, state.load_factor()};
  }

  PathPoint
  PathPoint::operator+(const Direction &step) const
  {
    const auto structure = implementation->structure();
    internal::require_fit(step, *structure);
    internal::State moved = implementation->trial.state;
    internal::collectively(structure->communicator, [&] { moved.advance(step); });
    return PathPoint({{std::move(moved), {}}, structure});
  }

  Direction
  PathPoint::operator-(const PathPoint &earlier) const
  {
    if (implementation->structure() != earlier.implementation->structure())
      internal::refuse_other_meshes();
    return implementation->trial.state - earlier.implementation->trial.state;
  }

  double
  PathPoint::largest_turn_since(const PathPoint &earlier) const
  {
    if (implementation->structure() != earlier.implementation->structure())
      internal::refuse_other_meshes();
    return implementation->trial.state.largest_turn_since(
      earlier.implementation->trial.state.joint_values());
  }

  MeshChange::MeshChange(Implementation given)
    : implementation(std::make_shared<Implementation>(std::move(given)))
  {
  }

  PathPoint
  MeshChange::operator()(const PathPoint &point) const
  {
    if (point.implementation->structure() != implementation->before.lock())
      internal::refuse_other_meshes();
    const internal::Trial &trial = point.implementation->trial;
    return PathPoint(
      {{implementation->transfer(trial.state), trial.outcome}, implementation->after});
  }

  Direction
  MeshChange::operator()(const Direction &direction) const
  {
    internal::require_fit(direction, *implementation->before.lock());
    return implementation->transfer(direction);
  }
} // namespace Tenon
