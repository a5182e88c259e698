// This file reads the Loads file. A row is read like a subsection Load, unless an earlier row
// differs from it only in names and numbers. That row's load is then copied.

#include "base/parameters/commas.h"
#include "input/load_reader.h"
#include "input/loads_table.h"
#include "input/model_reader.h"
#include "input/model_tables.h"
#include "input/part_table.h"
#include "model/load_cases.h"

namespace Tenon::internal
{
  namespace
  {
    PartTable
    loads_table(const std::string &file)
    {
      return {
        file, TableLayout::of_loads(), {"name", "case", "joint", "member", "force", "moment"}};
    }

    bool
    is_on_joint(const PartTable &table, const CsvTable::Row &row)
    {
      const bool has_joint = !table.cell(row, "joint").empty();
      if (has_joint == !table.cell(row, "member").empty())
        table.fail(row, has_joint ?
                          "a load acts on a joint or on a member, but the row names both." :
                          "the row names no joint and no member for its load.");
      return has_joint;
    }

    /// The heading of the subsection of a row's joint or member.
    std::string
    carrier_of(const PartTable &table, const CsvTable::Row &row)
    {
      return is_on_joint(table, row) ? "Joint " + collapse_spaces(table.cell(row, "joint")) :
                                       "Member " + collapse_spaces(table.cell(row, "member"));
    }

    /// The keys of a row's load. The two slopes of a temperature may have a column each.
    Subsection
    load_in(const PartTable &table, const CsvTable::Row &row, const std::string &heading)
    {
      Subsection load = table.keys_in(row, heading);
      const std::string gradient = "temperature gradient";
      std::erase_if(load.entries,
                    [&](const Subsection::Entry &entry)
                    {
                      return entry.key == "joint" || entry.key == "member" ||
                             entry.key == gradient + " 1" || entry.key == gradient + " 2";
                    });
      const std::string &first = table.cell(row, gradient + " 1");
      const std::string &second = table.cell(row, gradient + " 2");
      if (!first.empty() || !second.empty())
        load.entries.push_back(
          {gradient,
           fmt::format("{}, {}", first.empty() ? "0" : first, second.empty() ? "0" : second),
           load.location});
      return load;
    }

    /// Reads the rows for one kind of load.
    template <typename Load>
    class LoadRows
    {
    public:
      LoadRows(PartTable &table, std::vector<std::string> &warnings)
        : numbers(table)
        , table(table)
        , warnings(warnings)
      {
        add_vector("force", &Load::force);
        add_vector("moment", &Load::moment);
      }

      void
      add_vector(const std::string &key, VectorSchedule Load::*vector)
      {
        numbers.add_vector(key,
                           [vector](Load &load, const unsigned int d) -> Schedule &
                           { return (load.*vector).components[d]; });
      }

      Load
      read(const CsvTable::Row &row)
      {
        std::string signature = table.signature(row);
        if (const auto original = originals.find(signature); original != originals.end())
          if (std::optional<Load> load = copy(row, original->second))
            return std::move(*load);

        std::vector<Load> loads;
        ParameterSet keys;
        declare(keys, loads);
        keys.read(load_in(table, row, "Load on " + carrier_of(table, row)));
        std::ranges::copy(keys.warnings(), std::back_inserter(warnings));
        originals.try_emplace(std::move(signature), loads.at(0));
        return loads[0];
      }

      FreeColumns<Load> numbers;

    private:
      /// Returns nothing if anything is in doubt, so that reading the row in full can say what.
      std::optional<Load>
      copy(const CsvTable::Row &row, Load load) const
      try
      {
        load.load_case = case_named(table.cell(row, "case"));
        for (const auto &[key, vector] :
             {std::pair("force", &load.force), std::pair("moment", &load.moment)})
          if (const std::string &text = table.cell(row, key); !text.empty())
          {
            if (!doubt_about_commas(text).empty())
              return {};
            parse_value(text, *vector);
          }
        numbers.assign(row, load);
        return is_sound(row, load) ? std::optional(std::move(load)) : std::nullopt;
      }
      catch (const InputError &)
      {
        return {};
      }

