#include "base/signal_shield.h"
#include "base/threads.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <mutex>

namespace Tenon::internal
{
  void
  for_ranges(const std::size_t n,
             const std::size_t grain,
             const std::function<void(std::size_t, std::size_t)> &work)
  {
    const std::size_t n_ranges = (n + grain - 1) / grain;
    const auto do_range = [&](const std::size_t k)
    { work(k * grain, std::min(n, (k + 1) * grain)); };
    if (n_ranges < 2 || dealii::MultithreadInfo::n_threads() == 1)
    {
      for (std::size_t k = 0; k < n_ranges; ++k)
        do_range(k);
      return;
    }

    std::mutex mutex;
    std::size_t first_failed = n_ranges;
    std::exception_ptr failure;
    const auto do_ranges = [&](const std::size_t first, const std::size_t last)
    {
      for (std::size_t k = first; k < last; ++k)
        try
        {
          do_range(k);
        }
        catch (...)
        {
          const std::lock_guard lock(mutex);
          if (k < first_failed)
            std::tie(first_failed, failure) = std::tuple(k, std::current_exception());
        }
    };

    // Threads that start here inherit the blocked signal, and so never take it from METIS.
    const SignalShield shield;
    dealii::parallel::apply_to_subranges(std::size_t(0), n_ranges, do_ranges, 1);
    if (failure)
      std::rethrow_exception(failure);
  }
} // namespace Tenon::internal
