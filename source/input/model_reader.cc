#include <tenon/base/exceptions.h>

#include "base/parameters/components.h"
#include "base/parameters/one_way.h"
#include "body/beam/beam_types.h"
#include "input/load_reader.h"
#include "input/model_reader.h"
#include "input/solid_reader.h"
#include "model/load_cases.h"
#include "model/plane_check.h"

#include <fmt/format.h>

#include <chrono>

namespace Tenon::internal
{
  namespace
  {
    void
    add_inertia(ParameterSet &keys, Matrix3 &inertia)
    {
      const auto values = std::make_shared<std::vector<double>>();
      const auto parse = [values, &inertia](const std::string &text)
      {
        parse_value(text, *values);
        if (!values->empty() && values->size() != 3 && values->size() != 6)
          throw InputError(fmt::format("expected 3 or 6 numbers, but found {}.", values->size()));
        constexpr std::array<std::array<unsigned int, 2>, 6> places = {
          {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};
        for (std::size_t k = 0; k < values->size(); ++k)
          inertia[places[k][0]][places[k][1]] = inertia[places[k][1]][places[k][0]] = (*values)[k];
      };
      keys.add_custom("Inertia",
                      "The entries xx, yy, zz of that body's tensor of inertia at rest, and "
                      "optionally xy, xz, yz.",
                      parse, [values] { return print_value(*values); });
    }
  } // namespace

  ModelReader::ModelReader(Model &model, Log progress, SectionCache *cache)
    : model(model)
    , progress(std::move(progress))
    , cache(cache)
  {
  }

  void
  ModelReader::declare_parameters(ParameterSet &parameters)
  {
    parameters.add_choice("Length unit", length_unit, length_unit_names(),
                          "The unit of all lengths in the model. Profiles from the catalogue need "
                          "it, and nothing else is converted.");
    parameters.add_named_subsections("Material", "A material, elastic or plastic.",
                                     std::bind_front(&ModelReader::declare_material, this));
    parameters.add_named_subsections("Section", "A cross-section, which members share.",
                                     std::bind_front(&ModelReader::declare_section, this));
    parameters.before_further_subsections([this] { add_sections(); });
    parameters.add_subsection("Defaults", "Keys for the members and links that do not set them.",
                              std::bind_front(&MemberDefaults::declare_parameters, &defaults));
    parameters.before_further_subsections([this] { defaults.apply_to(model); });
    parameters.add_named_subsections(
      "Joint", "A rigid point at which members meet, with its supports and loads.",
      std::bind_front(&ModelReader::declare_joint, this));
    parameters
      .add("Joints file", joints_file,
           "A CSV table of further joints, with the columns name, x, y, z and any keys of a Joint.")
      .path();
    parameters.before_further_subsections(
      [this]
      {
        if (length_unit)
          table_units.declare_length_unit(symbol_of(*length_unit));
        if (!joints_file.empty())
          read_joints_table();
      });
    parameters.add_named_subsections("Member", "A deformable bar between two joints.",
                                     std::bind_front(&ModelReader::declare_member, this));
    parameters
      .add("Members file", members_file,
           "A CSV table of further members, with the column name, any keys of a Member, and those "
           "of its end links as in \"from trim\" and \"to release\".")
      .path();
    parameters
      .add("Loads file", loads_file,
           "A CSV table of further loads, with the column joint or member, and any keys of a Load, "
           "such as case.")
      .path();
    parameters.before_further_subsections(
      [this]
      {
        if (!members_file.empty())
          read_members_table();
        if (!loads_file.empty())
          read_loads_table();
        check_moduli_against_units();
      });
    parameters.add_named_subsections(
      "Solid", "A deformable part of any shape, from a mesh.",
      [this](const std::string &name, ParameterSet &keys)
      {
        keys.before_reading(std::bind_front(&MemberDefaults::complete_solid, &defaults));
        declare_solid(name, keys, materials, joints, model, materials_of_solids);
      });
    parameters.add_named_subsections("Tie", "A constraint between two joints.",
                                     std::bind_front(&ModelReader::declare_tie, this));
    parameters.add("Gravity", model.gravity,
                   "The final acceleration that gives members their weight. Here as in every load "
                   "and prescribed motion, an expression in the load factor t is used as it is, "
                   "and any other is multiplied by t.");
    declare_case(parameters, "Gravity case", model.gravity_case,
                 "The load case of the weight. Without one, it acts in every combination.");
    parameters.add("Spin", model.spin,
                   "The angular velocity with which the model turns steadily about the origin. Its "
                   "centrifugal forces are a load.");
    combinations.declare_parameters(parameters);
    parameters.add_choice("Plane", model.plane, {"yz", "xz", "xy"},
                          "The plane in which everything stays, between the joints too.");
    parameters.after_reading([this] { check_in_plane(model); });
  }