      bool
      is_sound(const CsvTable::Row &row, const MemberLoad &load) const
      {
        const bool has_place =
          table.cell(row, "at").empty() ? load.start < load.end : !load.has_temperature();
        return has_place && load.start >= 0 && load.end <= 1 &&
               !(load.point && load.force.is_zero());
      }

      static bool
      is_sound(const CsvTable::Row & /*row*/, const JointLoad & /*load*/)
      {
        return true;
      }

      static void
      declare(ParameterSet &keys, std::vector<MemberLoad> &loads)
      {
        declare_member_load(keys, loads);
      }

      static void
      declare(ParameterSet &keys, std::vector<JointLoad> &loads)
      {
        declare_joint_load(keys, loads.emplace_back());
      }

      const PartTable &table;
      std::vector<std::string> &warnings;
      std::unordered_map<std::string, Load> originals;
    };

    /// Run @p action, and give any error of it the place of the row.
    void
    blaming(const PartTable &table, const CsvTable::Row &row, const auto &action)
    {
      try
      {
        action();
      }
      catch (const ValueError &error)
      {
        table.fail(
          row, fmt::format("Load on {}: {}: {}", carrier_of(table, row), error.key, error.what()));
      }
      catch (const InputError &error)
      {
        table.fail(row, error.what());
      }
    }

    /// Check a member whose last loads come from these rows. Only if that fails are they tried one
    /// by one, to find the row to blame.
    void
    check_loaded_member(const Model &model,
                        const Member &member,
                        const PartTable &table,
                        const std::vector<const CsvTable::Row *> &rows)
    try
    {
      model.geometry_of(member);
    }
    catch (const InputError &)
    {
      Member probe = member;
      for (std::size_t i = 0; i < rows.size(); ++i)
      {
        probe.loads = {member.loads[member.loads.size() - rows.size() + i]};
        blaming(table, *rows[i], [&] { model.geometry_of(probe); });
      }
      blaming(table, *rows.back(), [&] { model.geometry_of(member); });
    }

    std::string
    name_of_load(const PartTable &table, const CsvTable::Row &row)
    {
      return collapse_spaces(table.cell(row, table.cell(row, "name").empty() ? "case" : "name"));
    }

    /// Bring a path into the form "Member two/Load snow/Force", whatever its spacing and the letter
    /// case of its kinds.
    std::string
    tidy_path(const std::string &path)
    {
      std::string tidy;
      for (const std::string &piece : split(collapse_spaces(path), '/'))
      {
        const std::size_t space = std::min(piece.find(' '), piece.size());
        std::string kind = piece.substr(0, space);
        for (const char *known : {"Joint", "Member", "Load"})
          if (canonical(kind) == canonical(known))
            kind = known;
        tidy += kind + piece.substr(space) + '/';
      }
      return tidy;
    }
  } // namespace

