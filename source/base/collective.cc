#include "base/collective.h"
#include "base/memory.h"

#include <boost/serialization/string.hpp>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  void
  collectively(MPI_Comm communicator, const std::function<void()> &local_work)
  {
    // The kinds of failure are listed from the mildest to the worst. All ranks throw the worst that
    // any of them has met.
    enum Kind : int
    {
      none,
      step,
      analysis,
      input,
      other,
      memory
    };
    Kind kind = none;
    std::string message;
    try
    {
      local_work();
    }
    catch (const std::bad_alloc &)
    {
      kind = memory;
    }
    catch (const OutOfMemory &)
    {
      kind = memory;
    }
    catch (const std::exception &error)
    {
      message = error.what();
      const auto *own = dynamic_cast<const Error *>(&error);
      const Status status = own != nullptr ? own->status : Status::other_error;
      kind = dynamic_cast<const StepFailure *>(&error) != nullptr ? step :
             status == Status::analysis_failed                    ? analysis :
             status == Status::wrong_input                        ? input :
                                                                    other;
    }

    std::array<int, 2> worst = {kind, static_cast<int>(MPI::this_mpi_process(communicator))};
    MPI_Allreduce(MPI_IN_PLACE, worst.data(), 1, MPI_2INT, MPI_MAXLOC, communicator);
    if (worst[0] == none)
      return;

    message = MPI::broadcast(communicator, message, worst[1]);
    switch (worst[0])
    {
    case step:
      throw StepFailure(message);
    case analysis:
      throw AnalysisError(message);
    case input:
      throw InputError(message);
    case memory:
      throw OutOfMemory();
    default:
      throw Error(message);
    }
  }

  void
  share_errors(MPI_Comm communicator, const std::function<void()> &work)
  {
    // Only an Error is caught. Any other exception may come while other ranks wait in a
    // communication, so it passes on and aborts the program.
    std::exception_ptr thrown;
    try
    {
      work();
    }
    catch (const Error &)
    {
      thrown = std::current_exception();
    }
    collectively(communicator,
                 [&]
                 {
                   if (thrown)
                     std::rethrow_exception(thrown);
                 });
  }

  void
  on_first_rank(MPI_Comm communicator, const std::function<void()> &work)
  {
    collectively(communicator,
                 [&]
                 {
                   if (MPI::this_mpi_process(communicator) == 0)
                     work();
                 });
  }

  ItemType::ItemType(const std::size_t n_bytes)
  {
    MPI_Type_contiguous(static_cast<int>(n_bytes), MPI_BYTE, &type);
    MPI_Type_commit(&type);
  }

  ItemType::~ItemType()
  {
    MPI_Type_free(&type);
  }

  ItemCounts::ItemCounts(MPI_Comm communicator, const std::size_t n_local)
    : sizes(dealii::Utilities::MPI::n_mpi_processes(communicator))
    , starts(sizes.size())
  {
    const auto own = static_cast<int>(n_local);
    MPI_Allgather(&own, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
    total = starts.back() + sizes.back();
  }
} // namespace Tenon::internal
