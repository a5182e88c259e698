#include <tenon/base/parameter_set.h>

#include "joint/chain_type.h"

namespace Tenon::internal
{
  void
  ChainType::declare_parameters(ParameterSet &parameters)
  {
    releases.declare_parameters(parameters);
    parameters.add(
      "Slides", releases.slides,
      "With At: the member runs through the joint, as through a sleeve. Friction, Stiffness, "
      "Damping, Motion and Stops then take s, the length that has passed towards To.");
  }

  void
  ChainType::initialize()
  {
    releases.check();
  }

  bool
  ChainType::has_releases() const
  {
    return releases.slides || std::ranges::count(releases.released, true) > 0;
  }

  bool
  ChainType::slides() const
  {
    return releases.slides;
  }
} // namespace Tenon::internal
