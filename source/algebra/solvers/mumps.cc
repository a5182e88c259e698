#include <tenon/base/exceptions.h>

#include "algebra/exchange.h"
#include "algebra/solvers/mumps.h"
#include "algebra/sparse_rows.h"
#include "base/memory.h"
#include "base/signal_shield.h"

#include <deal.II/base/mpi.h>

#include <dmumps_c.h>
#include <fmt/format.h>

namespace Tenon::internal
{
  /// The owner of one instance of MUMPS. control(i) and result(i) are ICNTL(i) and INFOG(i) of its
  /// manual, which counts from 1.
  class Mumps::Instance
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

    Instance(MPI_Comm communicator, const bool symmetric)
    {
      data.comm_fortran = MPI_Comm_c2f(communicator);
      data.par = 1;

      // The value 2 stands for a symmetric matrix that may be indefinite.
      data.sym = symmetric ? 2 : 0;
      run(start);
      control(1) = control(2) = control(3) = control(4) = 0; // no printing
      control(13) = 1;                 // no ScaLAPACK for the root, whose pivots would go uncounted
      control(18) = 3;                 // the entries are distributed
      control(33) = symmetric ? 0 : 1; // compute the determinant
    }

    Instance(const Instance &) = delete;
    Instance &operator=(const Instance &) = delete;

    ~Instance()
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

    /// Return the number of operations that the analysis predicts for the factorization.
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

    /// Turn an error of the last job into an exception. The codes -6 and -10 report a singular
    /// matrix, and -5, -7 and -13 a failed allocation.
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
        throw OutOfMemory();
      default:
        if (result(1) < 0)
          throw Error(
            fmt::format("MUMPS failed with INFOG(1) = {}, INFOG(2) = {}.", result(1), result(2)));
      }
    }

    DMUMPS_STRUC_C data{};
  };

  Mumps::Mumps() = default;
  Mumps::~Mumps() = default;

  Inertia
  Mumps::factorize(MatrixEntries &entries, const bool is_pattern_known, const bool symmetric)
  {
    if (entries.starts.back() + entries.sizes.back() == 0)
    {
      instance.reset();
      return {symmetric ? std::optional(0U) : std::nullopt, 1};
    }
    if (!is_pattern_known || !instance || (instance->data.sym != 0) != symmetric)
      analyze(entries, symmetric);

    // Delayed pivots can overflow the work space that the analysis has estimated. The factorization
    // is then repeated with a larger margin, which ICNTL(14) gives in percent.
    constexpr int largest_extra_percentage = 10000;
    const auto overflows = [](int code)
    { return code == -8 || code == -9 || code == -17 || code == -20; };
    instance->data.a_loc = entries.values.data();
    while (overflows(instance->run(Instance::factorize)) &&
           instance->control(14) < largest_extra_percentage)
      instance->control(14) = 2 * instance->control(14) + 20;
    instance->check();

    // INFOG(12) counts the negative pivots, and RINFOG(12) is the mantissa of the determinant.
    if (symmetric)
      return {instance->result(12), instance->result(12) % 2 == 0 ? 1 : -1};
    return {std::nullopt, instance->data.rinfog[11] < 0 ? -1 : 1};
  }

  void
  Mumps::solve(const std::span<double> whole, const bool transposed)
  {
    if (!instance)
      return;
    instance->data.rhs = whole.data();
    instance->control(9) = transposed ? 0 : 1;
    instance->run(Instance::solve);
    instance->check();
  }

  void
  Mumps::solve_distributed(const std::span<double> owned,
                           const MatrixEntries &entries,
                           const bool transposed)
  {
    if (!instance || entries.sizes.size() == 1)
    {
      solve(owned, transposed);
      return;
    }

    // MUMPS wants arrays even where they are empty. It leaves each entry of the solution on the
    // rank that has its pivot, and INFO(23) counts those.
    DMUMPS_STRUC_C &data = instance->data;
    const int first =
      entries.starts[dealii::Utilities::MPI::this_mpi_process(entries.communicator)];
    const int n_pivots = data.info[22];
    std::vector<double> given(owned.size() + 1);
    std::ranges::copy(owned, given.begin());
    std::vector<int> given_rows(given.size());
    std::iota(given_rows.begin(), given_rows.end(), first + 1);
    std::vector<double> solution(n_pivots + 1);
    std::vector<int> solution_rows(solution.size());
    data.nloc_rhs = static_cast<int>(owned.size());
    data.lrhs_loc = static_cast<int>(given.size());
    data.rhs_loc = given.data();
    data.irhs_loc = given_rows.data();
    data.lsol_loc = static_cast<int>(solution.size());
    data.sol_loc = solution.data();
    data.isol_loc = solution_rows.data();
    instance->control(9) = transposed ? 0 : 1;
    instance->control(20) = 10;
    instance->control(21) = 1;
    instance->run(Instance::solve);
    instance->control(20) = instance->control(21) = 0;
    instance->check();

    std::vector<std::vector<RowEntry>> sent(entries.sizes.size());
    for (int k = 0; k < n_pivots; ++k)
    {
      const int row = solution_rows[k] - 1;
      sent[std::ranges::upper_bound(entries.starts, row) - entries.starts.begin() - 1].push_back(
        {row, solution[k]});
    }
    for (const auto &[row, value] : send_to_ranks(entries.communicator, std::move(sent)))
      owned[row - first] = value;
  }

  void
  Mumps::analyze(MatrixEntries &entries, const bool symmetric)
  {
    const auto analyzed_with = [&](const int ordering)
    {
      auto fresh = std::make_unique<Instance>(entries.communicator, symmetric);
      fresh->control(7) = ordering;
      fresh->data.n = entries.starts.back() + entries.sizes.back();
      fresh->data.nnz_loc = static_cast<MUMPS_INT8>(entries.values.size());
      fresh->data.irn_loc = entries.rows.data();
      fresh->data.jcn_loc = entries.columns.data();
      const SignalShield shield;
      fresh->run(Instance::analyze);
      fresh->check();
      return fresh;
    };

    // The ordering by minimum degree suits slender solids, where it beats both METIS and MUMPS's
    // automatic choice. The variant that sets dense rows aside stays linear with a joint that
    // thousands share. The automatic choice is tried too if the factorization would be so
    // expensive that a second analysis is cheap beside it.
    constexpr int minimum_degree = 6;
    constexpr int automatic = 7;
    constexpr double worthwhile_operations_per_entry = 1e4;
    instance.reset();
    instance = analyzed_with(minimum_degree);
    const double n_entries =
      dealii::Utilities::MPI::sum(static_cast<double>(entries.values.size()), entries.communicator);
    if (instance->operations() > worthwhile_operations_per_entry * n_entries)
      if (auto other = analyzed_with(automatic); other->operations() < instance->operations())
        instance = std::move(other);
  }

} // namespace Tenon::internal
