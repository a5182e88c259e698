#include <tenon/base/exceptions.h>

#include "section/law/envelope_matrix.h"
#include "section/law/scalar_problems.h"
#include "section/law/section_matrix.h"

namespace Tenon::internal
{
  namespace
  {
    /// The matrix of one of the problems.
    struct ScalarMatrix
    {
      template <typename Add>
      void
      for_each_entry(const Add &add) const
      {
        std::vector<PatchGrid::Entry> entries;
        for (const PatchGrid &grid : grids)
        {
          if (is_laplace)
            grid.laplace_entries(entries);
          else
            grid.mass_entries(entries);
          for (const PatchGrid::Entry &entry : entries)
            add(entry);
        }
      }

      /// A spring on one node makes Laplace's matrix definite. Balanced loads do not stretch it.
      double
      factor_on_anchor() const
      {
        return is_laplace ? 2 : 1;
      }

      const std::vector<PatchGrid> &grids;
      bool is_laplace;
    };

    void
    require_definite(const bool is_definite)
    {
      if (!is_definite)
        throw StepFailure("the material of a section has lost its stiffness");
    }

    MatrixXd
    solve_in_envelope(const ScalarMatrix &given, const RowEnvelope &envelope, const MatrixXd &loads)
    {
      // Large aligned blocks that come and go leave gaps in the heap that are never filled. So the
      // memory is used again, unless it is too large to hold on to.
      thread_local EnvelopeMatrix kept;
      EnvelopeMatrix own;
      constexpr Index most_nodes_kept = 20000;
      EnvelopeMatrix &matrix = loads.rows() > most_nodes_kept ? own : kept;
      matrix.reinit(envelope);
      const std::vector<unsigned int> &places = envelope.places;
      given.for_each_entry(
        [&](const PatchGrid::Entry &entry)
        {
          const unsigned int i = std::max(places[entry.first_node], places[entry.second_node]);
          const unsigned int j = std::min(places[entry.first_node], places[entry.second_node]);
          matrix.tile(i / 4, j / 4).columns[j % 4][i % 4] += entry.value;
        });
      const unsigned int anchor = places[0];
      matrix.tile(anchor / 4, anchor / 4).columns[anchor % 4][anchor % 4] *=
        given.factor_on_anchor();
      for (Index i = loads.rows(); i < 4 * matrix.n_rows(); ++i)
        matrix.tile(i / 4, i / 4).columns[i % 4][i % 4] = 1;
      require_definite(matrix.factorize());

      thread_local std::vector<Tile> row;
      row.resize(matrix.n_rows());
      MatrixXd solutions(loads.rows(), loads.cols());
      for (Index first = 0; first < loads.cols(); first += 4)
      {
        const Index n = std::min<Index>(4, loads.cols() - first);
        clear_tiles(row);
        for (Index node = 0; node < loads.rows(); ++node)
          for (Index k = 0; k < n; ++k)
            row[places[node] / 4].columns[places[node] % 4][k] = loads(node, first + k);
        matrix.substitute_forward(row.data());
        matrix.substitute_backward(row.data());
        for (Index node = 0; node < loads.rows(); ++node)
          for (Index k = 0; k < n; ++k)
            solutions(node, first + k) = row[places[node] / 4].columns[places[node] % 4][k];
      }
      return solutions;
    }

    MatrixXd
    solve_sparse(const ScalarMatrix &given, const MatrixXd &loads)
    {
      std::vector<Eigen::Triplet<double>> triplets;
      given.for_each_entry(
        [&](const PatchGrid::Entry &entry)
        {
          triplets.emplace_back(std::max(entry.first_node, entry.second_node),
                                std::min(entry.first_node, entry.second_node), entry.value);
        });
      SparseCholesky::Matrix lower(loads.rows(), loads.rows());
      lower.setFromTriplets(triplets.begin(), triplets.end());
      triplets = {};
      lower.coeffRef(0, 0) *= given.factor_on_anchor();
      SparseCholesky cholesky;
      analyze_in_turn(cholesky, lower);
      require_definite(cholesky.factorize(lower));
      return cholesky.solve(loads);
    }

    MatrixXd
    solve_scalar(const SectionMesh &mesh, const ScalarMatrix &matrix, const MatrixXd &loads)
    {
      AssertDimension(loads.rows(), mesh.node_positions.size());
      const RowEnvelope envelope(mesh, 4);
      return envelope.is_narrow() ? solve_in_envelope(matrix, envelope, loads) :
                                    solve_sparse(matrix, loads);
    }
  } // namespace

  MatrixXd
  solve_projection(const SectionMesh &mesh,
                   const std::vector<PatchGrid> &grids,
                   const MatrixXd &loads)
  {
    return solve_scalar(mesh, {grids, false}, loads);
  }

  MatrixXd
  solve_laplace(const SectionMesh &mesh, const std::vector<PatchGrid> &grids, const MatrixXd &loads)
  {
    return solve_scalar(mesh, {grids, true}, loads);
  }
} // namespace Tenon::internal
