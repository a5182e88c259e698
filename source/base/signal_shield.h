#pragma once

#include <array>
#include <csignal>

namespace Tenon::internal
{
  /**
   * Protects the program's signal handlers during a call that may reach METIS.
   *
   * METIS installs its own handlers, takes SIGTERM for an error of its own, and restores the
   * program's handlers without their flags. While this object lives, SIGTERM is blocked. The
   * destructor restores the handlers in full, and a pending signal then reaches them. Other threads
   * of the program must block SIGTERM themselves.
   */
  class SignalShield
  {
  public:
    SignalShield();
    SignalShield(const SignalShield &) = delete;
    SignalShield &operator=(const SignalShield &) = delete;
    ~SignalShield();

  private:
    static constexpr std::array<int, 2> signals = {SIGTERM, SIGABRT};

    std::array<struct sigaction, 2> actions = {};
    sigset_t mask = {};
  };
} // namespace Tenon::internal
