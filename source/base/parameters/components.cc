#include "base/parameters/components.h"

#include <fmt/format.h>

#include <map>
#include <span>

namespace Tenon::internal
{
  namespace
  {
    const std::vector<std::string> global_names = {"ux", "uy", "uz", "rx", "ry", "rz"};
    const std::vector<std::string> local_names = {"u1", "u2", "u3", "r1", "r2", "r3"};
  } // namespace

  std::vector<std::string>
  components_called(const std::string &word, const std::vector<std::string> &names)
  {
    static const std::map<std::string, std::vector<std::string>> synonyms = {
      {"x", {"ux"}},
      {"y", {"uy"}},
      {"z", {"uz"}},
      {"pin", {"ux", "uy", "uz"}},
      {"pinned", {"ux", "uy", "uz"}},
      {"fixed", global_names},
      {"clamped", global_names}};
    const auto found = synonyms.find(canonical(word));
    return found != synonyms.end() && names == global_names ? found->second :
                                                              std::vector<std::string>();
  }

  std::string
  explain_components(const std::vector<std::string> &names)
  {
    if (names == global_names)
      return fmt::format("The components are {}: the translations along, and the rotations "
                         "about, the global axes.",
                         join(names));
    if (names.size() >= 6 && std::ranges::equal(std::span(names).first(6), local_names))
      return fmt::format(
        "The components are {}. Here 1, 2, 3 are the section's directions, with 3 along "
        "the member, or else a tie's axes or the Release axes; u slides along one "
        "and r turns about it.{}",
        join(local_names), names.size() > 6 ? " A link that Slides has s too." : "");
    return "";
  }
} // namespace Tenon::internal
