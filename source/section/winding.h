#pragma once

#include <tenon/section/section_mesh.h>

namespace Tenon::internal
{
  /// Gives the direction of the wall at any point of a section, for fibres that are wound around
  /// it. That is the direction of the outer outline at its nearest point.
  class Winding
  {
  public:
    /// Needs the mesh's patches, their nodes and its outline.
    explicit Winding(const SectionMesh &mesh);

    /// A unit vector, counter-clockwise around the section.
    dealii::Tensor<1, 2> direction_at(const dealii::Point<2> &point) const;

  private:
    /// A straight piece of the outer outline, with the true unit tangents at its ends.
    struct Segment
    {
      std::array<dealii::Point<2>, 2> ends;
      std::array<dealii::Tensor<1, 2>, 2> tangents;
    };

    std::vector<Segment> segments;
  };
} // namespace Tenon::internal
