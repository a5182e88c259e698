#pragma once

#include <tenon/base/exceptions.h>

#include "base/threads.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Name the part in an error about a model that no file has been checked for.
  inline void
  for_part(const std::string &kind, const std::string &name, const std::function<void()> &check)
  {
    try
    {
      check();
    }
    catch (const InputError &error)
    {
      const auto *about_value = dynamic_cast<const ValueError *>(&error);
      throw InputError(fmt::format("{} {}: {}{}", kind, name,
                                   about_value != nullptr ? about_value->key + ": " : "",
                                   error.what()));
    }
  }

  /// Do the work for all items. A plugin need not expect threads while it creates its parts, so
  /// only those that are known to be safe go to them.
  void
  for_each_index_where_safe(const std::size_t n, const auto &is_safe, const auto &work)
  {
    std::vector<std::size_t> safe;
    for (std::size_t i = 0; i < n; ++i)
      if (is_safe(i))
        safe.push_back(i);
      else
        work(i);
    for_each_index(safe.size(), 128, [&](const std::size_t k) { work(safe[k]); });
  }
} // namespace Tenon::internal
