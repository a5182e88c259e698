#include <tenon/algebra/linear_solver.h>
#include <tenon/base/exceptions.h>

#include "algebra/epetra_tools.h"

#include <deal.II/base/mpi.h>

#include <dmumps_c.h>
#include <fmt/format.h>

#include <numeric>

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
      factorize(const Epetra_CrsMatrix &matrix, const bool symmetric) override
      {
        communicator = communicator_of(matrix.RowMap());
        const bool same_pattern = copy_entries(matrix, symmetric);
        if (matrix.NumGlobalRows() == 0)
          return {symmetric ? std::optional(0U) : std::nullopt, 1};

        const bool reusable = same_pattern && mumps && (mumps->data.sym != 0) == symmetric;
        if (dealii::Utilities::MPI::logical_or(!reusable, communicator))
          analyze(matrix.NumGlobalRows(), symmetric);

        // Delayed pivots can overflow the workspace that the analysis estimated.
        constexpr int largest_extra_percentage = 10000;
        const auto overflows = [](int code)
        { return code == -8 || code == -9 || code == -17 || code == -20; };
        mumps->data.a_loc = values.data();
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
        MPI_Gatherv(vector.Values(), vector.MyLength(), MPI_DOUBLE, whole.data(), sizes.data(),
                    starts.data(), MPI_DOUBLE, 0, communicator);
        mumps->data.rhs = whole.data();
        mumps->control(9) = transposed ? 0 : 1;
        mumps->run(MumpsInstance::solve);
        mumps->check();
        MPI_Scatterv(whole.data(), sizes.data(), starts.data(), MPI_DOUBLE, vector.Values(),
                     vector.MyLength(), MPI_DOUBLE, 0, communicator);
      }

    private:
      /// Copy the entries, numbered from 1 in the order of the ranks. True if the pattern is as
      /// before.
      bool
      copy_entries(const Epetra_CrsMatrix &matrix, const bool symmetric)
      {
        const int n_rows = matrix.NumMyRows();
        sizes.resize(matrix.Comm().NumProc());
        starts.resize(sizes.size());
        MPI_Allgather(&n_rows, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
        std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);

        const int first = starts[matrix.Comm().MyPID()] + 1;
        Epetra_Vector numbers(matrix.DomainMap());
        std::iota(numbers.Values(), numbers.Values() + n_rows, first);
        const Epetra_Vector column_numbers = at_columns(matrix, numbers);

        std::vector<int> new_rows;
        std::vector<int> new_columns;
        new_rows.reserve(rows.size());
        new_columns.reserve(rows.size());
        values.clear();
        bool finite = true;
        for (int i = 0; i < n_rows; ++i)
        {
          const RowView row(matrix, i);
          for (std::size_t k = 0; k < row.columns.size(); ++k)
            if (const auto column = static_cast<int>(column_numbers[row.columns[k]]);
                !symmetric || column <= first + i)
            {
              new_rows.push_back(first + i);
              new_columns.push_back(column);
              values.push_back(row.values[k]);
              finite = finite && std::isfinite(row.values[k]);
            }
        }
        if (dealii::Utilities::MPI::logical_or(!finite, communicator))
          throw StepFailure("the tangent matrix is not finite");

        if (new_rows == rows && new_columns == columns)
          return true;
        rows = std::move(new_rows);
        columns = std::move(new_columns);
        return false;
      }

      void
      analyze(const int size, const bool symmetric)
      {
        mumps.reset();
        auto fresh = std::make_unique<MumpsInstance>(communicator, symmetric);
        fresh->data.n = size;
        fresh->data.nnz_loc = static_cast<MUMPS_INT8>(values.size());
        fresh->data.irn_loc = rows.data();
        fresh->data.jcn_loc = columns.data();
        fresh->run(MumpsInstance::analyze);
        fresh->check();
        mumps = std::move(fresh);
      }

      MPI_Comm communicator = MPI_COMM_NULL;
      std::vector<int> sizes;
      std::vector<int> starts;
      std::vector<int> rows;
      std::vector<int> columns;
      std::vector<double> values;
      std::unique_ptr<MumpsInstance> mumps;
    };
  } // namespace

  TENON_REGISTER_PLUGIN(LinearSolver,
                        MumpsSolver,
                        "MUMPS",
                        "A distributed direct solver: symmetric indefinite with a count of "
                        "negative pivots, or LU with the sign of the determinant.");
} // namespace Tenon::internal
