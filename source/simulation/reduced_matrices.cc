#include <tenon/base/exceptions.h>
#include <tenon/simulation/reduced_matrices.h>

#include "algebra/epetra_tools.h"
#include "algebra/null_space.h"
#include "path/path_context.h"

#include <Eigen/SparseCore>

namespace Tenon
{
  namespace
  {
    using SparseByRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

    /// The entries of a matrix that one rank holds, within a square of the given @p size.
    SparseByRows
    as_sparse(const Epetra_CrsMatrix &matrix, const int size)
    {
      std::vector<Eigen::Triplet<double>> entries;
      for (int i = 0; i < matrix.NumMyRows(); ++i)
      {
        const internal::RowView row(matrix, i);
        for (std::size_t k = 0; k < row.columns.size(); ++k)
          if (row.values[k] != 0)
            entries.emplace_back(matrix.GRID(i), matrix.GCID(row.columns[k]), row.values[k]);
      }
      SparseByRows sparse(size, size);
      sparse.setFromTriplets(entries.begin(), entries.end());
      return sparse;
    }

    SparseByRows
    basis_of(const internal::Assembler &system, const internal::Structure &structure)
    {
      const Epetra_CrsMatrix &G = system.G.trilinos_matrix();
      Epetra_Vector signed_scales(G.DomainMap());
      const int n = signed_scales.MyLength();
      for (int i = 0; i < n; ++i)
        signed_scales[i] = (system.layout.shared_dofs.is_element(i) ? -1 : 1) *
                           structure.scales[system.layout.owned_places[i]];
      const internal::NullSpace null_space(G, signed_scales, true);

      const Epetra_Map &kept = null_space.kept();
      std::vector<Eigen::Triplet<double>> ones;
      ones.reserve(kept.NumMyElements());
      for (int k = 0; k < kept.NumMyElements(); ++k)
        ones.emplace_back(kept.GID(k), k, 1);
      SparseByRows Z(n, kept.NumMyElements());
      Z.setFromTriplets(ones.begin(), ones.end());
      const auto [of_leaves, of_core] = null_space.dependences();
      for (const Epetra_CrsMatrix *W : {of_core, of_leaves})
        if (W != nullptr)
          Z += SparseByRows(as_sparse(*W, n) * Z);
      return Z;
    }

    CompressedRows
    compressed(SparseByRows matrix)
    {
      matrix.prune(0.);
      const Eigen::Index n = matrix.nonZeros();
      return {static_cast<int>(matrix.cols()),
              {matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.rows() + 1},
              {matrix.innerIndexPtr(), matrix.innerIndexPtr() + n},
              {matrix.valuePtr(), matrix.valuePtr() + n}};
    }
  } // namespace

  ReducedMatrices
  reduced_matrices(const Simulation &simulation)
  {
    if (dealii::Utilities::MPI::n_mpi_processes(simulation.communicator()) > 1)
      throw InputError("The reduced matrices need a simulation on one rank.");
    if (simulation.model().is_empty())
      throw InputError("The model has no joints and no solids, and so no matrices.");
    const internal::EquilibriumPath &path = internal::context_of(simulation).path;
    internal::State state = path.state();
    if (state.instant.time)
      throw InputError("The reduced matrices belong to a state of equilibrium, which a dynamic "
                       "analysis does not end in. Choose a static one.");

    internal::Assembler system(path.structure(), false, path.newton().system.load_set());
    const auto tangent_with = [&](const double factor_on_mass)
    {
      state.instant.acceleration_factor = factor_on_mass;
      system.assemble(state);
      return as_sparse(system.K.trilinos_matrix(), static_cast<int>(system.K.m()));
    };

    // Beside so large a multiple of the mass, the stiffness costs that no digits.
    constexpr double overwhelming = 0x1p300;
    const SparseByRows K = tangent_with(0);
    const SparseByRows Z = basis_of(system, path.structure());
    const SparseByRows M = (tangent_with(overwhelming) - K) / overwhelming;
    const SparseByRows Zt = Z.transpose();
    const auto reduced = [&](const SparseByRows &A)
    { return compressed(Zt * SparseByRows(A * Z)); };
    return {reduced(K), reduced(M),
            compressed(Z.topRows(6 * std::ssize(simulation.model().joints)))};
  }
} // namespace Tenon
