#pragma once

#include <tenon/base/rotation.h>

#include <optional>

namespace Tenon::internal
{
  /**
   * A rotation at one state, or the mean of its matrices at the two ends of a step in time.
   *
   * Over a step, a vector v of the frame changes by exactly c x mean(v), where c is the Cayley
   * vector of the step's turn. So the derivatives of an equation that is linear in each frame,
   * taken with the means, give its exact change. Its forces then do no work, and balance each
   * other.
   */
  struct MeanRotation
  {
    Vector3
    change_of(const Vector3 &v) const
    {
      return start ? (start->change_of(v) + end.change_of(v)) / 2 : end.change_of(v);
    }

    Vector3
    operator()(const Vector3 &v) const
    {
      return v + change_of(v);
    }

    /// The turn over the step.
    Rotation
    turn() const
    {
      return start ? end * start->inverse() : Rotation();
    }

    /// The change of a vector of the frame over the step.
    Vector3
    swing_of(const Vector3 &v) const
    {
      return start ? end.change_of(v) - start->change_of(v) : Vector3();
    }

    Rotation end;
    std::optional<Rotation> start = {};
  };
} // namespace Tenon::internal
