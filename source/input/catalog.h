#pragma once

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/text.h"

#include <fmt/format.h>

#include <unordered_map>

namespace Tenon::internal
{
  /// The materials, sections or joints that have been read so far, by their names.
  template <typename Part>
  struct Catalog
  {
    /// Return the part with this name. If there is none, throws an InputError that suggests one.
    const Part &
    find(const std::string &name) const
    {
      const auto found = parts.find(collapse_spaces(name));
      if (found != parts.end())
        return found->second;

      std::vector<std::string> names;
      names.reserve(parts.size());
      for (const auto &part : parts)
        names.push_back(part.first);
      std::ranges::sort(names);
      throw InputError(fmt::format("there is no {} \"{}\". {}", kind, name, suggest(name, names)));
    }

    /// Declare a key whose value names one of the parts, and which copies that part to @p part.
    Parameter &
    declare_reference(ParameterSet &keys,
                      const std::string &key,
                      Part &part,
                      const std::string &help) const
    {
      const auto name = std::make_shared<std::string>();
      return keys.add_custom(
        key, help, [this, name, &part](const std::string &text) { part = find(*name = text); },
        [name] { return *name; });
    }

    /// The word for one of the parts in messages, such as "joint".
    std::string kind;
    std::unordered_map<std::string, Part> parts = {};
  };
} // namespace Tenon::internal
