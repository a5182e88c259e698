#pragma once

namespace Tenon
{
  /// A plane of two global directions.
  enum class Plane
  {
    yz,
    xz,
    xy
  };

  /// The global direction that is normal to a plane, from 0 for x to 2 for z.
  constexpr unsigned int
  normal_of(const Plane plane)
  {
    return static_cast<unsigned int>(plane);
  }

  /// Whether a component, from 0 for ux to 5 for rz, is a motion out of a plane.
  constexpr bool
  leaves(const Plane plane, const unsigned int component)
  {
    return (component % 3 == normal_of(plane)) == (component < 3);
  }
} // namespace Tenon
