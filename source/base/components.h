#pragma once

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/text.h"

namespace Tenon::internal
{
  /// A key with values for some of six named components, as in "r2: 100, u3: 5e4". Numbers must be
  /// positive.
  template <typename T>
  void
  add_components(ParameterSet &keys,
                 const std::string &key,
                 std::array<std::optional<T>, 6> &values,
                 const std::vector<std::string> &names,
                 const std::string &help)
  {
    const auto parse = [&values, &names](const std::string &text)
    {
      for (const std::string &piece : split(text, ','))
      {
        const std::size_t colon = piece.find(':');
        const std::size_t i =
          std::ranges::find(names, canonical(piece.substr(0, colon))) - names.begin();
        if (colon == std::string::npos || i == names.size())
          throw InputError("expected a component and its value, as in \"" + names[0] +
                           ": 100\", but found \"" + piece + "\". The components are " +
                           join(names) + ".");
        if (values[i])
          throw InputError("\"" + names[i] + "\" is listed twice.");
        T &value = values[i].emplace();
        parse_value(trim(piece.substr(colon + 1)), value);
        if constexpr (std::is_same_v<T, double>)
          if (value <= 0)
            throw InputError("the value for " + names[i] + " must be positive.");
      }
    };
    const auto print = [&values, &names]
    {
      std::vector<std::string> pieces;
      for (std::size_t i = 0; i < names.size(); ++i)
        if (values[i])
          pieces.push_back(names[i] + ": " + print_value(values[i]));
      return join(pieces);
    };
    keys.add_custom(key, help, parse, print);
  }
} // namespace Tenon::internal
