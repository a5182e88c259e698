#include <tenon/algebra/linear_solver.h>
#include <tenon/base/parameter_set.h>

#include "algebra/bordered_solver.h"
#include "algebra/epetra_tools.h"
#include "algebra/solvers/substructures.h"

namespace Tenon::internal
{
  /// The default solver. It tries the fast Substructures on a symmetric matrix, and falls back on
  /// MUMPS if that fails, as it does once the matrix is no longer positive definite.
  class DirectSolver : public LinearSolver, public BorderedSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      return factorize_bordered(matrix, symmetric, {});
    }

    Inertia
    factorize_bordered(const MatrixSum &matrix, const bool symmetric, const Border &border) override
    {
      // To save memory, only one of the two solvers exists at a time.
      if (symmetric && was_definite)
      {
        mumps.reset();
        if (!substructures)
          substructures = std::make_unique<Substructures>();
        if (const std::optional<Inertia> inertia = substructures->factorize(matrix, border.rows))
          return border.without_constraints(*inertia);
        n_definite = 0;
      }
      substructures.reset();
      if (!mumps)
        mumps = make_plugin<LinearSolver>("MUMPS");
      const Inertia inertia = border.without_constraints(mumps->factorize(matrix, symmetric));
      n_definite = inertia.is_stable() ? n_definite + 1 : 0;
      was_definite = n_definite >= n_definite_to_switch_back;
      return inertia;
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      if (mumps)
        mumps->solve(vector, transposed);
      else
        substructures->solve({vector.Values(), static_cast<std::size_t>(vector.MyLength())});
    }

  private:
    /// Each switch between the solvers repeats the analysis of the pattern, so Substructures gets
    /// another try only after MUMPS has found this many stable matrices in a row.
    static constexpr unsigned int n_definite_to_switch_back = 8;

    std::unique_ptr<Substructures> substructures;
    std::shared_ptr<LinearSolver> mumps;
    bool was_definite = true;
    unsigned int n_definite = 0;
  };

  TENON_REGISTER_PLUGIN(LinearSolver,
                        DirectSolver,
                        "direct",
                        "MUMPS, or a faster Cholesky factorization on each rank while the matrix "
                        "is positive definite.");
} // namespace Tenon::internal
