#pragma once

#include <chrono>

namespace Tenon::internal
{
  /// Sums up the time in which it runs. Unlike dealii::Timer, it can go on from a checkpoint.
  class Stopwatch
  {
  public:
    /// Keeps a stopwatch running, or stopped, until the end of a scope.
    class Scope
    {
    public:
      Scope(Stopwatch &watch, const bool runs)
        : watch(watch)
        , ran_before(watch.is_running)
      {
        watch.set_running(runs);
      }

      Scope(const Scope &) = delete;
      Scope &operator=(const Scope &) = delete;

      ~Scope()
      {
        watch.set_running(ran_before);
      }

    private:
      Stopwatch &watch;
      bool ran_before;
    };

    [[nodiscard]] Scope
    running()
    {
      return {*this, true};
    }

    [[nodiscard]] Scope
    stopped()
    {
      return {*this, false};
    }

    double
    seconds() const
    {
      return counted +
             (is_running ? std::chrono::duration<double>(Clock::now() - started).count() : 0);
    }

    void
    set_seconds(const double seconds)
    {
      counted = seconds;
      started = Clock::now();
    }

    void
    set_running(const bool runs)
    {
      set_seconds(seconds());
      is_running = runs;
    }

  private:
    using Clock = std::chrono::steady_clock;

    /// It runs from the start.
    bool is_running = true;
    Clock::time_point started = Clock::now();
    double counted = 0;
  };
} // namespace Tenon::internal
