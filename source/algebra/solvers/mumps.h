#pragma once

#include <tenon/algebra/linear_solver.h>

#include "algebra/matrix_entries.h"

#include <span>

namespace Tenon::internal
{
  /// An interface to the distributed direct solver MUMPS. It is called directly because its wrapper
  /// in Amesos does not give the inertia. All calls are collective.
  class Mumps
  {
  public:
    Mumps();
    ~Mumps();

    /// Factorize a matrix, whose entries must live until the last solve. If @p is_pattern_known,
    /// the ordering of the last call is used again. Throws a StepFailure if the matrix is singular.
    Inertia factorize(MatrixEntries &entries, bool is_pattern_known, bool symmetric);

    /// The first rank gives the whole right-hand side, and gets the solution in its place.
    void solve(std::span<double> whole, bool transposed);

    /// Each rank gives its own rows of the right-hand side, as @p entries distributes them, and
    /// gets those of the solution in their place.
    void solve_distributed(std::span<double> owned, const MatrixEntries &entries, bool transposed);

  private:
    class Instance;

    /// Start a new instance, and find an ordering for the pattern of @p entries.
    void analyze(MatrixEntries &entries, bool symmetric);

    std::unique_ptr<Instance> instance;
  };
} // namespace Tenon::internal
