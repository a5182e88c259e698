#include <tenon/algebra/linear_solver.h>
#include <tenon/base/parameter_set.h>

#include "algebra/condition_number.h"
#include "algebra/epetra_tools.h"

#include <deal.II/base/mpi.h>

namespace Tenon::internal
{
  // Hager's method. LAPACK's dlacn2 does the same, but needs whole vectors on one rank.
  double
  estimate_condition_number(const Epetra_CrsMatrix &matrix, const bool symmetric)
  {
    if (matrix.NumGlobalRows() == 0)
      return 1;
    const auto solver = make_plugin<LinearSolver>("MUMPS");
    solver->factorize(matrix, symmetric);

    Epetra_Vector x(matrix.RowMap());
    x.PutScalar(1. / x.GlobalLength());
    double inverse_norm = 0;
    constexpr int most_iterations = 5;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      solver->solve(x, false);
      double norm = 0;
      x.Norm1(&norm);
      if (norm <= inverse_norm)
        break;
      inverse_norm = norm;

      // Move to the unit vector along which the norm grows fastest.
      for (int i = 0; i < x.MyLength(); ++i)
        x[i] = std::copysign(1., x[i]);
      solver->solve(x, true);
      double largest = 0;
      x.NormInf(&largest);
      int best = -1;
      for (int i = 0; i < x.MyLength(); ++i)
        if (std::abs(x[i]) == largest)
          best = x.Map().GID(i);
      best = dealii::Utilities::MPI::max(best, communicator_of(x.Map()));
      for (int i = 0; i < x.MyLength(); ++i)
        x[i] = x.Map().GID(i) == best ? 1 : 0;
    }
    return matrix.NormOne() * inverse_norm;
  }
} // namespace Tenon::internal
