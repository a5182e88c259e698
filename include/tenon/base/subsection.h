#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace Tenon
{
  /// Where a piece of input came from: a line of a file, or some other source with line 0.
  struct Location
  {
    std::string source;
    unsigned int line = 0;

    /// A path that is named here, made absolute. It is relative to the file, if this is in one.
    std::string resolve(const std::string &path) const;

    /// "source:line".
    std::string to_string() const;
  };

  /// The text of a parameter file as a tree, before any meaning is given to it.
  struct Subsection
  {
    struct Entry
    {
      std::string key;
      std::string value;
      Location location = {};
    };

    /// The entry with this key, or nullptr. Letter case and spacing do not matter.
    const Entry *find(const std::string &key) const;

    /// The location of the key if it is set, and of the subsection otherwise.
    const Location &location_of(const std::string &key) const;

    /// Write the entries and subsections, but not the heading, as a parameter file.
    void write_contents(std::ostream &out, unsigned int depth = 0) const;

    /// A kind and, for parts, a name: "Member two".
    std::string heading = {};
    Location location = {};
    std::vector<Entry> entries = {};
    std::vector<Subsection> subsections = {};
  };
} // namespace Tenon
