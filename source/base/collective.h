#pragma once

#include <deal.II/base/mpi.h>

#include <functional>
#include <numeric>

namespace Tenon::internal
{
  /**
   * Run @p local_work, which must not communicate. If it throws on any rank, all ranks throw the
   * same Error, so that none is left waiting for another.
   */
  void collectively(MPI_Comm communicator, const std::function<void()> &local_work);

  /// The same for work that only the first rank does.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

  /// For work that may communicate: an Error that some ranks throw after that reaches all.
  void share_errors(MPI_Comm communicator, const std::function<void()> &work);

  /// The items of all ranks, in the order of the ranks.
  template <typename T>
  std::vector<T>
  concatenate(MPI_Comm communicator, const std::vector<T> &local)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const auto bytes = static_cast<int>(local.size() * sizeof(T));
    const std::vector<int> sizes = dealii::Utilities::MPI::all_gather(communicator, bytes);
    std::vector<int> starts(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
    std::vector<T> all((starts.back() + sizes.back()) / sizeof(T));
    MPI_Allgatherv(local.data(), bytes, MPI_BYTE, all.data(), sizes.data(), starts.data(), MPI_BYTE,
                   communicator);
    return all;
  }

  /// The same on the first rank only. The others get nothing.
  template <typename T>
  std::vector<T>
  gather(MPI_Comm communicator, const std::vector<T> &local)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const std::vector<int> sizes =
      dealii::Utilities::MPI::all_gather(communicator, static_cast<int>(local.size()));
    std::vector<int> starts(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
    std::vector<T> all(dealii::Utilities::MPI::this_mpi_process(communicator) == 0 ?
                         starts.back() + sizes.back() :
                         0);
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(sizeof(T), MPI_BYTE, &type);
    MPI_Type_commit(&type);
    MPI_Gatherv(local.data(), static_cast<int>(local.size()), type, all.data(), sizes.data(),
                starts.data(), type, 0, communicator);
    MPI_Type_free(&type);
    return all;
  }

  template <typename Result>
  struct Numbered
  {
    unsigned int index;
    Result result;
  };

  /// Put together a list of which each item is known to one rank.
  template <typename Result>
  std::vector<Result>
  collect(MPI_Comm communicator, const std::vector<Numbered<Result>> &local)
  {
    const std::vector<Numbered<Result>> all = concatenate(communicator, local);
    std::vector<Result> results(all.size());
    for (const Numbered<Result> &item : all)
      results[item.index] = item.result;
    return results;
  }

} // namespace Tenon::internal
