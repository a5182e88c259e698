#include <tenon/algebra/linear_solver.h>
#include <tenon/base/parameter_set.h>

#include "algebra/epetra_tools.h"
#include "algebra/substructures.h"

namespace Tenon::internal
{
  class DirectSolver : public LinearSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      // Only one of the two keeps its factors.
      if (symmetric && was_definite)
      {
        mumps.reset();
        if (!substructures)
          substructures = std::make_unique<Substructures>();
        if (const std::optional<Inertia> inertia = substructures->factorize(matrix))
          return *inertia;
      }
      substructures.reset();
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
        mumps->solve(vector, transposed);
      else
        substructures->solve({vector.Values(), static_cast<std::size_t>(vector.MyLength())});
    }

  private:
    std::unique_ptr<Substructures> substructures;
    std::shared_ptr<LinearSolver> mumps;
    bool was_definite = true;
    unsigned int n_definite = 0;
  };

  TENON_REGISTER_PLUGIN(
    LinearSolver,
    DirectSolver,
    "direct",
    "MUMPS, or the faster CHOLMOD on each rank while the matrix is positive definite.");
} // namespace Tenon::internal
