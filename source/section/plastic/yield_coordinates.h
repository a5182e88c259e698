#pragma once

#include "section/law/section_law.h"

namespace Tenon::internal
{
  /**
   * The part of a classical beam's strains e that the material feels, in coordinates g in which its
   * elastic energy per length is |g|^2 / 2.
   *
   * The first coordinates are the stretch, the two curvatures and the rates of warping, followed by
   * those that shear the section. These are the primary ones. The others are of second order, such
   * as the stretch of a twisted member's outer fibres. Strains that the beam is denied have none.
   */
  class YieldCoordinates
  {
  public:
    /// The @p law must be one of SectionLaws::classical_at(). The coordinates of second order are
    /// those of the @p pattern, unless that is null.
    YieldCoordinates(const SectionLaw &law,
                     const LawRestraints &restraints,
                     const YieldCoordinates *pattern);

    Index
    size() const
    {
      return from_strains.rows();
    }

    /// The strain of a FibreMaterial at each place for a unit of each coordinate, three rows per
    /// place.
    MatrixXd fibre_strains(const std::vector<SectionMesh::Place> &places) const;

    const SectionLaw &law;

    /// The matrix from e to g, and the beam strains for a unit of each coordinate.
    MatrixXd from_strains;
    MatrixXd to_strains;

    /// BeamStrains::spread() of the transpose of the first.
    MatrixXd spread;

    /// How many coordinates are axial and primary, and how many are primary.
    Index n_axial = 0;
    Index n_primary = 0;

  private:
    /// The beam strains from which the coordinates of second order come.
    std::vector<Index> secondary;

    /// The elastic strains and the enhanced parameters for a unit of each coordinate.
    MatrixXd elastic_strains;
    MatrixXd parameters;
  };
} // namespace Tenon::internal
