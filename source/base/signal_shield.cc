#include "base/signal_shield.h"

#include <pthread.h>

namespace Tenon::internal
{
  SignalShield::SignalShield()
  {
    // SIGABRT is not blocked, since METIS raises it to give up when the memory runs out.
    sigset_t held = {};
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &held, &mask);
    for (std::size_t i = 0; i < signals.size(); ++i)
      sigaction(signals[i], nullptr, &actions[i]);
  }

  SignalShield::~SignalShield()
  {
    for (std::size_t i = 0; i < signals.size(); ++i)
      sigaction(signals[i], &actions[i], nullptr);
    pthread_sigmask(SIG_SETMASK, &mask, nullptr);
  }
} // namespace Tenon::internal
