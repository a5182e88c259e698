#pragma once

#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/parameters/commas.h"
#include "base/text.h"

namespace Tenon::internal
{
  /// Return the components that a word such as "z" or "pinned" stands for. The result is empty for
  /// any other word, and if @p names are not the components of a joint.
  std::vector<std::string> components_called(const std::string &word,
                                             const std::vector<std::string> &names);

  /// Return a sentence that lists and explains @p names if they are the components of a joint or of
  /// a release, and an empty string otherwise.
  std::string explain_components(const std::vector<std::string> &names);

  /// Declare a key that gives values to some of the named components, as in "r2: 100, u3: 5e4".
  /// Plain numbers must be positive. @p names must outlive the keys.
  template <typename T, std::size_t n>
  void
  add_components(ParameterSet &keys,
                 const std::string &key,
                 std::array<std::optional<T>, n> &values,
                 const std::vector<std::string> &names,
                 const std::string &help)
  {
    AssertDimension(names.size(), values.size());
    const auto parse = [&values, &names](const std::string &text)
    {
      refuse_commas_in_numbers(text);
      for (const std::string &piece : split(text, ','))
      {
        const std::size_t colon = piece.find(':');
        const std::string word = canonical(piece.substr(0, colon));
        const std::vector<std::string> called = components_called(word, names);
        const std::size_t i =
          std::ranges::find(names, called.size() == 1 ? called[0] : word) - names.begin();
        if (colon == std::string::npos || i == names.size())
          throw InputError("expected a component and its value, as in \"" + names[0] +
                           ": 100\", but found \"" + piece + "\". " + explain_components(names));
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
