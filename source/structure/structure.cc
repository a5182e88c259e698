#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/memory.h"
#include "base/threads.h"
#include "body/beam/beam.h"
#include "body/beam/beam_types.h"
#include "joint/chain.h"
#include "joint/support.h"
#include "joint/warping_tie.h"
#include "model/model_memory.h"
#include "model/plane_check.h"
#include "structure/splices.h"
#include "structure/structure.h"

#include <fmt/format.h>

#include <cstring>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// Name the part in an error about a model that no file has been checked for.
    void
    for_part(const std::string &kind, const std::string &name, const std::function<void()> &check)
    {
      try
      {
        check();
      }
      catch (const InputError &error)
      {
        const auto *about_value = dynamic_cast<const ValueError *>(&error);
        throw InputError(fmt::format("{} {}: {}{}", kind, name,
                                     about_value != nullptr ? about_value->key + ": " : "",
                                     error.what()));
      }
    }

    /// Do the work for all items. A plugin need not expect threads while it creates its parts, so
    /// only those that are known to be safe go to them.
    void
    for_each_index_where_safe(const std::size_t n, const auto &is_safe, const auto &work)
    {
      std::vector<std::size_t> safe;
      for (std::size_t i = 0; i < n; ++i)
        if (is_safe(i))
          safe.push_back(i);
        else
          work(i);
      for_each_index(safe.size(), 128, [&](const std::size_t k) { work(safe[k]); });
    }

    /// Whether another link keeps this link's section from shearing in its plane: a full clamp, or
    /// an earlier diaphragm. Holding it twice would make the equations redundant.
    bool
    is_shear_held(const std::vector<const Link *> &links,
                  const std::vector<double> &stations,
                  const unsigned int link)
    {
      for (unsigned int other = 0; other < links.size(); ++other)
        if (const LinkType &type = links[other]->link_type();
            other != link && std::abs(stations[other] - stations[link]) < 1e-9 * stations[1] &&
            type.holds_shear() && (other < link || type.holds_warping()))
          return true;
      return false;
    }
  } // namespace

  const Beam *
  as_linear_beam(const PlacedBody &placed)
  {
    const auto *beam = dynamic_cast<const Beam *>(&*placed.body);
    return beam != nullptr && beam->first_law().n_stored_values() == 0 ? beam : nullptr;
  }

  Structure::Structure(const Model &model, MPI_Comm communicator)
    : model(model)
    , communicator(communicator)
  {
    for_part("The", "model", [&] { check_in_plane(model); });
    for (const Joint &joint : model.joints)
      for_part("Joint", joint.name,
               [&]
               {
                 joint.check();
                 if (model.plane)
                   check_in_plane(joint, *model.plane);
               });

    for (const Tie &tie : model.ties)
      for_part("Tie", tie.name,
               [&]
               {
                 if (std::max(tie.from, tie.to) >= model.joints.size() || tie.from == tie.to)
                   throw InputError("it needs two different joints of the model.");
               });

    geometries.reserve(model.members.size());
    std::vector<double> costs;
    double total_length = 0;

    for (const Member &member : model.members)
    {
      for_part("Member", member.name, [&] { geometries.push_back(model.geometry_of(member)); });
      costs.push_back(member.body_type().cost(geometries.back()));

      total_length += geometries.back().axis.length();
    }
    require_memory_for_members(memory_beside_bodies(model, MPI::n_mpi_processes(communicator)));
    create_solids();
    for (const auto &solid : solids)
      total_length += solid->size();
    if (model.n_parts() > 0)
      typical_length = total_length / model.n_parts();
    else
    {
      for (const Tie &tie : model.ties)
        total_length += arm_of(tie).norm();
      typical_length = total_length > 0 ? total_length / static_cast<double>(model.ties.size()) : 1;
    }

    partition = std::make_shared<Partition>(model, costs, MPI::n_mpi_processes(communicator));
    place_bodies();
    discretize();
  }

  Structure::Structure(const Structure &other, const std::vector<MemberMesh> &meshes)
    : model(other.model)
    , communicator(other.communicator)
    , geometries(other.geometries)
    , solids(other.solids)
    , faces(other.faces)
    , bodies(other.bodies)
    , typical_length(other.typical_length)
    , partition(other.partition)
  {
    const std::vector<MemberMesh> before = other.meshes();
    for (std::size_t m = 0; m < meshes.size(); ++m)
    {
      geometries[m].degree = meshes[m].degree;
      geometries[m].n_elements = meshes[m].n_elements;
      geometries[m].is_stabilized = meshes[m].is_stabilized;
    }
    require_memory_for_members();
    for (PlacedBody &placed : bodies)
      if (placed.part < meshes.size() && meshes[placed.part] != before[placed.part])
        placed.body.reset();
    discretize();
  }

  std::vector<MemberMesh>
  Structure::meshes() const
  {
    std::vector<MemberMesh> all;
    all.reserve(geometries.size());
    for (const MemberGeometry &geometry : geometries)
      all.push_back({geometry.degree, geometry.n_elements, geometry.is_stabilized});
    return all;
  }

  void
  Structure::require_memory_for_members(const double besides) const
  {
    double memory = besides;
    for (std::size_t m = 0; m < geometries.size(); ++m)
      memory += model.members[m].body_type().memory(geometries[m]);
    require_memory(memory, "The model", communicator);
  }

  void
  Structure::create_solids()
  {
    for (const Solid &solid : model.solids)
    {
      for_part("Solid", solid.name,
               [&]
               {
                 int likeness = MPI_UNEQUAL;
                 MPI_Comm_compare(
                   solids.emplace_back(solid.make_body(communicator))->communicator(), communicator,
                   &likeness);
                 if (likeness != MPI_IDENT && likeness != MPI_CONGRUENT)
                   throw InputError(
                     "its triangulation must be distributed over the ranks of the simulation.");
                 if (std::ranges::any_of(solid.links, [&](const SolidLink &link)
                                         { return link.joint >= model.joints.size(); }))
                   throw InputError("a link names a joint that does not exist.");
               });
      faces.emplace_back();
      for (const SolidLink &link : solid.links)
        for_part("Link", solid.name + "/" + model.joints[link.joint].name,
                 [&] {
                   faces.back().push_back(
                     solids.back()->face(link.boundary, link.up, model.vertical_tolerance));
                 });
    }
  }

  void
  Structure::place_bodies()
  {
    const unsigned int rank = MPI::this_mpi_process(communicator);
    for (unsigned int m = 0; m < geometries.size(); ++m)
      if (const BodyType &type = model.members[m].body_type(); type.is_distributed())
        bodies.push_back(
          {m, type.create(geometries[m], communicator), partition->member_owners[m] == rank});
      else if (partition->member_owners[m] == rank)
        bodies.push_back({m, nullptr, true});
    for (unsigned int i = 0; i < solids.size(); ++i)
      bodies.push_back({static_cast<unsigned int>(model.members.size()) + i, solids[i], rank == 0});
  }

  void
  Structure::discretize()
  {
    collectively(communicator,
                 [&]
                 {
                   const auto type_of = [&](const std::size_t b) -> const BodyType &
                   { return model.members[bodies[b].part].body_type(); };
                   for_each_index_where_safe(
                     bodies.size(),
                     [&](const std::size_t b) { return !bodies[b].body && is_beam(type_of(b)); },
                     [&](const std::size_t b)
                     {
                       if (!bodies[b].body)
                         bodies[b].body =
                           type_of(b).create(geometries[bodies[b].part], MPI_COMM_SELF);
                     });
                 });

    for (const PlacedBody &placed : bodies)
      if (placed.is_owned)
      {
        n_unreported_dofs += placed.body->n_dofs() - placed.body->n_reported_dofs();
        n_condensed_unknowns += placed.body->n_condensed_unknowns();
      }
    n_unreported_dofs = MPI::sum(n_unreported_dofs, communicator);
    n_condensed_unknowns = MPI::sum(n_condensed_unknowns, communicator);

    collectively(communicator, [&] { create_constraints(); });
    number();
    find_relevant_dofs();
    is_path_dependent =
      MPI::logical_or(std::ranges::any_of(constraints, [](const PlacedConstraint &placed)
                                          { return placed.layout.is_path_dependent; }),
                      communicator);
  }

  const PlacedBody &
  Structure::body_of(const unsigned int part) const
  {
    const auto found = std::ranges::lower_bound(bodies, part, {}, &PlacedBody::part);
    Assert(found != bodies.end() && found->part == part,
           dealii::ExcMessage("Another rank holds this part."));
    return *found;
  }

  std::span<const PlacedBody>
  Structure::member_bodies() const
  {
    return std::span(bodies).first(bodies.size() - solids.size());
  }

  Vector3
  Structure::arm_of(const unsigned int part, const unsigned int link) const
  {
    if (const std::size_t solid = part - model.members.size(); part >= model.members.size())
      return faces[solid][link].center -
             model.joints[model.solids[solid].links[link].joint].position;
    const Joint &joint = model.joints[model.members[part].links()[link]->joint];
    return model.origin_of(part) - joint.position - joint.imperfection +
           geometries[part].axis.position(geometries[part].stations[link]);
  }

  Vector3
  Structure::arm_of(const Tie &tie) const
  {
    const Joint &from = model.joints[tie.from];
    const Joint &to = model.joints[tie.to];
    return to.position - from.position + to.imperfection - from.imperfection;
  }

  void
  Structure::create_links()
  {
    const unsigned int rank = MPI::this_mpi_process(communicator);
    const std::size_t first = constraints.size();
    constraints.reserve(first + 2 * bodies.size());
    std::vector<const LinkType *> types;
    for (unsigned int m = 0; m < geometries.size(); ++m)
    {
      first_links.push_back(n_constraints);
      for (const Link *link : model.members[m].links())
      {
        if (partition->member_owners[m] == rank)
        {
          constraints.push_back(
            {PlacedConstraint::Role::link, n_constraints, n_constraints, link->joint, m, nullptr});
          types.push_back(&link->link_type());
        }
        ++n_constraints;
      }
    }

    const auto is_built_in = [&](const std::size_t k)
    {
      return dynamic_cast<const ChainType *>(types[k]) != nullptr &&
             is_beam(model.members[constraints[first + k].part.value()].body_type());
    };
    const auto create = [&](const std::size_t k)
    {
      PlacedConstraint &placed = constraints[first + k];
      const unsigned int m = placed.part.value();
      const unsigned int l = placed.number - first_links[m];
      const std::vector<double> &stations = geometries[m].stations;
      const LinkGeometry link{placed.joint,
                              arm_of(m, l),
                              geometries[m].axis.frame(stations[l]),
                              body_of(m).as_member().section_weights(stations[l]),
                              typical_length,
                              is_shear_held(model.members[m].links(), stations, l),
                              model.plane};
      for_part("Link", model.link_name(m, placed.joint),
               [&] { placed.constraint = types[k]->create(link); });
      placed.read_layout();
    };
    for_each_index_where_safe(types.size(), is_built_in, create);
  }

  void
  Structure::create_constraints()
  {
    using Role = PlacedConstraint::Role;
    const unsigned int rank = MPI::this_mpi_process(communicator);
    unsigned int &n = n_constraints;
    for (unsigned int j = 0; j < model.joints.size(); ++j, ++n)
    {
      const Joint joint =
        model.plane ? held_in_plane(model.joints[j], *model.plane) : model.joints[j];
      n_support_rows += std::ranges::count(joint.fixed, true);
      if (partition->joint_owners[j] != rank)
        continue;
      owned_joints.push_back(j);
      if (joint.is_supported())
        constraints.push_back({Role::support, n, n, j, {}, std::make_unique<Support>(joint, j)});
    }

    create_links();

    for (unsigned int i = 0, part = model.members.size(); i < solids.size(); ++i, ++part)
    {
      first_links.push_back(n);
      for (unsigned int l = 0; l < faces[i].size(); ++l, ++n)
        if (const SolidLink &link = model.solids[i].links[l];
            partition->joint_owners[link.joint] == rank)
          for_part("Link", model.link_name(part, link.joint),
                   [&]
                   {
                     constraints.push_back(
                       {Role::link, n, n, link.joint, part,
                        link.link_type().create({link.joint, arm_of(part, l), faces[i][l].frame,
                                                 faces[i][l].section, typical_length})});
                   });
    }

    first_tie = n;
    for (const Tie &tie : model.ties)
    {
      if (partition->joint_owners[tie.to] == rank)
        for_part("Tie", tie.name,
                 [&]
                 {
                   constraints.push_back({Role::tie,
                                          n,
                                          n,
                                          tie.to,
                                          {},
                                          tie.tie_type().create({tie.from, tie.to, arm_of(tie),
                                                                 typical_length, model.plane})});
                 });
      ++n;
    }

    const Splices splices = find_splices(model, geometries);
    unspliced_joints = splices.mismatches;
    for (const Splice &splice : splices.found)
      for (unsigned int i = 0; i < 2; ++i, ++n)
        if (const Splice::End &end = splice.ends[i]; partition->member_owners[end.member] == rank)
          constraints.push_back({Role::splice, n, n - i, splice.joint, end.member,
                                 std::make_unique<WarpingTie>(
                                   body_of(end.member)
                                     .as_member()
                                     .section_weights(geometries[end.member].stations[end.link]),
                                   end.combination)});

    for (PlacedConstraint &placed : constraints)
    {
      if (placed.coordinates.terms.empty())
        placed.read_layout();
      placed.first_variable = n_constraint_variables;
      n_constraint_variables += placed.layout.n_variables;
    }
  }

  unsigned int
  Structure::first_local_dof(const unsigned int joint) const
  {
    Assert(relevant_dofs.is_element(6 * joint),
           dealii::ExcMessage("This rank does not know the joint."));
    return relevant_dofs.index_within_set(6 * joint);
  }

  double
  Structure::scaled_dot(const std::span<const double> a, const std::span<const double> b) const
  {
    AssertDimension(a.size(), relevant_dofs.n_elements());
    AssertDimension(b.size(), relevant_dofs.n_elements());
    double sum = 0;
    for (std::size_t i = 0; i < scales.size(); ++i)
      sum += a[owned_places[i]] * b[owned_places[i]] / (scales[i] * scales[i]);
    return MPI::sum(sum, communicator);
  }

  double
  Structure::largest_scaled(const std::span<const double> values) const
  {
    AssertDimension(values.size(), relevant_dofs.n_elements());
    // A NaN passes through a sum, but not through a maximum.
    double largest = 0;
    double sum = 0;
    for (std::size_t i = 0; i < scales.size(); ++i)
    {
      const double size = std::abs(values[owned_places[i]]);
      sum += size;
      if (size > largest * scales[i])
        largest = size / scales[i];
    }
    if (!std::isfinite(sum))
      largest = std::numeric_limits<double>::infinity();
    return MPI::max(largest, communicator);
  }

  std::vector<double>
  Structure::noise(const std::size_t seed) const
  {
    std::vector<double> numbers;
    for (const DofIndex dof : owned_dofs)
      numbers.push_back(std::fmod(1e4 * std::sin(1. + dof + 0.37 * static_cast<double>(seed)), 1.));
    return numbers;
  }

  Direction
  Structure::zero_direction() const
  {
    return {std::vector<double>(relevant_dofs.n_elements()),
            std::vector<double>(owned_rows.n_elements())};
  }

  Direction
  Structure::random_pattern(const std::size_t seed) const
  {
    Direction pattern = zero_direction();
    const std::vector<double> owned = noise(seed);
    for (std::size_t i = 0; i < owned.size(); ++i)
      pattern.values[owned_places[i]] = owned[i] * scales[i];
    return pattern;
  }

  std::vector<std::string>
  Structure::row_names(const std::vector<DofIndex> &rows) const
  {
    // Each rank writes the names of its rows into one text, with a null character after each.
    std::vector<char> text;
    std::vector<unsigned int> places;
    for (unsigned int i = 0; i < rows.size(); ++i)
    {
      const DofIndex row = rows[i];
      if (!owned_rows.is_element(row))
        continue;
      const PlacedConstraint &placed =
        *std::prev(std::ranges::upper_bound(constraints, row, {}, &PlacedConstraint::first_row));
      const unsigned int joint = placed.joint;
      const std::string equation = placed.constraint->equation_name(row - placed.first_row);
      const std::string name =
        placed.role == PlacedConstraint::Role::tie ?
          fmt::format("the tie \"{}\" ({})", model.ties[placed.number - first_tie].name, equation) :
        placed.part ?
          fmt::format("the link \"{}\" ({})", model.link_name(*placed.part, joint), equation) :
          fmt::format("the support of joint \"{}\" ({})", model.joints[joint].name, equation);
      text.insert(text.end(), name.c_str(), name.c_str() + std::strlen(name.c_str()) + 1);
      places.push_back(i);
    }
    text = concatenate(communicator, text);
    std::vector<std::string> names(rows.size());
    for (const char *next = text.data();
         const unsigned int place : concatenate(communicator, places))
      next += (names[place] = next).size() + 1;
    return names;
  }

  UnknownCounts
  Structure::count_unknowns(const DofIndex rank) const
  {
    const std::size_t free = owned_dofs.size() - n_unreported_dofs - n_support_rows;
    return {free, owned_rows.size() - n_support_rows, rank - n_support_rows,
            free - (rank - n_support_rows), n_condensed_unknowns};
  }
} // namespace Tenon::internal
