// This file reads joints and members from tables. A row is read like a subsection. If an earlier
// row differs from it only in names, places and sizes of loads, that part is copied, which is
// thirty times faster.

#include "input/model_reader.h"
#include "input/model_tables.h"
#include "input/part_table.h"

namespace Tenon::internal
{
  namespace
  {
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
    if (const Subsection::Entry *loads = parameters.find("Loads file");
        !table.units().empty() && loads != nullptr && !loads->value.empty())
      PartTable(loads->location.resolve(loads->value), TableLayout::of_loads(), {}).units(units);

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
      input_warnings.push_back(std::move(doubt));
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
    numbers.add("mass", [](Joint &joint, const double mass) { joint.mass = mass; });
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
    std::ranges::copy(warnings, std::back_inserter(input_warnings));
  }

  void
  ModelReader::read_members_table()
  {
    PartTable table = members_table(members_file);
    table_units = table.units(table_units);
    FreeColumns<Member> numbers(table);
    numbers.add("twist", [](Member &member, const double twist) { member.twist = twist; });
    numbers.add("pretension",
                [](Member &member, const double force) { member.pretension = force; });
    numbers.add("added mass", [](Member &member, const double mass) { member.added_mass = mass; });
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
    std::ranges::copy(warnings, std::back_inserter(input_warnings));
  }
} // namespace Tenon::internal
