#include <tenon/algebra/linear_solver.h>
#include <tenon/base/exceptions.h>

#include "algebra/epetra_tools.h"
#include "algebra/matrix_entries.h"

#include <deal.II/base/mpi.h>

#include <dmumps_c.h>
#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// An instance of MUMPS. Controls and results are numbered from 1, as in its manual.
    class MumpsInstance
    {
    public:
      enum Job : int
      {
        finish = -2,
        start = -1,
        analyze = 1,
        factorize = 2,
        solve = 3
      };

      MumpsInstance(MPI_Comm communicator, const bool symmetric)
      {
        data.comm_fortran = MPI_Comm_c2f(communicator);
        data.par = 1;
        data.sym = symmetric ? 2 : 0;
        run(start);
        control(1) = control(2) = control(3) = control(4) = 0; // no printing
        control(13) = 1; // no ScaLAPACK for the root, whose pivots would go uncounted
        control(18) = 3; // the entries are distributed
        control(33) = symmetric ? 0 : 1; // compute the determinant
      }

      MumpsInstance(const MumpsInstance &) = delete;
      MumpsInstance &operator=(const MumpsInstance &) = delete;

      ~MumpsInstance()
      {
        int finalized = 0;
        MPI_Finalized(&finalized);
        if (finalized == 0)
          run(finish);
      }

      int &
      control(const int i)
      {
        return data.icntl[i - 1];
      }

      int
      result(const int i) const
      {
        return data.infog[i - 1];
      }

      /// Those of the factorization, as the analysis estimates them.
      double
      operations() const
      {
        return data.rinfog[0];
      }

      int
      run(const Job job)
      {
        data.job = job;
        dmumps_c(&data);
        return result(1);
      }

      void
      check() const
      {
        switch (result(1))
        {
        case -6:
        case -10:
          throw StepFailure("the tangent matrix is singular");
        case -5:
        case -7:
        case -13:
          throw Error("The factorization ran out of memory. Use a coarser mesh or more machines.");
        default:
          if (result(1) < 0)
            throw Error(
              fmt::format("MUMPS failed with INFOG(1) = {}, INFOG(2) = {}.", result(1), result(2)));
        }
      }

      DMUMPS_STRUC_C data{};
    };

    /// MUMPS is called directly because its Amesos wrapper gives no inertia.
    class MumpsSolver : public LinearSolver
    {
    public:
      Inertia
      factorize(const MatrixSum &matrix, const bool symmetric) override
      {
        const bool same_pattern = entries.copy_from(matrix, symmetric);
        if (matrix.map.NumGlobalElements() == 0)
          return {symmetric ? std::optional(0U) : std::nullopt, 1};

        if (!same_pattern || !mumps || (mumps->data.sym != 0) != symmetric)
          analyze(matrix.map.NumGlobalElements(), symmetric);

        // Delayed pivots can overflow the workspace that the analysis estimated.
        constexpr int largest_extra_percentage = 10000;
        const auto overflows = [](int code)
        { return code == -8 || code == -9 || code == -17 || code == -20; };
        mumps->data.a_loc = entries.values.data();
        while (overflows(mumps->run(MumpsInstance::factorize)) &&
               mumps->control(14) < largest_extra_percentage)
          mumps->control(14) = 2 * mumps->control(14) + 20;
        mumps->check();

        if (symmetric)
          return {mumps->result(12), mumps->result(12) % 2 == 0 ? 1 : -1};
        return {std::nullopt, mumps->data.rinfog[11] < 0 ? -1 : 1};
      }

      void
      solve(Epetra_Vector &vector, const bool transposed) override
      {
        if (vector.GlobalLength() == 0)
          return;

        std::vector<double> whole(vector.Comm().MyPID() == 0 ? vector.GlobalLength() : 0);
        MPI_Gatherv(vector.Values(), vector.MyLength(), MPI_DOUBLE, whole.data(),
                    entries.sizes.data(), entries.starts.data(), MPI_DOUBLE, 0,
                    entries.communicator);
        mumps->data.rhs = whole.data();
        mumps->control(9) = transposed ? 0 : 1;
        mumps->run(MumpsInstance::solve);
        mumps->check();
        MPI_Scatterv(whole.data(), entries.sizes.data(), entries.starts.data(), MPI_DOUBLE,
                     vector.Values(), vector.MyLength(), MPI_DOUBLE, 0, entries.communicator);
      }

    private:
      void
      analyze(const int size, const bool symmetric)
      {
        const auto analyzed_with = [&](const int ordering)
        {
          auto fresh = std::make_unique<MumpsInstance>(entries.communicator, symmetric);
          fresh->control(7) = ordering;
          fresh->data.n = size;
          fresh->data.nnz_loc = static_cast<MUMPS_INT8>(entries.values.size());
          fresh->data.irn_loc = entries.rows.data();
          fresh->data.jcn_loc = entries.columns.data();
          fresh->run(MumpsInstance::analyze);
          fresh->check();
          return fresh;
        };

        // Minimum degree suits slender solids, and beats MUMPS's own choice and METIS there. Where
        // much work remains, that choice gets its turn.
        constexpr int minimum_degree = 0;
        constexpr int automatic = 7;
        constexpr double worthwhile_operations_per_entry = 1e4;
        mumps.reset();
        mumps = analyzed_with(minimum_degree);
        const double n_entries = dealii::Utilities::MPI::sum(
          static_cast<double>(entries.values.size()), entries.communicator);
        if (mumps->operations() > worthwhile_operations_per_entry * n_entries)
          if (auto other = analyzed_with(automatic); other->operations() < mumps->operations())
            mumps = std::move(other);
      }

      MatrixEntries entries;
      std::unique_ptr<MumpsInstance> mumps;
    };
  } // namespace

  TENON_REGISTER_PLUGIN(LinearSolver,
                        MumpsSolver,
                        "MUMPS",
                        "A distributed direct solver: symmetric indefinite with a count of "
                        "negative pivots, or LU with the sign of the determinant.");
} // namespace Tenon::internal
