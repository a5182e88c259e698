#include <tenon/algebra/linear_solver.h>
#include <tenon/base/parameter_set.h>

#include "algebra/epetra_tools.h"
#include "algebra/matrix_entries.h"
#include "base/sparse_cholesky.h"

#include <numeric>
#include <utility>

namespace Tenon::internal
{
  class DirectSolver : public LinearSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      // Only one of the two keeps its factors.
      if (symmetric && was_definite && matrix.map.Comm().NumProc() == 1 &&
          matrix.map.NumMyElements() > 0)
      {
        mumps.reset();
        if (factorize_definite(matrix))
          return {0, 1};
      }
      definite.reset();
      if (!mumps)
        mumps = make_plugin<LinearSolver>("MUMPS");
      const Inertia inertia = mumps->factorize(matrix, symmetric);
      n_definite = inertia.is_stable() ? n_definite + 1 : 0;
      was_definite = n_definite >= 8;
      return inertia;
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      if (mumps)
        return mumps->solve(vector, transposed);
      auto values = VectorXd::Map(vector.Values(), vector.MyLength());
      values = definite->cholesky.solve(values);
    }

  private:
    struct Definite
    {
      MatrixEntries entries;
      SparseCholesky::Matrix lower;
      /// For each entry, its place in that.
      std::vector<int> places;
      SparseCholesky cholesky;
    };

    bool
    factorize_definite(const MatrixSum &matrix)
    {
      if (!definite)
        definite = std::make_unique<Definite>();
      auto &[entries, lower, places, cholesky] = *definite;
      const bool is_known = entries.copy_from(matrix, true);
      if (!is_known)
        find_pattern(matrix.map.NumMyElements());
      lower.coeffs().setZero();
      for (std::size_t k = 0; k < places.size(); ++k)
        lower.valuePtr()[places[k]] += entries.values[k];
      if (!is_known)
        cholesky.analyze(lower);
      return cholesky.factorize(lower);
    }

    void
    find_pattern(const int n)
    {
      // Two counting sorts, by row and then by column, leave each column's rows ascending.
      auto &[entries, lower, places, cholesky] = *definite;
      std::vector<int> order(entries.rows.size());
      std::iota(order.begin(), order.end(), 0);
      places.resize(order.size());
      for (const std::vector<int> *keys : {&entries.rows, &entries.columns})
      {
        std::vector<int> starts(n + 2);
        for (const int key : *keys)
          ++starts[key + 1];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (const int k : order)
          places[starts[(*keys)[k]]++] = k;
        order.swap(places);
      }

      lower.resize(n, n);
      lower.reserve(length_of(order));
      auto k = order.begin();
      for (int column = 0, count = 0; column < n; ++column)
      {
        lower.startVec(column);
        for (int last_row = 0; k != order.end() && entries.columns[*k] == column + 1; ++k)
        {
          if (std::exchange(last_row, entries.rows[*k]) != entries.rows[*k])
          {
            lower.insertBack(last_row - 1, column) = 0;
            ++count;
          }
          places[*k] = count - 1;
        }
      }
      lower.finalize();
    }

    std::unique_ptr<Definite> definite;
    std::shared_ptr<LinearSolver> mumps;
    bool was_definite = true;
    unsigned int n_definite = 0;
  };

  TENON_REGISTER_PLUGIN(
    LinearSolver,
    DirectSolver,
    "direct",
    "MUMPS, or the faster CHOLMOD while the matrix is positive definite and there is one rank.");
} // namespace Tenon::internal
