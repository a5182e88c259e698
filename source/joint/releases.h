#pragma once

#include <tenon/base/schedule.h>

#include <optional>

namespace Tenon
{
  class ParameterSet;
} // namespace Tenon

namespace Tenon::internal
{

  /**
   * How the far side of a link or a tie may move against its joint, and what resists that.
   * Components are in the order u1, u2, u3, r1, r2, r3.
   */
  struct Releases
  {
    void declare_parameters(ParameterSet &parameters);

    /// Throws a ValueError if something acts on a component that is not released.
    void check() const;

    std::array<bool, 6> released = {};
    std::array<std::optional<double>, 6> stiffness = {};
    std::array<std::optional<Schedule>, 6> motion = {};

    /// A component slips at slip_force plus friction times the force across the unreleased slides.
    std::array<std::optional<double>, 6> friction = {};
    std::array<std::optional<double>, 6> slip_force = {};

    /// Global directions 1 and 2 at rest. If empty, those of the section, or x and y for a tie.
    std::vector<Vector3> axes = {};
  };

} // namespace Tenon::internal
