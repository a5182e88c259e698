#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace Tenon
{
  /// The place that a piece of input came from, for messages.
  struct Location
  {
    /// The name of the file, or a description of another source such as the command line.
    std::string source;

    /// The line in the file, counted from 1. It is 0 if the source is no file.
    unsigned int line = 0;

    /// Return the absolute form of a @p path that is given at this place. A relative path starts
    /// from the directory of the file, or else from the working directory.
    std::string resolve(const std::string &path) const;

    /// Return the place as "source:line", or the source alone if there is no line.
    std::string to_string() const;
  };

  /// The text of a parameter file as a tree, before any meaning is given to it.
  struct Subsection
  {
    /// One statement "set key = value", with the place where it stands.
    struct Entry
    {
      std::string key;
      std::string value;
      Location location = {};
    };

    /// Return the entry with this key, or nullptr. Letter case and spacing do not matter.
    const Entry *find(const std::string &key) const;

    /// Return the location of the key if it is set, and that of the subsection otherwise.
    const Location &location_of(const std::string &key) const;

    /// Write the entries and subsections, but not the heading, as a parameter file.
    void write_contents(std::ostream &out, unsigned int depth = 0) const;

    /// The kind of the subsection, followed by its name if it has one, as in "Member two".
    std::string heading = {};

    /// The place of the heading.
    Location location = {};

    /// The keys that are set here, in the order of the input.
    std::vector<Entry> entries = {};

    /// The subsections inside this one, in the order of the input.
    std::vector<Subsection> subsections = {};
  };
} // namespace Tenon
