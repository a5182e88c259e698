#include <tenon/base/version.h>

namespace Tenon
{
  std::string
  version()
  {
    return TENON_VERSION;
  }
} // namespace Tenon
