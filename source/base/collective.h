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

  /// Run @p work on the first rank alone, and throw its errors on all ranks as collectively() does.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

  /// Run @p work, which may communicate. If some ranks throw an Error after their last
  /// communication, all ranks throw it.
  void share_errors(MPI_Comm communicator, const std::function<void()> &work);

  /// An MPI datatype for the bytes of one item. Counts of items stay far below the 2^31 that
  /// counts of bytes can reach.
  class ItemType
  {
  public:
    explicit ItemType(std::size_t n_bytes);
    ItemType(const ItemType &) = delete;
    ItemType &operator=(const ItemType &) = delete;
    ~ItemType();

    MPI_Datatype type = MPI_DATATYPE_NULL;
  };

  /// How many items each rank has, and where they start in the list of all. Making one is
  /// collective.
  struct ItemCounts
  {
    ItemCounts(MPI_Comm communicator, std::size_t n_local);

    std::vector<int> sizes;
    std::vector<int> starts;
    std::size_t total;
  };

  /// Return the items of all ranks to every rank, in the order of the ranks.
  template <typename T>
  std::vector<T>
  concatenate(MPI_Comm communicator, const std::vector<T> &local)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const ItemCounts counts(communicator, local.size());
    const ItemType item(sizeof(T));
    std::vector<T> all(counts.total);
    MPI_Allgatherv(local.data(), static_cast<int>(local.size()), item.type, all.data(),
                   counts.sizes.data(), counts.starts.data(), item.type, communicator);
    return all;
  }

  /// Return the items of all ranks to the first rank. The other ranks get an empty list.
  template <typename T>
  std::vector<T>
  gather(MPI_Comm communicator, const std::vector<T> &local)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const ItemCounts counts(communicator, local.size());
    const ItemType item(sizeof(T));
    std::vector<T> all(dealii::Utilities::MPI::this_mpi_process(communicator) == 0 ? counts.total :
                                                                                     0);
    MPI_Gatherv(local.data(), static_cast<int>(local.size()), item.type, all.data(),
                counts.sizes.data(), counts.starts.data(), item.type, 0, communicator);
    return all;
  }

  /// An item with its index in a list that is spread over the ranks.
  template <typename Result>
  struct Numbered
  {
    unsigned int index;
    Result result;
  };

  /// Put together on all ranks a list of which each item is known to exactly one rank.
  template <typename Result>
  std::vector<Result>
  collect(MPI_Comm communicator, const std::vector<Numbered<Result>> &local)
  {
    // The ranks send in turn, so that none holds the whole list twice.
    static_assert(std::is_trivially_copyable_v<Numbered<Result>>);
    const ItemCounts counts(communicator, local.size());
    const ItemType type(sizeof(Numbered<Result>));
    std::vector<Result> results(counts.total);
    std::vector<Numbered<Result>> received;
    for (unsigned int rank = 0; rank < counts.sizes.size(); ++rank)
    {
      const bool sends = rank == dealii::Utilities::MPI::this_mpi_process(communicator);
      received.resize(sends ? 0 : counts.sizes[rank]);
      MPI_Bcast(sends ? const_cast<Numbered<Result> *>(local.data()) : received.data(),
                counts.sizes[rank], type.type, static_cast<int>(rank), communicator);
      for (const Numbered<Result> &item : sends ? local : received)
      {
        AssertIndexRange(item.index, results.size());
        results[item.index] = item.result;
      }
    }
    return results;
  }
} // namespace Tenon::internal
