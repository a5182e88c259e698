#include <tenon/base/subsection.h>

#include "base/text.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <filesystem>
#include <ostream>

namespace Tenon
{
  namespace
  {
    std::string
    escaped(const std::string &text)
    {
      return boost::replace_all_copy(text, "#", "\\#");
    }
  } // namespace

  std::string
  Location::resolve(const std::string &path) const
  {
    namespace fs = std::filesystem;
    return path.empty() ?
             "" :
             fs::absolute((line > 0 ? fs::path(source).parent_path() : "") / path).string();
  }

  std::string
  Location::to_string() const
  {
    return line > 0 ? fmt::format("{}:{}", source, line) : source;
  }

  const Subsection::Entry *
  Subsection::find(const std::string &key) const
  {
    const std::string wanted = internal::bare(key);
    for (const Entry &entry : entries)
      if (internal::bare(entry.key) == wanted)
        return &entry;
    return nullptr;
  }

  const Location &
  Subsection::location_of(const std::string &key) const
  {
    const Entry *entry = find(key);
    return entry != nullptr ? entry->location : location;
  }

  void
  Subsection::write_contents(std::ostream &out, const unsigned int depth) const
  {
    const std::string indent(2UL * depth, ' ');
    std::size_t width = 0;
    for (const Entry &entry : entries)
      width = std::max(width, entry.key.size());
    for (const Entry &entry : entries)
      out << indent
          << internal::trim(fmt::format("set {:<{}} = {}", entry.key, width, escaped(entry.value)))
          << '\n';

    for (const Subsection &subsection : subsections)
    {
      out << (depth == 0 ? "\n" : "") << indent << "subsection " << escaped(subsection.heading)
          << '\n';
      subsection.write_contents(out, depth + 1);
      out << indent << "end\n";
    }
  }
} // namespace Tenon
