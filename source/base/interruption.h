#pragma once

#include <tenon/base/exceptions.h>

#include <functional>
#include <utility>

namespace Tenon::internal
{
  /**
   * While this exists, its thread may be stopped in long work that has no Newton iterations, and
   * nothing to save. The program needs none, since a second Ctrl-C kills it. The work must be that
   * of one rank alone.
   */
  class Interruptible
  {
  public:
    explicit Interruptible(std::function<bool()> is_told_to_stop)
      : earlier(std::exchange(present, std::move(is_told_to_stop)))
    {
    }

    Interruptible(const Interruptible &) = delete;
    Interruptible &operator=(const Interruptible &) = delete;

    ~Interruptible()
    {
      present = std::move(earlier);
    }

    static void
    stop_if_told()
    {
      if (present && present())
        throw Error("The run was told to stop.");
    }

  private:
    static inline thread_local std::function<bool()> present;
    std::function<bool()> earlier;
  };
} // namespace Tenon::internal
