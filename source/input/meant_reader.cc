#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "input/meant_reader.h"
#include "model/findings.h"

#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    using Meant = decltype(Model::meant);

    /// Return the proper name of the kind of finding that the text spells. Unknown text is returned
    /// as it is, and check_meant() refuses it later.
    std::string
    kind_in(const std::string &text)
    {
      const std::vector<std::string> kinds = slip_names();
      const auto known = std::ranges::find(kinds, bare(text), bare);
      return known != kinds.end() ? *known : trim(text);
    }

    Meant
    parse_meant(const std::string &text)
    {
      Meant meant;
      std::set<std::string> everywhere;
      for (const std::string &item : split(text, ';'))
        if (const std::size_t colon = item.find(':'); colon == std::string::npos)
          for (const std::string &kind : split(item, ','))
            everywhere.insert(kind_in(kind));
        else
        {
          const std::vector<std::string> names = split(item.substr(colon + 1), ',');
          if (names.empty())
            throw InputError(fmt::format("no name follows \"{}\". Leave out the colon if the kind "
                                         "is meant everywhere.",
                                         item));
          std::ranges::transform(names, std::back_inserter(meant[kind_in(item.substr(0, colon))]),
                                 collapse_spaces);
        }
      for (const std::string &kind : everywhere)
        meant[kind].clear();
      return meant;
    }

    std::string
    print_meant(const Meant &meant)
    {
      std::vector<std::string> items;
      for (const auto &[kind, names] : meant)
        items.push_back(names.empty() ? kind : fmt::format("{}: {}", kind, fmt::join(names, ", ")));
      return fmt::format("{}", fmt::join(items, "; "));
    }
  } // namespace

  void
  declare_meant(ParameterSet &parameters, Model &model)
  {
    parameters.add_custom(
      "Meant",
      fmt::format(
        "What the check of the model passes over: kinds of findings, everywhere or at the "
        "named joints and parts, as in crossing members; coincident joints: B, B2. The "
        "kinds are: {}.",
        join(slip_names())),
      [&model](const std::string &text) { model.meant = parse_meant(text); },
      [&model] { return print_meant(model.meant); });
    parameters.after_reading([&model] { check_meant(model); });
  }
} // namespace Tenon::internal
