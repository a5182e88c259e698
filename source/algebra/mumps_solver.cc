#include "algebra/epetra_tools.h"
#include "algebra/mumps.h"

namespace Tenon::internal
{
  class MumpsSolver : public LinearSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      const bool is_pattern_known = entries.copy_from(matrix, symmetric);
      return mumps.factorize(entries, is_pattern_known, symmetric);
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      std::vector<double> whole(vector.Comm().MyPID() == 0 ? vector.GlobalLength() : 0);
      MPI_Gatherv(vector.Values(), vector.MyLength(), MPI_DOUBLE, whole.data(),
                  entries.sizes.data(), entries.starts.data(), MPI_DOUBLE, 0, entries.communicator);
      mumps.solve(whole, transposed);
      MPI_Scatterv(whole.data(), entries.sizes.data(), entries.starts.data(), MPI_DOUBLE,
                   vector.Values(), vector.MyLength(), MPI_DOUBLE, 0, entries.communicator);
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
