#include <tenon/algebra/linear_solver.h>
#include <tenon/base/parameter_set.h>

#include "algebra/condition_number.h"
#include "algebra/epetra_tools.h"

#include <deal.II/base/mpi.h>

namespace Tenon::internal
{
  namespace
  {
    /**
     * Estimate the 1-norm of an operator A by Hager's method, which maximizes |A x| over the
     * vectors with |x| = 1. The maximum lies at a unit vector, and the gradient A^T sign(A x) tells
     * which one to try next. LAPACK's dlacn2 does the same, but needs whole vectors on one rank.
     */
    double
    estimate_norm(const Epetra_Map &map,
                  const std::function<void(Epetra_Vector &, bool transposed)> &apply_in_place)
    {
      Epetra_Vector x(map);
      x.PutScalar(1. / x.GlobalLength());
      double estimate = 0;
      constexpr int most_iterations = 5;
      for (int iteration = 0; iteration < most_iterations; ++iteration)
      {
        apply_in_place(x, false);
        double norm = 0;
        x.Norm1(&norm);
        if (norm <= estimate)
          break;
        estimate = norm;

        // Move to the unit vector along which the norm grows fastest.
        for (int i = 0; i < x.MyLength(); ++i)
          x[i] = std::copysign(1., x[i]);
        apply_in_place(x, true);
        double largest = 0;
        x.NormInf(&largest);
        int best = -1;
        for (int i = 0; i < x.MyLength(); ++i)
          if (std::abs(x[i]) == largest)
            best = map.GID(i);
        best = dealii::Utilities::MPI::max(best, communicator_of(map));
        for (int i = 0; i < x.MyLength(); ++i)
          x[i] = map.GID(i) == best ? 1 : 0;
      }
      return estimate;
    }
  } // namespace

  double
  estimate_condition_number(const MatrixSum &matrix, const bool symmetric)
  {
    if (matrix.map.NumGlobalElements() == 0)
      return 1;
    const auto solver = make_plugin<LinearSolver>("MUMPS");
    solver->factorize(matrix, symmetric);
    const double norm = estimate_norm(matrix.map, [&](Epetra_Vector &x, const bool transposed)
                                      { x = matrix.apply(x, transposed); });
    return norm * estimate_norm(matrix.map, [&](Epetra_Vector &x, const bool transposed)
                                { solver->solve(x, transposed); });
  }
} // namespace Tenon::internal
