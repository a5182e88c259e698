// A library that claims to be for the other build of deal.II.

#ifdef DEBUG
#undef DEBUG
#else
#define DEBUG
#endif

#include <tenon/base/plugin.h>

namespace Tenon::Testing
{
  class Misfit : public Plugin
  {
  };

  TENON_REGISTER_PLUGIN(Plugin, Misfit, "misfit", "Never loaded.");
} // namespace Tenon::Testing
