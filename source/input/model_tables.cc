// This file reads joints and members from tables. A row is read like a subsection. If an earlier
// row differs from it only in names, places and sizes of loads, that part is copied, which is
// thirty times faster.

#include "input/csv_table.h"
#include "input/model_reader.h"
#include "input/model_tables.h"
#include "input/table_units.h"

#include <charconv>

namespace Tenon::internal
{
  namespace
  {
    std::optional<double>
    plain_number_in(const std::string &text)
    {
      double number = 0;
      const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
      if (error != std::errc() || stop != text.data() + text.size() || !std::isfinite(number))
        return {};
      return number;
    }

    /// A table in which each row describes a joint or a member.
    class PartTable
    {
    public:
      /// Rows can be copies of each other even if they differ in the required columns or in the
      /// @p individual ones.
      PartTable(const std::string &file,
                const TableLayout &layout,
                const std::vector<std::string> &individual)
        : table(file, layout)
        , is_free(table.headings.size())
      {
        for (const Heading &heading : table.headings)
          is_shared.push_back(!layout.requires_column(heading.key) &&
                              std::ranges::count(individual, heading.key) == 0);
      }

      /// Let copies differ in a column, as far as it holds plain numbers. Returns its index, or
      /// nothing if the table lacks it.
      std::optional<std::size_t>
      free_column(const std::string &key)
      {
        const std::size_t column = table.column_of(key);
        if (column == is_free.size())
          return {};
        is_free[column] = true;
        return column;
      }

      TableUnits
      units(TableUnits of_other_tables = {}) const
      {
        of_other_tables.add(table);
        return of_other_tables;
      }

      const std::string &
      cell(const CsvTable::Row &row, const std::string &heading) const
      {
        static const std::string none;
        const std::size_t column = table.column_of(heading);
        return column < row.cells.size() ? row.cells[column] : none;
      }

      std::string
      name_in(const CsvTable::Row &row) const
      {
        if (cell(row, "name").empty())
          table.fail(row.line, "the name is missing.");
        return collapse_spaces(cell(row, "name"));
      }

      const std::vector<CsvTable::Row> &
      rows() const
      {
        return table.rows;
      }

      /// Return a text that is the same for all rows that can be copies of each other.
      std::string
      signature(const CsvTable::Row &row) const
      {
        std::string text;
        for (std::size_t i = 0; i < row.cells.size(); ++i)
          if (is_free[i] && plain_number_in(row.cells[i]))
            text += '\1';
          else
            (text += is_shared[i] ? row.cells[i] : row.cells[i].empty() ? "" : "*") += '\0';
        return text;
      }

      /// Join the cells of the columns "key x", "key y" and "key z" into the text of a vector. The
      /// columns of the position are plain "x", "y" and "z".
      std::string
      vector_text(const CsvTable::Row &row, const std::string &key) const
      {
        std::vector<std::string> components;
        for (const char *axis : {"x", "y", "z"})
        {
          const std::string heading = key == "position" ? axis : key + " " + axis;
          const std::string &text = cell(row, heading);
          if (text.empty() && key == "position")
            table.fail(row.line, fmt::format("{}: the coordinate is missing.", heading));
          if (split(text, ',').size() > 1)
            table.fail(
              row.line,
              fmt::format("{}: expected one number, but found \"{}\". In an expression, or with "
                          "commas between "
                          "the columns, the decimal mark is a point. Thousands have no mark.",
                          heading, text));

          // Leading zeros are dropped, since after a comma they would look like part of one number.
          const std::size_t n_zeros = std::min(text.find_first_not_of('0'), text.size());
          const bool is_padded =
            n_zeros < text.size() && text[n_zeros] >= '1' && text[n_zeros] <= '9';
          components.push_back(n_zeros == text.size() ? "0" : text.substr(is_padded ? n_zeros : 0));
        }
        return join(components);
      }

