#pragma once

#include "section/law/section_strains.h"

namespace Tenon::internal
{
  class SectionLaw;

  /// Gives the von Mises stress of a straight member with a linear law, at small strains, at the
  /// points where its largest value is looked for.
  struct ProbeTable
  {
    /// Some components of the stress deviator. Each is the features times a mix times the strains.
    struct Block
    {
      /// A row for each probe.
      MatrixXd features;
      std::vector<MatrixXd> mixes;
    };

    /// The squared stress at each probe, for each column of elastic strains.
    MatrixXd squares(const MatrixXd &elastic_strains) const;

    /// The matrix from the elastic strains to the five components at each probe in turn.
    MatrixXd deviators() const;

    std::size_t n_numbers() const;

    std::vector<Block> blocks;
    std::vector<dealii::Point<2>> positions;
    std::vector<double> axial_moduli;
  };

  /// The probes divide each side of a cell into this many parts.
  unsigned int n_probe_intervals(const SectionMesh &mesh);

  /// The squares of these five combinations of the stresses sum to that of the von Mises stress.
  Eigen::Matrix<double, 5, 6> deviator_components();

  /// The table for any linear law, at the points of the given cells.
  ProbeTable tabulate_probes(const SectionLaw &law, const std::vector<SectionMesh::Cell> &probes);
} // namespace Tenon::internal
