#include <tenon/base/parameter_set.h>

#include "base/parameters/plugin_keys.h"
#include "base/text.h"

#include <sstream>

namespace Tenon::internal
{
  std::optional<std::string>
  value_of_key(Plugin &plugin, const std::string &key)
  {
    ParameterSet keys;
    plugin.declare_parameters(keys);
    std::stringstream listing;
    keys.describe(listing);
    const std::string start = "set " + key + " =";
    for (std::string line; std::getline(listing, line);)
      if (line.starts_with(start))
        return trim(line.substr(start.size()));
    return {};
  }
} // namespace Tenon::internal
