#pragma once

#include <filesystem>

namespace Tenon::internal
{
  /// Load a library, whose plugins register themselves. Throws an InputError with the cause.
  void load_plugin_library(const std::filesystem::path &file);
} // namespace Tenon::internal
