#pragma once

#include <tenon/base/plane.h>
#include <tenon/base/schedule.h>

#include "joint/gapped.h"

#include <optional>

namespace Tenon
{
  class ParameterSet;
} // namespace Tenon

namespace Tenon::internal
{

  /**
   * How the far side of a link or a tie may move against its joint, and what resists that.
   * Components are in the order u1, u2, u3, r1, r2, r3. A link that slides has s besides.
   */
  struct Releases
  {
    /// The index of s, the travel along the member.
    static constexpr unsigned int along = 6;

    /// The least and the largest motion that stops allow a component.
    struct Travel
    {
      std::array<std::optional<double>, 2> bounds;
    };

    void declare_parameters(ParameterSet &parameters);

    /// Throw a ValueError if the keys do not fit together, as with a spring on a component that is
    /// not released.
    void check() const;

    /// The release axes at rest as rows. They are those of @p frame, unless the releases have their
    /// own.
    Matrix3 directions(const Matrix3 &frame) const;

    /// The releases that remain in a plane, if there is one. Throws a ValueError if none does, if
    /// an axis is skew to the plane, or if a motion out of it is prescribed.
    Releases within(const std::optional<Plane> &plane, const Matrix3 &frame) const;

    /// The bound at which a stop pushes a component in the direction of @p sign.
    std::optional<double> stop_at(unsigned int component, int sign) const;

    /// A gap for each bound of a component's stops.
    std::vector<Gapped::Gap> gaps_of(unsigned int component) const;

    /// The same for u1 to r3 in turn.
    std::vector<Gapped::Gap> gaps() const;

    std::array<bool, 6> released = {};
    bool slides = false;
    std::array<std::optional<double>, 7> stiffness = {};
    std::array<std::optional<double>, 7> damping = {};
    std::array<std::optional<Schedule>, 7> motion = {};
    std::array<std::optional<Travel>, 7> stops = {};

    /// A component slips once its force reaches slip_force + friction * |N|, where N is the force
    /// on the slides that are not released.
    std::array<std::optional<double>, 7> friction = {};
    std::array<std::optional<double>, 7> slip_force = {};

    /// The release axes 1 and 2 at rest, as global vectors. If there are none, a link takes the
    /// directions of its section, and a tie takes x and y.
    std::vector<Vector3> axes = {};
  };

} // namespace Tenon::internal