  void
  ModelReader::declare_material(const std::string &name, ParameterSet &keys)
  {
    const auto material = std::make_shared<std::shared_ptr<Material>>();
    keys.add_plugin("Model", *material, "St. Venant-Kirchhoff",
                    "The law between strain and stress.");
    const auto density = std::make_shared<double>();
    keys.add("Density", *density, "The mass per volume, for weight and inertia.").at_least(0);
    const auto expansion = std::make_shared<double>();
    keys.add("Thermal expansion", *expansion, "The strain per degree of a rise in Temperature.");
    const auto description = std::make_shared<std::string>();
    if (cache != nullptr)
      keys.before_reading([description](const Subsection &given)
                          { *description = SectionCache::describe(given); });
    keys.after_reading(
      [this, name, material, density, expansion, description]
      {
        // Beyond this range, products of moduli overflow or vanish.
        if (const double modulus = (*material)->respond({}).tangent[2][2][2][2];
            !(modulus > 1e-100 && modulus < 1e100))
          throw InputError("its moduli must lie between 1e-100 and 1e100.");
        (*material)->thermal_expansion = *expansion;
        (*material)->density = *density;
        materials.parts[name] = {
          cache != nullptr ? cache->share(*description, *material) : *material, name};
      });
  }

  void
  ModelReader::declare_section(const std::string &name, ParameterSet &keys)
  {
    const auto reader = std::make_shared<SectionReader>(name, materials, length_unit, cache, keys);
    keys.after_reading([this, reader] { section_readers.push_back(reader); });
  }

