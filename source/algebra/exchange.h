#pragma once

#include "base/collective.h"

#include <numeric>
#include <type_traits>
#include <vector>

namespace Tenon::internal
{
  /// Send the list `outgoing[r]` to each rank r, and return what arrives, in the order of the
  /// senders. The call is collective.
  template <typename T>
  std::vector<T>
  send_to_ranks(MPI_Comm communicator, std::vector<std::vector<T>> outgoing)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    if (outgoing.size() == 1)
      return std::move(outgoing[0]);

    std::vector<T> sent;
    std::vector<int> sent_sizes;
    std::vector<int> sent_starts;
    for (std::vector<T> &list : outgoing)
    {
      sent_starts.push_back(static_cast<int>(sent.size()));
      sent_sizes.push_back(static_cast<int>(list.size()));
      sent.insert(sent.end(), list.begin(), list.end());
      list = std::vector<T>();
    }
    std::vector<int> sizes(outgoing.size());
    std::vector<int> starts(outgoing.size());
    MPI_Alltoall(sent_sizes.data(), 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);

    std::vector<T> received(starts.back() + sizes.back());
    const ItemType item(sizeof(T));
    MPI_Alltoallv(sent.data(), sent_sizes.data(), sent_starts.data(), item.type, received.data(),
                  sizes.data(), starts.data(), item.type, communicator);
    return received;
  }
} // namespace Tenon::internal
