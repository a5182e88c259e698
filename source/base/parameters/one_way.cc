#include "base/parameters/components.h"
#include "base/parameters/one_way.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  const std::vector<std::string> &
  joint_components()
  {
    static const std::vector<std::string> names = {"ux", "uy", "uz", "rx", "ry", "rz"};
    return names;
  }

  void
  add_one_way(ParameterSet &keys, std::array<int, 6> &signs, const std::string &help)
  {
    const std::vector<std::string> &names = joint_components();
    const auto parse = [&signs, &names](const std::string &text)
    {
      for (const std::string &piece : split(text, ','))
      {
        const bool has_sign = piece.starts_with('+') || piece.starts_with('-');
        const std::string word = canonical(trim(piece.substr(has_sign ? 1 : 0)));
        const std::vector<std::string> called = components_called(word, names);
        const std::size_t i =
          std::ranges::find(names, called.size() == 1 ? called[0] : word) - names.begin();
        if (!has_sign || i == names.size())
          throw InputError(fmt::format(
            "expected the direction in which the ground can push, as in \"+uz\" or \"-ux\", but "
            "found \"{}\". {}",
            piece, explain_components(names)));
        if (std::exchange(signs[i], piece[0] == '+' ? 1 : -1) != 0)
          throw InputError(fmt::format("\"{}\" is listed twice.", names[i]));
      }
    };
    const auto print = [&signs, &names]
    {
      std::vector<std::string> pieces;
      for (std::size_t i = 0; i < names.size(); ++i)
        if (signs[i] != 0)
          pieces.push_back((signs[i] > 0 ? "+" : "-") + names[i]);
      return join(pieces);
    };
    keys.add_custom("One way", help, parse, print);
  }
} // namespace Tenon::internal
