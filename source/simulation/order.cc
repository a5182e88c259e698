#include <tenon/simulation/order.h>

#include "path/path_context.h"

namespace Tenon
{
  bool
  is_of_first_order(const Simulation &simulation)
  {
    return internal::context_of(simulation).path.state().is_first_order();
  }
} // namespace Tenon
