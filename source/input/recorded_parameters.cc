#include "base/text.h"
#include "input/recorded_parameters.h"

#include <unordered_map>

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
  keep_first_defaults(Subsection &parameters)
  {
    if (std::ranges::none_of(
          parameters.subsections, [](const Subsection &part)
          { return bare(part.heading) == "defaults" && part.find("Version") != nullptr; }))
      parameters.subsections.push_back({"Defaults", {}, {{"Version", "0.1"}}});
  }
} // namespace Tenon::internal
