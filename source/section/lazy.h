#pragma once

#include <atomic>
#include <mutex>

namespace Tenon::internal
{
  /// A value that is computed when it is first asked for, by whichever thread comes first.
  template <typename T>
  class Lazy
  {
  public:
    template <typename Compute>
    const T &
    get(const Compute &compute)
    {
      if (!is_known())
      {
        const std::lock_guard lock(mutex);
        if (!is_known())
          value = compute();
        known = true;
      }
      return value;
    }

    bool
    is_known() const
    {
      return known;
    }

  private:
    T value = {};
    std::atomic<bool> known = false;
    std::mutex mutex;
  };
} // namespace Tenon::internal
