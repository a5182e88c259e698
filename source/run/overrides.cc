#include <tenon/input/parameter_file.h>

#include "base/text.h"
#include "run/overrides.h"

#include <fmt/format.h>

#include <map>

namespace Tenon::internal
{
  namespace
  {
    /// A load needs no key but the one that is set, so a misspelt name gives a valid second load.
    void
    find_misspelt_loads(const Subsection &parent, std::vector<std::string> &warnings)
    {
      const std::string kind = "load ";
      std::vector<const Subsection *> added;
      std::vector<std::string> given;
      for (const Subsection &part : parent.subsections)
        if (!canonical(part.heading).starts_with(kind))
          find_misspelt_loads(part, warnings);
        else if (part.location.source.starts_with("--set"))
          added.push_back(&part);
        else
          given.push_back(part.heading.substr(kind.size()));

      for (const Subsection *load : added)
        if (const std::optional<std::string> meant =
              nearest_name(load->heading.substr(kind.size()), given))
          warnings.push_back(fmt::format("{} adds a load, and the load \"{}\" acts as before. To "
                                         "change that one, spell its name as the model does.",
                                         load->location.source, *meant));
    }
  } // namespace

  std::vector<std::string>
  apply_overrides(Subsection &input, const std::vector<std::string> &assignments)
  {
    std::vector<std::string> warnings;
    std::map<std::string, std::string> by_key;

    // The top level comes first, since it names the tables that the others may change.
    for (const bool is_top_level : {true, false})
      for (const std::string &assignment : assignments)
        if ((assignment.find('/') > assignment.find('=')) == is_top_level)
        {
          override_parameter(input, assignment);
          std::string &earlier = by_key[canonical(assignment.substr(0, assignment.find('=')))];
          if (!earlier.empty())
            warnings.push_back(fmt::format(
              "--set \"{}\" replaces --set \"{}\": the key is set twice.", assignment, earlier));
          earlier = assignment;
        }
    if (!assignments.empty())
      find_misspelt_loads(input, warnings);
    return warnings;
  }
} // namespace Tenon::internal
