#pragma once

#include <tenon/base/plugin.h>

#include <optional>

namespace Tenon::internal
{
  /// Return the present value of one of a plugin's keys as text, or nothing if it has no such key.
  /// This prints all of the plugin's keys, so it is too slow to call for every part of a model.
  std::optional<std::string> value_of_key(Plugin &plugin, const std::string &key);
} // namespace Tenon::internal
