#pragma once

#include <tenon/section/section_mesh.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /// A quadrature of a section that is fine enough for stresses with kinks, as yielding gives them.
  struct SectionLattice
  {
    explicit SectionLattice(const SectionMesh &mesh);

    Index
    size() const
    {
      return length_of(places);
    }

    /// The points that are each other's mirror images about the centroid, in groups of up to four.
    std::vector<std::vector<Index>> mirror_groups() const;

    std::vector<SectionMesh::Place> places;
    std::vector<dealii::Point<2>> positions;
    std::vector<const SectionMesh::Region *> regions;
    std::vector<double> areas;

    /// The points of one element follow each other. These are the first of each, and then the
    /// number of all.
    std::vector<Index> first_points = {0};
  };
} // namespace Tenon::internal
