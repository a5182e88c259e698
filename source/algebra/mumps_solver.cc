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
        communicator = communicator_of(matrix.map);
        const bool same_pattern = copy_entries(matrix, symmetric);
        if (matrix.map.NumGlobalElements() == 0)
          return {symmetric ? std::optional(0U) : std::nullopt, 1};

        const bool reusable = same_pattern && mumps && (mumps->data.sym != 0) == symmetric;
        if (dealii::Utilities::MPI::logical_or(!reusable, communicator))
          analyze(matrix.map.NumGlobalElements(), symmetric);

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
      copy_entries(const MatrixSum &matrix, const bool symmetric)
      {
        const int n_rows = matrix.map.NumMyElements();
        sizes.resize(matrix.map.Comm().NumProc());
        starts.resize(sizes.size());
        MPI_Allgather(&n_rows, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
        std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);

        const int first = starts[matrix.map.Comm().MyPID()] + 1;
        Epetra_Vector numbers(matrix.map);
        std::iota(numbers.Values(), numbers.Values() + n_rows, first);

        n_copied = 0;
        is_pattern_changed = false;
        for (const Epetra_CrsMatrix *term : matrix.terms)
          copy_term(*term, numbers, symmetric);
        if (n_copied != values.size())
          forget_entries_not_copied();

        const bool finite =
          std::ranges::all_of(values, [](const double x) { return std::isfinite(x); });
        if (dealii::Utilities::MPI::logical_or(!finite, communicator))
        {
          mumps.reset();
          throw StepFailure("the tangent matrix is not finite");
        }
        return !is_pattern_changed;
      }

      /// MUMPS adds up entries at one place. Indices outside the map get the number 0.
      void
      copy_term(const Epetra_CrsMatrix &term, const Epetra_Vector &numbers, const bool symmetric)
      {
        const Epetra_Vector row_numbers = on_map(term.RowMap(), numbers);
        const Epetra_Vector imported = at_columns(term, on_map(term.DomainMap(), numbers));
        const std::vector<int> column_numbers(imported.Values(),
                                              imported.Values() + imported.MyLength());
        for (int i = 0; i < term.NumMyRows(); ++i)
        {
          const auto row = static_cast<int>(row_numbers[i]);
          const int last_column = symmetric || row == 0 ? row : std::numeric_limits<int>::max();
          const RowView view(term, i);
          for (std::size_t k = 0; k < view.columns.size(); ++k)
            if (const int column = column_numbers[view.columns[k]];
                column > 0 && column <= last_column)
              put(row, column, view.values[k]);
        }
      }

      void
      put(const int row, const int column, const double value)
      {
        if (n_copied < values.size() && rows[n_copied] == row && columns[n_copied] == column)
          values[n_copied] = value;
        else
        {
          forget_entries_not_copied();
          rows.push_back(row);
          columns.push_back(column);
          values.push_back(value);
        }
        ++n_copied;
      }

      void
      forget_entries_not_copied()
      {
        is_pattern_changed = true;
        rows.resize(n_copied);
        columns.resize(n_copied);
        values.resize(n_copied);
      }

      void
      analyze(const int size, const bool symmetric)
      {
        const auto analyzed_with = [&](const int ordering)
        {
          auto fresh = std::make_unique<MumpsInstance>(communicator, symmetric);
          fresh->control(7) = ordering;
          fresh->data.n = size;
          fresh->data.nnz_loc = static_cast<MUMPS_INT8>(values.size());
          fresh->data.irn_loc = rows.data();
          fresh->data.jcn_loc = columns.data();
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
        const double n_entries =
          dealii::Utilities::MPI::sum(static_cast<double>(values.size()), communicator);
        if (mumps->operations() > worthwhile_operations_per_entry * n_entries)
          if (auto other = analyzed_with(automatic); other->operations() < mumps->operations())
            mumps = std::move(other);
      }

      MPI_Comm communicator = MPI_COMM_NULL;
      std::vector<int> sizes;
      std::vector<int> starts;
      std::vector<int> rows;
      std::vector<int> columns;
      std::vector<double> values;
      std::size_t n_copied = 0;
      bool is_pattern_changed = false;
      std::unique_ptr<MumpsInstance> mumps;
    };
  } // namespace

  TENON_REGISTER_PLUGIN(LinearSolver,
                        MumpsSolver,
                        "MUMPS",
                        "A distributed direct solver: symmetric indefinite with a count of "
                        "negative pivots, or LU with the sign of the determinant.");
} // namespace Tenon::internal