  void
  unfold_loads_along(const std::string &path, Subsection &parameters)
  {
    const Subsection::Entry *entry = parameters.find("Loads file");
    const std::string tidy = tidy_path(path);
    if (entry == nullptr || entry->value.empty() || tidy.find("/Load ") == std::string::npos)
      return;
    const PartTable table = loads_table(entry->location.resolve(entry->value));
    const auto is_meant = [&](const CsvTable::Row &row)
    {
      return tidy.starts_with(
        tidy_path(carrier_of(table, row) + "/Load " + name_of_load(table, row)));
    };

    // A misspelt name makes a new load, which is then warned of beside the one that it resembles.
    const auto is_misspelt = [&](const CsvTable::Row &row)
    {
      const std::string start = tidy_path(carrier_of(table, row)) + "Load ";
      return tidy.starts_with(start) && nearest_name(split(tidy.substr(start.size()), '/').front(),
                                                     {name_of_load(table, row)});
    };
    const auto end = table.rows().end();
    const auto meant = std::ranges::find_if(table.rows(), is_meant);
    if (meant == end && std::ranges::none_of(table.rows(), is_misspelt))
      return;
    if (const auto other = meant == end ? end : std::find_if(meant + 1, end, is_meant);
        other != end)
      table.fail(*other, fmt::format("--set \"{}\" could mean this load or that of line {}. Tell "
                                     "them apart in a column \"name\".",
                                     path, meant->line));

    // The subsections will carry no units, so those of the tables are compared now.
    TableUnits units;
    if (const Subsection::Entry *length_unit = parameters.find("Length unit"))
      units.declare_length_unit(length_unit->value);
    table.units(units);

    std::unordered_map<std::string, std::size_t> places;
    const auto place_of = [&](const CsvTable::Row &row)
    {
      const std::string carrier = carrier_of(table, row);
      if (!places.contains(tidy_path(carrier)))
      {
        unfold_table_along(carrier + "/Load", parameters);
        for (std::size_t i = 0; i < parameters.subsections.size(); ++i)
          places.emplace(tidy_path(parameters.subsections[i].heading), i);
      }
      const auto found = places.find(tidy_path(carrier));
      if (found == places.end())
        table.fail(row, fmt::format("there is no {}.", carrier));
      return found->second;
    };
    for (const CsvTable::Row &row : table.rows())
    {
      const std::size_t place = place_of(row);
      std::vector<Subsection> &loads = parameters.subsections[place].subsections;
      std::string heading = "Load " + name_of_load(table, row);
      if (!is_meant(row) &&
          (heading == "Load " || std::ranges::count(loads, heading, &Subsection::heading) > 0))
        heading = fmt::format("Load of line {}", row.line);
      loads.push_back(load_in(table, row, heading));
    }
    parameters.entries.erase(parameters.entries.begin() +
                             (parameters.find("Loads file") - parameters.entries.data()));
  }

  void
  ModelReader::read_loads_table()
  {
    PartTable table = loads_table(loads_file);
    table_units = table.units(table_units);

    LoadRows<JointLoad> on_joints(table, input_warnings);
    on_joints.add_vector("follower force", &JointLoad::follower_force);
    on_joints.add_vector("follower moment", &JointLoad::follower_moment);
    LoadRows<MemberLoad> on_members(table, input_warnings);
    on_members.numbers.add("at",
                           [](MemberLoad &load, const double at) { load.start = load.end = at; });
    on_members.numbers.add("start", [](MemberLoad &load, const double at) { load.start = at; });
    on_members.numbers.add("end", [](MemberLoad &load, const double at) { load.end = at; });
    on_members.numbers.add("temperature",
                           [](MemberLoad &load, const double rise) { load.temperature = rise; });
    for (const unsigned int d : {0, 1})
      on_members.numbers.add(fmt::format("temperature gradient {}", d + 1),
                             [d](MemberLoad &load, const double slope)
                             { load.temperature_gradient[d] = slope; });

    Catalog<unsigned int> members{"member"};
    for (const Member &member : model.members)
      members.parts.emplace(member.name, members.parts.size());
    std::vector<std::vector<const CsvTable::Row *>> rows_of_members(model.members.size());
    for (const CsvTable::Row &row : table.rows())
      if (is_on_joint(table, row))
      {
        JointLoad &load = model.joint_loads.emplace_back(on_joints.read(row));
        blaming(table, row,
                [&]
                {
                  load.joint = joints.find(table.cell(row, "joint"));
                  if (model.plane)
                    check_in_plane(load, *model.plane);
                });
      }
      else
      {
        unsigned int member = 0;
        blaming(table, row, [&] { member = members.find(table.cell(row, "member")); });
        model.members[member].loads.push_back(on_members.read(row));
        rows_of_members[member].push_back(&row);
      }

    for (std::size_t m = 0; m < model.members.size(); ++m)
      if (!rows_of_members[m].empty())
        check_loaded_member(model, model.members[m], table, rows_of_members[m]);
  }
} // namespace Tenon::internal
