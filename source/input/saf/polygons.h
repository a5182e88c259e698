#pragma once

#include "input/saf/materials.h"
#include "input/saf/outline.h"

namespace Tenon::internal::saf
{
  /// A row of CompositeShapeDef: polygons with their openings and materials.
  class Polygons
  {
  public:
    /// The @p common material is that of a polygon which names none.
    Polygons(const Row &row,
             const SectionAxes &axes,
             const Named<Substance> &materials,
             Substance &common);

    Measures measures() const;

    /// Return the material of each polygon.
    std::vector<Substance *> materials() const;

    /// Set the Shape of a subsection Section, with its parts and their materials.
    void write(Subsection &section) const;

  private:
    using Ring = std::vector<Point2>;

    struct Part
    {
      std::string name;
      Substance *material;
      Ring ring;
      std::vector<Ring> holes = {};
    };

    Location location;
    std::vector<Part> parts;
  };
} // namespace Tenon::internal::saf
