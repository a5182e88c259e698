#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace Tenon::internal
{
  /**
   * Call @p work for the ranges [begin, end) of at most @p grain items that make up [0, n), on as
   * many threads as dealii::MultithreadInfo allows. The work must not communicate.
   *
   * The ranges do not depend on the number of threads. So neither do the results, if each range
   * writes to places of its own and the caller sums those in order. If ranges throw, the exception
   * of the first is thrown again.
   */
  void for_ranges(std::size_t n,
                  std::size_t grain,
                  const std::function<void(std::size_t begin, std::size_t end)> &work);

  /// A range of a loop that does one sum for each item must be this long to be worth a thread.
  constexpr std::size_t grain_of_numbers = 32768;

  /// The same with one call for each item.
  template <typename Work>
  void
  for_each_index(const std::size_t n, const std::size_t grain, const Work &work)
  {
    for_ranges(n, grain,
               [&](const std::size_t begin, const std::size_t end)
               {
                 for (std::size_t i = begin; i < end; ++i)
                   work(i);
               });
  }

  /// Return the numbers that @p work returns for the ranges, in their order.
  template <typename Work>
  std::vector<double>
  results_of_ranges(const std::size_t n, const std::size_t grain, const Work &work)
  {
    std::vector<double> results((n + grain - 1) / grain);
    for_ranges(n, grain,
               [&](const std::size_t begin, const std::size_t end)
               { results[begin / grain] = work(begin, end); });
    return results;
  }
} // namespace Tenon::internal
