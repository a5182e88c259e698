#include "base/parameters/units.h"
#include "base/text.h"
#include "input/table_headings.h"

#include <algorithm>
#include <regex>

namespace Tenon::internal
{
  namespace
  {
    using Words = std::vector<std::string>;

    /// Let each of the @p first words stand for @p key, alone or followed by one of the @p second.
    void
    add_synonyms(TableLayout &layout,
                 const std::string &key,
                 const Words &first,
                 const Words &second = {})
    {
      for (const std::string &word : first)
      {
        layout.synonyms[bare(word)] = key;
        for (const std::string &other : second)
          layout.synonyms[bare(word + other)] = key;
      }
    }

    void
    add_synonyms_of_name(TableLayout &layout, const Words &nouns)
    {
      const Words labels = {"name", "id", "label", "tag", "number", "no", "nr", "#"};
      add_synonyms(layout, "name", labels);
      add_synonyms(layout, "name", nouns, labels);
    }
  } // namespace

  const TableLayout &
  TableLayout::of_joints()
  {
    static const TableLayout joints = []
    {
      TableLayout layout{{"name", "x", "y", "z"}, {"name"}, {}};
      add_synonyms_of_name(layout, {"joint", "node", "point"});
      for (const std::string axis : {"x", "y", "z"})
      {
        add_synonyms(layout, axis, {axis}, {"coordinate", "coord"});
        for (const char *word : {"coordinate", "coord", "global", "position"})
          add_synonyms(layout, axis, {word + axis});
        add_synonyms(layout, "force " + axis, {"f" + axis});
        add_synonyms(layout, "moment " + axis, {"m" + axis});
      }
      return layout;
    }();
    return joints;
  }

  const TableLayout &
  TableLayout::of_members()
  {
    static const TableLayout members = []
    {
      TableLayout layout{
        {"name", "from", "to"}, {"name", "from", "to", "section", "end section"}, {}};
      add_synonyms_of_name(layout, {"member", "element", "beam", "bar"});
      const Words nouns = {"joint", "node", "point"};
      add_synonyms(layout, "from", {"from", "start", "begin", "i"}, nouns);
      add_synonyms(layout, "to", {"to", "end", "j"}, nouns);
      for (const std::string &noun : nouns)
      {
        add_synonyms(layout, "from", {noun + "i", noun + "1"});
        add_synonyms(layout, "to", {noun + "j", noun + "2"});
      }
      add_synonyms(layout, "section", {"section", "cross section", "profile"}, {"name", "id"});
      return layout;
    }();
    return members;
  }

  const TableLayout &
  TableLayout::of_loads()
  {
    static const TableLayout loads = []
    {
      TableLayout layout{{}, {"name", "case", "joint", "member"}, {}, {"joint", "member"}};
      const Words labels = {"name", "id", "label", "tag", "number", "no", "nr", "#"};
      add_synonyms(layout, "name", {"name", "load"}, labels);
      add_synonyms(layout, "case", {"case", "load case", "lc", "pattern", "load pattern"}, labels);
      add_synonyms(layout, "joint", {"joint", "node"}, labels);
      add_synonyms(layout, "member", {"member", "element", "beam", "bar"}, labels);
      for (const std::string axis : {"x", "y", "z"})
      {
        add_synonyms(layout, "force " + axis, {"f" + axis, "force" + axis});
        add_synonyms(layout, "moment " + axis, {"m" + axis, "moment" + axis});
      }
      return layout;
    }();
    return loads;
  }

  bool
  TableLayout::requires_column(const std::string &key) const
  {
    return std::ranges::count(required, key) > 0;
  }

  bool
  TableLayout::has_text_in(const std::string &key) const
  {
    return std::ranges::count(text, key) > 0;
  }

  Heading::Heading(const std::string &cell, const TableLayout &layout)
    : as_written(collapse_spaces(cell))
  {
    // A unit may follow in brackets, as in "x [mm]", or be appended, as in "x in mm", "x/mm" and
    // "x_mm". An appended one counts only if it is a known unit.
    static const std::regex bracketed(R"((.+?) ?([\[(].*[\])]))");
    static const std::regex appended(
      R"((.+?(?= in | ?/)|(?:.*[ _-])?[xyzXYZ])(?: in | ?/ ?|[ _])(.+))");
    std::string words = as_written.substr(0, 100);
    if (std::smatch match; std::regex_match(words, match, bracketed) ||
                           (std::regex_match(words, match, appended) && unit_named(match[2])))
    {
      unit = unit_in(match[2]);
      words = match[1].str();
    }

    static const std::regex boundary("([a-z])([A-Z])");
    words = std::regex_replace(words, boundary, "$1 $2");
    std::ranges::replace_if(
      words, [](const char c) { return c == '_' || c == '-'; }, ' ');
    const auto synonym = layout.synonyms.find(bare(words));
    key = synonym != layout.synonyms.end() ? synonym->second : canonical(words);
  }

  bool
  Heading::is_remark() const
  {
    return key.starts_with("remark") || key.starts_with("comment") || key.starts_with("note") ||
           key.starts_with("description");
  }

  std::string
  unit_in(const std::string &cell)
  {
    const bool has_brackets = (cell.starts_with('[') && cell.ends_with(']')) ||
                              (cell.starts_with('(') && cell.ends_with(')'));
    const std::string unit = trim(has_brackets ? cell.substr(1, cell.size() - 2) : cell);
    return bare(unit).empty() ? "" : unit.substr(unit.starts_with("in ") ? 3 : 0);
  }
} // namespace Tenon::internal