      /// Return the subsection that a row stands for. Columns such as "from trim" go into the
      /// subsection of that end's link.
      Subsection
      subsection_of(const CsvTable::Row &row, const std::string &kind) const
      {
        const Location location{table.source, row.line};
        Subsection part{kind + " " + name_in(row), location};
        for (std::size_t i = 0; i < row.cells.size(); ++i)
        {
          std::string key = table.headings[i].key;
          if (key == "name" || row.cells[i].empty())
            continue;
          const bool is_position = key == "x" || key == "y" || key == "z";
          const bool is_component =
            is_position || ((key.ends_with(" x") || key.ends_with(" y") || key.ends_with(" z")) &&
                            !key.starts_with("director couple"));
          if (is_component)
            key = is_position ? "position" : key.substr(0, key.size() - 2);
          const std::string value = is_component ? vector_text(row, key) : row.cells[i];

          Subsection *target = &part;
          if (const std::string end = key.substr(0, key.find(' '));
              end != key && (end == "from" || end == "to"))
          {
            const std::string heading = "Link " + collapse_spaces(cell(row, end));
            const auto link = std::ranges::find(part.subsections, heading, &Subsection::heading);
            target = link != part.subsections.end() ?
                       &*link :
                       &part.subsections.emplace_back(Subsection{heading, location});
            key.erase(0, end.size() + 1);
          }
          if (const Subsection::Entry *earlier = target->find(key);
              !is_component || earlier == nullptr || earlier->value != value)
            target->entries.push_back({key, value, location});
        }
        return part;
      }

      /**
       * Add a part for each row, and return the warnings. @p count gives the number of parts so
       * far, and @p copy adds one as a copy of the part with a given index. If a copy fails, the
       * row is read in full, which gives the error its place.
       */
      std::vector<std::string>
      read(const std::string &kind,
           const ParameterSet::Declaration &declare,
           const std::function<std::size_t()> &count,
           const std::function<void(const CsvTable::Row &, std::size_t)> &copy) const
      {
        std::unordered_map<std::string, std::size_t> originals;
        std::vector<std::string> warnings;
        for (const CsvTable::Row &row : table.rows)
        {
          if (const auto [original, is_new] = originals.try_emplace(signature(row), count());
              !is_new && succeeds(copy, row, original->second))
            continue;
          ParameterSet keys;
          declare(name_in(row), keys);
          keys.read(subsection_of(row, kind));
          std::ranges::copy(keys.warnings(), std::back_inserter(warnings));
        }
        return warnings;
      }

      Vector3
      vector_in(const CsvTable::Row &row, const std::string &prefix) const
      {
        Vector3 vector;
        for (unsigned int d = 0; d < 3; ++d)
          if (const std::string &text = cell(row, prefix + "xyz"[d]); !text.empty())
            parse_value(text, vector[d]);
        return vector;
      }

    private:
      static bool
      succeeds(const std::function<void(const CsvTable::Row &, std::size_t)> &copy,
               const CsvTable::Row &row,
               const std::size_t original)
      {
        try
        {
          copy(row, original);
          return true;
        }
        catch (const InputError &)
        {
          return false;
        }
      }

      CsvTable table;
      std::vector<bool> is_shared;
      std::vector<bool> is_free;
    };

    /// The columns whose plain numbers are put straight into the copy of a joint or a member.
    template <typename Part>
    class FreeColumns
    {
    public:
      explicit FreeColumns(PartTable &table)
        : table(table)
      {
      }

      void
      add(const std::string &key, const std::function<void(Part &, double)> &set)
      {
        if (const std::optional<std::size_t> column = table.free_column(key))
          columns.emplace_back(*column, set);
      }

      /// Add the columns "key x", "key y" and "key z". @p component returns the place for each.
      void
      add_vector(const std::string &key, const auto &component)
      {
        for (unsigned int d = 0; d < 3; ++d)
          add(key + ' ' + "xyz"[d],
              [component, d](Part &part, const double number) { component(part, d) = number; });
      }

      void
      assign(const CsvTable::Row &row, Part &part) const
      {
        for (const auto &[column, set] : columns)
          if (const std::optional<double> number = plain_number_in(row.cells[column]))
            set(part, *number);
      }

    private:
      PartTable &table;
      std::vector<std::pair<std::size_t, std::function<void(Part &, double)>>> columns;
    };

    PartTable
    joints_table(const std::string &file)
    {
      return {file, TableLayout::of_joints(), {}};
    }

    PartTable
    members_table(const std::string &file)
    {
      return {file, TableLayout::of_members(), {"up", "up x", "up y", "up z"}};
    }
  } // namespace

