#include "base/text.h"
#include "run/profile_list.h"

#include <algorithm>

namespace Tenon::internal
{
  std::string
  list_profiles(const Subsection &parameters)
  {
    std::vector<std::string> names;
    for (const Subsection &part : parameters.subsections)
      if (part.heading.starts_with("Section "))
        if (const Subsection::Entry *profile = part.find("Profile");
            profile != nullptr && std::ranges::count(names, profile->value) == 0)
          names.push_back(profile->value);
    return names.empty() ? "" : "Profiles: " + join(names, names.size());
  }
} // namespace Tenon::internal
