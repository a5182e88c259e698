#include "base/text.h"
#include "input/recorded_parameters.h"

#include <algorithm>
#include <array>

namespace Tenon::internal
{
  bool
  has_first_defaults(const std::string &recorded)
  {
    const std::size_t start = recorded.find("\nsubsection Defaults");
    return start == std::string::npos ||
           recorded.find("\n  set Version ", start) < recorded.find("\nend", start);
  }

  void
  drop_idle_defaults(Subsection &parameters)
  {
    const auto is_for_beams = [](const Subsection::Entry &entry)
    {
      constexpr std::array keys = {"Twist", "Degree", "Elements", "Formulation"};
      return entry.location.source.empty() && std::ranges::count(keys, entry.key) > 0;
    };
    const auto says_bar = [](const Subsection::Entry &entry)
    { return entry.key == "Type" && entry.value == "bar"; };
    for (Subsection &member : parameters.subsections)
    {
      if (!member.heading.starts_with("Member "))
        continue;
      std::erase_if(member.subsections, [](const Subsection &inner)
                    { return inner.heading == "Foundation" && inner.entries.empty(); });
      if (std::ranges::any_of(member.entries, says_bar))
        std::erase_if(member.entries, is_for_beams);
    }
  }

  void
  keep_first_defaults(Subsection &parameters)
  {
    if (std::ranges::none_of(
          parameters.subsections, [](const Subsection &part)
          { return bare(part.heading) == "defaults" && part.find("Version") != nullptr; }))
      parameters.subsections.push_back({"Defaults", {}, {{"Version", "0.1"}}});
  }
} // namespace Tenon::internal