  void
  unfold_table_along(const std::string &path, Subsection &parameters)
  {
    const std::string tidy = collapse_spaces(path);
    const std::size_t space = tidy.find(' ');
    const bool is_joint = canonical(tidy.substr(0, space)) == "joint";
    if (space == std::string::npos || (!is_joint && canonical(tidy.substr(0, space)) != "member"))
      return;
    const std::string kind = is_joint ? "Joint" : "Member";
    const Subsection::Entry *entry = parameters.find(kind + "s file");
    if (entry == nullptr || entry->value.empty())
      return;

    const std::string file = entry->location.resolve(entry->value);
    const PartTable table = is_joint ? joints_table(file) : members_table(file);
    const std::string_view rest = std::string_view(tidy).substr(space + 1);
    if (std::ranges::none_of(table.rows(),
                             [&](const CsvTable::Row &row)
                             {
                               const std::string name = table.name_in(row);
                               return rest.starts_with(name + '/') || rest.starts_with(name + " /");
                             }))
      return;

    // The subsections will carry no units, so those of the table are compared with the others now.
    TableUnits units;
    if (const Subsection::Entry *length_unit = parameters.find("Length unit"))
      units.declare_length_unit(length_unit->value);
    units = table.units(units);
    const Subsection::Entry *other = parameters.find(is_joint ? "Members file" : "Joints file");
    if (!table.units().empty() && other != nullptr && !other->value.empty())
      (is_joint ? members_table : joints_table)(other->location.resolve(other->value)).units(units);
    parameters.entries.erase(parameters.entries.begin() + (entry - parameters.entries.data()));
    for (const CsvTable::Row &row : table.rows())
      parameters.subsections.push_back(table.subsection_of(row, kind));
  }

  void
  ModelReader::check_moduli_against_units()
  {
    if (table_units.empty())
      return;
    std::pair<double, std::string> stiffest;
    for (const auto &[name, filling] : materials.parts)
      stiffest = std::max(stiffest, {filling.material->axial_modulus(), name});
    if (std::string doubt = table_units.doubt_about(stiffest.second, stiffest.first);
        !doubt.empty())
      table_warnings.push_back(std::move(doubt));
  }

  void
  ModelReader::read_joints_table()
  {
    PartTable table = joints_table(joints_file);
    table_units = table.units(table_units);
    FreeColumns<Joint> numbers(table);
    for (const auto &[key, schedule] :
         {std::pair("displacement", &Joint::displacement), std::pair("rotation", &Joint::rotation),
          std::pair("force", &Joint::force), std::pair("moment", &Joint::moment),
          std::pair("follower force", &Joint::follower_force),
          std::pair("follower moment", &Joint::follower_moment)})
      numbers.add_vector(key,
                         [schedule = schedule](Joint &joint, const unsigned int d) -> Schedule &
                         { return (joint.*schedule).components[d]; });
    model.joints.reserve(model.joints.size() + table.rows().size());
    joints.parts.reserve(model.joints.capacity());
    const std::vector<std::string> warnings = table.read(
      "Joint", std::bind_front(&ModelReader::declare_joint, this),
      [&] { return model.joints.size(); },
      [&](const CsvTable::Row &row, const std::size_t original)
      {
        Joint joint = model.joints[original];
        joint.name = table.name_in(row);
        joint.position = table.vector_in(row, "");
        numbers.assign(row, joint);
        add_joint(std::move(joint));
      });
    std::ranges::copy(warnings, std::back_inserter(table_warnings));
  }

  void
  ModelReader::read_members_table()
  {
    PartTable table = members_table(members_file);
    table_units = table.units(table_units);
    FreeColumns<Member> numbers(table);
    numbers.add("twist", [](Member &member, const double twist) { member.twist = twist; });
    numbers.add_vector("through",
                       [](Member &member, const unsigned int d) -> double &
                       { return member.through.value()[d]; });
    for (const auto &[key, end] : {std::pair("from", &Member::from), std::pair("to", &Member::to)})
    {
      numbers.add(key + std::string(" trim"),
                  [end = end](Member &member, const double trim) { (member.*end).trim = trim; });
      numbers.add_vector(key + std::string(" offset"),
                         [end = end](Member &member, const unsigned int d) -> double &
                         { return (member.*end).offset[d]; });
    }
    model.members.reserve(model.members.size() + table.rows().size());
    member_names.reserve(model.members.capacity());
    const std::vector<std::string> warnings = table.read(
      "Member", std::bind_front(&ModelReader::declare_member, this),
      [&] { return model.members.size(); },
      [&](const CsvTable::Row &row, const std::size_t original)
      {
        Member member = model.members[original];
        member.name = table.name_in(row);
        member.from.joint = joints.find(table.cell(row, "from"));
        member.to.joint = joints.find(table.cell(row, "to"));
        if (const std::string &up = table.cell(row, "up"); !up.empty())
          parse_value(up, member.up);
        else if (!(table.cell(row, "up x") + table.cell(row, "up y") + table.cell(row, "up z"))
                    .empty())
          member.up = table.vector_in(row, "up ");
        numbers.assign(row, member);
        add_member(std::move(member));
      });
    std::ranges::copy(warnings, std::back_inserter(table_warnings));
  }
} // namespace Tenon::internal
