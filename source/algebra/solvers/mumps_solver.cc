#include "algebra/bordered_solver.h"
#include "algebra/epetra_tools.h"
#include "algebra/solvers/mumps.h"

namespace Tenon::internal
{
  /// MUMPS as a LinearSolver.
  class MumpsSolver : public LinearSolver, public BorderedSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      const bool is_pattern_known = entries.copy_from(matrix, symmetric);
      return mumps.factorize(entries, is_pattern_known, symmetric);
    }

    Inertia
    factorize_bordered(const MatrixSum &matrix, const bool symmetric, const Border &border) override
    {
      return border.without_constraints(factorize(matrix, symmetric));
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      mumps.solve_distributed({vector.Values(), static_cast<std::size_t>(vector.MyLength())},
                              entries, transposed);
    }

  private:
    MatrixEntries entries;
    Mumps mumps;
  };

  TENON_REGISTER_PLUGIN(LinearSolver,
                        MumpsSolver,
                        "MUMPS",
                        "A distributed direct solver: symmetric indefinite with a count of "
                        "negative pivots, or LU with the sign of the determinant.");
} // namespace Tenon::internal
