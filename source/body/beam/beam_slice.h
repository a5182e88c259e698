#pragma once

#include "body/beam/beam.h"

namespace Tenon::internal
{
  struct Beam::Slice
  {
    /// The Green strains at the points of a cell of the section, six numbers each.
    VectorXd
    strains_at(const SectionMesh::Cell &cell) const
    {
      const SectionStrains &section = law->strains;
      MatrixXd strain_operator;
      section.strain_operator(cell, law->curvature, strain_operator);
      return strain_operator * section.cell_values(cell, elastic_strains, enhanced_parameters);
    }

    /// The vectors y_a at rest and their changes, with a column per mode.
    Eigen::Matrix3Xd position;
    Eigen::Matrix3Xd displacement;

    const SectionLaw *law = nullptr;
    BeamLaws::FreeState free;

    /// These are measured from the free strains.
    VectorXd beam_strains;
    VectorXd elastic_strains;
    VectorXd enhanced_parameters;
  };
} // namespace Tenon::internal