  void
  ModelReader::add_sections()
  {
    const auto start = std::chrono::steady_clock::now();
    build_sections(section_readers, progress);
    for (const auto &reader : section_readers)
    {
      model.sections.push_back(sections.parts[reader->name] = reader->section);
      if (cache != nullptr)
        cache->add(reader->description, reader->section);
      if (!reader->warning.empty())
        input_warnings.push_back(
          fmt::format("the section \"{}\": {}", reader->name, reader->warning));
    }
    section_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  void
  ModelReader::record_sections(Subsection &parameters) const
  {
    auto reader = section_readers.begin();
    for (Subsection &used : parameters.subsections)
      if (reader != section_readers.end() && used.heading == "Section " + (*reader)->name)
        (*reader++)->record_settings(used);
  }

  void
  ModelReader::declare_joint(const std::string &name, ParameterSet &keys)
  {
    const auto joint = std::make_shared<Joint>(Joint{name, {}});
    keys.add("Position", joint->position, "The coordinates x, y, z at rest.").required();
    const std::vector<std::string> &components = joint_components();
    keys.add_flags("Fixed", joint->fixed, components, "The components that a support holds.");
    keys.add("Displacement", joint->displacement, "The final values of the fixed translations.");
    keys.add("Rotation", joint->rotation,
             "The final rotation vector in radians, of any length, for the fixed rotations.");
    keys.add("Force", joint->force, "The final force, of fixed direction.");
    keys.add("Moment", joint->moment, "The final moment, of fixed direction.");
    keys.add("Follower force", joint->follower_force, "A force that turns with the joint.");
    keys.add("Follower moment", joint->follower_moment, "A moment that turns with the joint.");
    for (unsigned int d = 0; d < 3; ++d)
      keys.add(std::string("Director couple ") + "xyz"[d], joint -> director_couples[d],
               "A vector of fixed direction that works on this axis, as the joint turns it.");
    add_components(keys, "Stiffness", joint->stiffness, components,
                   "Springs to the ground, as in uz: 5e4, rx: 100.");
    add_one_way(keys, joint->one_way,
                "Fixed or sprung components in which the ground can only push, with the direction "
                "of that push, as in +uz.");
    keys.add("Support axes", joint->support_axes,
             "Global vectors that take the place of x and y for the support, as in 1,0,1; 0,1,0.");

    add_components(keys, "Damping", joint->damping, components,
                   "Dashpots to the ground, as forces per velocity.");
    keys
      .add("Mass", joint->mass,
           "That of a rigid body whose centre is the joint. Gravity acts on it.")
      .at_least(0);
    add_inertia(keys, joint->inertia);
    keys.add("Velocity", joint->velocity, "At the start of a dynamic analysis.");
    keys.add("Angular velocity", joint->angular_velocity,
             "At that start, in radians per unit of time.");
    keys.add_named_subsections(
      "Load", "A further load on the joint, which may belong to a load case.",
      [this](const std::string &, ParameterSet &own) { declare_load_of_joint(own); });
    keys.after_reading([this, joint] { add_joint(*joint); });
  }

  void
  ModelReader::declare_load_of_joint(ParameterSet &keys)
  {
    // The joint is added after its subsections are read.
    const auto load = std::make_shared<JointLoad>();
    load->joint = model.joints.size();
    declare_joint_load(keys, *load);
    keys.after_reading(
      [this, load]
      {
        if (model.plane)
          check_in_plane(*load, *model.plane);
        model.joint_loads.push_back(*load);
      });
  }

  void
  ModelReader::add_joint(Joint joint)
  {
    joint.check();
    if (model.plane)
      check_in_plane(joint, *model.plane);
    if (!joints.parts.emplace(joint.name, model.joints.size()).second)
      throw InputError("the name is given twice. Rename one joint.");
    model.joints.push_back(std::move(joint));
  }

  void
  ModelReader::declare_member(const std::string &name, ParameterSet &keys)
  {
    const auto member = std::make_shared<Member>();
    member->name = name;
    keys.before_reading(std::bind_front(&MemberDefaults::complete_member, &defaults));
    joints.declare_reference(keys, "From", member->from.joint, "The joint at the start.")
      .required();
    joints.declare_reference(keys, "To", member->to.joint, "The joint at the end.").required();
    sections.declare_reference(keys, "Section", member->section, "The name of a section.")
      .required();
    sections.declare_reference(
      keys, "End section", member->end_section,
      "A section of the same shape, to which the dimensions vary linearly along the member.");
    keys.add("Pretension", member->pretension,
             "The axial force while both ends are held at rest. No load factor scales it.");
    keys
      .add("Added mass", member->added_mass,
           "A mass per length on the axis, with weight but no stiffness.")
      .at_least(0);
    keys.add_plugin("Type", member->type, "automatic", "How the member is discretized.");
    keys.add("Up", member->up,
             "The section's direction 2 at the start, once made normal to the axis. By default z, "
             "or x for a vertical member.");
    keys.add("Through", member->through, "A point through which the axis runs as a circular arc.");
    const auto nurbs = std::make_shared<Axis::Nurbs>();
    keys.add("Axis points", nurbs->inner_points,
             "The control points of a NURBS axis between its two ends, as in 1,0,0; 2,1,0.");
    keys.add("Axis degree", nurbs->degree, "Its degree. By default 3, or 2 for one point.")
      .at_most(highest_degree);
    keys.add("Axis knots", nurbs->knots, "Its open knot vector; by default uniform.");
    keys.add("Axis weights", nurbs->weights,
             "Its weights, with those of the ends; by default all 1.");
    keys.add("Twist", member->twist,
             "The pretwist over the length, in radians, right-handed about the axis.");
    add_bow(keys, member->bow,
            "The crookedness at rest, in half a sine wave: its amplitudes along the directions 1 "
            "and 2, as fractions of the length.");
    const auto mesh = std::make_shared<MeshKeys>();
    mesh->declare_parameters(keys);
    keys.add_choice("Formulation", member->formulation, formulation_names(),
                    "For beams. The classical one gives Timoshenko's or Vlasov's results under "
                    "small loads, and is the default for an automatic member of linear materials. "
                    "The displacement form is too stiff for slender members on coarse meshes.");
    keys.add_named_subsections("Link", "How the member is tied to the joint of this name.",
                               [this, member](const std::string &joint, ParameterSet &link_keys)
                               { declare_link(joint, link_keys, *member); });
    keys.add_subsection("Foundation", "Springs between the member's axis and the ground.",
                        [member](ParameterSet &own)
                        {
                          add_components(own, "Stiffness", member->foundation.stiffness,
                                         joint_components(),
                                         "Per length and in global directions, as in uz: 5e6.");
                          add_one_way(own, member->foundation.one_way,
                                      "Components in which the ground can only push, as in +uz.");
                        });
    keys.add_named_subsections("Load", "A load along the member, or on one of its sections.",
                               [member](const std::string &, ParameterSet &load_keys)
                               { declare_member_load(load_keys, member->loads); });
    keys.after_reading(
      [this, member, nurbs, mesh]
      {
        mesh->apply_to(*member);
        if (const BodyType &type = *member->type; is_beam(type))
          member->type =
            beam_types.try_emplace({typeid(type), n_extra_modes(type)}, member->type).first->second;
        if (!nurbs->inner_points.empty())
          member->nurbs = *nurbs;
        else if (nurbs->degree || !nurbs->knots.empty() || !nurbs->weights.empty())
          throw InputError("the axis has a degree, knots or weights, but no \"Axis points\".");
        add_member(*member);
      });
  }

  namespace
  {
    /// Return the Clamping of a link if it is built in and none of its keys is set. Most links are
    /// such, and can share one object.
    std::optional<std::string>
    plain_clamping_in(const Subsection &link)
    {
      std::string clamping = "partial";
      for (const Subsection::Entry &entry : link.entries)
        if (const std::string key = bare(entry.key); key == "clamping")
          clamping = bare(entry.value);
        else if (key != "offset" && key != "trim" && key != "at")
          return {};
      if (!link.subsections.empty() || (clamping != "partial" && clamping != "diaphragm"))
        return {};
      return clamping;
    }
  } // namespace

  void
  ModelReader::declare_link(const std::string &joint_name, ParameterSet &keys, Member &member)
  {
    struct Input
    {
      std::shared_ptr<LinkType> type;
      std::optional<Vector3> offset;
      std::optional<double> trim;
      std::optional<double> at;
      std::optional<std::string> plain_clamping;
    };
    const auto input = std::make_shared<Input>();
    keys.add("Offset", input->offset,
             "At an end: the global vector from the joint to the member's end.");
    keys
      .add("Trim", input->trim,
           "At an end: how much shorter the member is there, after the offset.")
      .at_least(0);
    keys
      .add("At", input->at,
           "For any other joint: the fraction of the length at which it is linked.")
      .at_least(0)
      .at_most(1);
    keys.add_plugin("Clamping", input->type, "partial",
                    "How much of the section's motion the joint holds. By default a diaphragm, "
                    "unless the member names its Type.");

    keys.before_reading([input](const Subsection &link)
                        { input->plain_clamping = plain_clamping_in(link); });
    keys.after_reading(
      [this, joint_name, input, &member]
      {
        if (input->plain_clamping)
          input->type =
            plain_link_types.try_emplace(*input->plain_clamping, input->type).first->second;
        const Link link{joints.find(joint_name), input->type, input->offset.value_or(Vector3()),
                        input->trim.value_or(0), input->at.value_or(0)};
        if (link.joint == member.from.joint || link.joint == member.to.joint)
        {
          if (input->at)
            throw ValueError("At", "this joint is already linked at an end of the member.");
          (link.joint == member.from.joint ? member.from : member.to) = link;
          return;
        }
        if (!input->at)
          throw InputError(
            "the joint is at neither end of the member, so \"At\" must say where it is linked.");
        if (input->offset || input->trim)
          throw ValueError(input->offset ? "Offset" : "Trim",
                           "this applies to the ends only. An inner link reaches from the joint's "
                           "position to the axis.");
        member.inner_links.push_back(link);
      });
  }

  void
  ModelReader::declare_tie(const std::string &name, ParameterSet &keys)
  {
    const auto tie = std::make_shared<Tie>(Tie{name});
    joints.declare_reference(keys, "From", tie->from, "The first joint.").required();
    joints.declare_reference(keys, "To", tie->to, "The second joint.").required();
    keys.add_plugin("Type", tie->type, "rigid", "The kind of constraint.");
    keys.after_reading(
      [this, tie]
      {
        if (tie->from == tie->to)
          throw ValueError("To", "the tie starts and ends at the same joint.");

        model.ties.push_back(*tie);
      });
  }

  void
  ModelReader::add_member(Member member)
  {
    if (member.from.joint == member.to.joint)
      throw ValueError("To", "the member has zero length: it starts and ends at the same joint.");

    // Building the geometry checks the member now, while an error can still name its line.
    model.geometry_of(member);
    if (!member_names.insert(member.name).second)
      throw InputError("the name is given twice. Rename one member.");

    // Only a slash in a name can make two links' names equal.
    for (const Link *link : member.links())
      if (const std::string name = member.name + "/" + model.joints[link->joint].name;
          std::ranges::count(name, '/') > 1 && !link_names.insert(name).second)
      {
        member_names.erase(member.name);
        throw InputError(fmt::format(
          "two links would be named \"{}\" in the results. Rename the member or the joint.", name));
      }
    model.members.push_back(std::move(member));
  }
} // namespace Tenon::internal
