#pragma once

#include <tenon/section/section_mesh.h>

namespace Tenon::internal
{
  /// The direction of the walls of a section: that of the nearest point of its outer outline.
  class Winding
  {
  public:
    /// Needs the mesh's patches, their nodes and its outline.
    explicit Winding(const SectionMesh &mesh);

    /// A unit vector, counter-clockwise around the section.
    dealii::Tensor<1, 2> direction_at(const dealii::Point<2> &point) const;

  private:
    struct Segment
    {
      std::array<dealii::Point<2>, 2> ends;
      std::array<dealii::Tensor<1, 2>, 2> tangents;
    };

    std::vector<Segment> segments;
  };
} // namespace Tenon::internal
