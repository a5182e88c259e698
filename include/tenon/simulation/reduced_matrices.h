#pragma once

#include <tenon/simulation/simulation.h>

namespace Tenon
{
  /// A sparse matrix in the form of compressed rows.
  struct CompressedRows
  {
    int n_columns = 0;

    /// Where the entries of each row start, followed by the number of all entries.
    std::vector<int> row_starts;
    std::vector<int> columns;
    std::vector<double> values;
  };

  /// The matrices of a structure on a basis Z of the null space of its constraints, supports
  /// included. No member is condensed. Later versions may add to the end of the record.
  struct ReducedMatrices
  {
    /// Z^T K Z, with the tangent K.
    CompressedRows stiffness;

    /// Z^T M Z, with the consistent mass M.
    CompressedRows mass;

    /// The rows of Z for ux, uy, uz, rx, ry and rz of each joint in turn.
    CompressedRows joint_motions;
  };

  /// Return the matrices at the last converged state, on the meshes that it has. Throws an
  /// InputError if the simulation is spread over several ranks, or is one in time.
  ReducedMatrices reduced_matrices(const Simulation &simulation);
} // namespace Tenon
