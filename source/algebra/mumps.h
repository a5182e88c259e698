#pragma once

#include <tenon/algebra/linear_solver.h>

#include "algebra/matrix_entries.h"

#include <span>

namespace Tenon::internal
{
  /// MUMPS, called directly because its Amesos wrapper gives no inertia. Calls are collective.
  class Mumps
  {
  public:
    Mumps();
    ~Mumps();

    /// The entries must live until the last solve. Throws a StepFailure if the matrix is singular.
    Inertia factorize(MatrixEntries &entries, bool is_pattern_known, bool symmetric);

    /// The first rank gives the whole right-hand side, and gets the solution in its place.
    void solve(std::span<double> whole, bool transposed);

  private:
    class Instance;

    void analyze(MatrixEntries &entries, bool symmetric);

    std::unique_ptr<Instance> instance;
  };
} // namespace Tenon::internal
