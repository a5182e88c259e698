#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/memory.h"
#include "body/beam/beam.h"
#include "body/beam/beam_types.h"
#include "model/automatic_mesh.h"
#include "model/model_memory.h"
#include "model/plane_check.h"
#include "model/supports.h"
#include "structure/masses.h"
#include "structure/part_creation.h"
#include "structure/structure.h"

#include <deal.II/lac/trilinos_vector.h>

#include <fmt/format.h>

#include <cstring>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  const Beam *
  as_linear_beam(const PlacedBody &placed)
  {
    const auto *beam = dynamic_cast<const Beam *>(&*placed.body);
    return beam != nullptr && beam->first_law().n_stored_values() == 0 ? beam : nullptr;
  }

  bool
  is_heated(const Model &model, const unsigned int part)
  {
    return part < model.members.size() ?
             std::ranges::any_of(model.members[part].loads, &MemberLoad::has_temperature) :
             !model.solids[part - model.members.size()].loads.empty();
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

    is_truss_joint = find_truss_joints(model);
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
    , is_truss_joint(other.is_truss_joint)
    , typical_length(other.typical_length)
    , partition(other.partition)
  {
    const std::vector<MemberMesh> before = other.meshes();
    for (std::size_t m = 0; m < meshes.size(); ++m)
      apply_mesh(meshes[m], geometries[m]);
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
      all.push_back(mesh_of(geometry));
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

    collectively(communicator, [&] { survey(); });
    collectively(communicator, [&] { create_constraints(); });
    number();
    find_relevant_dofs();
    is_path_dependent =
      MPI::logical_or(std::ranges::any_of(constraints, [](const PlacedConstraint &placed)
                                          { return placed.layout.is_path_dependent; }),
                      communicator);
    can_yield = MPI::logical_or(std::ranges::any_of(bodies, [](const PlacedBody &placed)
                                                    { return placed.body->can_yield(); }),
                                communicator);
    keeps_yield_history = MPI::logical_or(
      std::ranges::any_of(cells, [](const PlacedCell &cell)
                          { return cell.n_history > 0 && cell.placed_body->body->can_yield(); }),
      communicator);
    if (model.spin.norm() > 0)
      masses();
  }

  void
  Structure::survey()
  {
    for (unsigned int part = 0; part < model.n_parts(); ++part)
      is_heated = is_heated || internal::is_heated(model, part);
    for (const Member &member : model.members)
    {
      has_pretension = has_pretension || member.pretension != 0;
      has_sliding_links =
        has_sliding_links || std::ranges::any_of(member.inner_links, [](const Link &link)
                                                 { return link.link_type().slides(); });
      has_one_way_foundation =
        has_one_way_foundation || std::ranges::count(member.foundation.one_way, 0) < 6;
    }
    for (PlacedBody &placed : bodies)
    {
      placed.is_heated = internal::is_heated(model, placed.part);
      if (placed.is_heated && placed.body->thermal_expansion() == 0)
        throw InputError(
          fmt::format("\"{}\" has a Temperature, but no Thermal expansion that its type heeds.",
                      model.part_name(placed.part)));
    }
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
    const std::vector<double> sums =
      results_of_ranges(scales.size(), grain_of_numbers,
                        [&](const std::size_t begin, const std::size_t end)
                        {
                          double sum = 0;
                          for (std::size_t i = begin; i < end; ++i)
                            sum +=
                              a[owned_places[i]] * b[owned_places[i]] / (scales[i] * scales[i]);
                          return sum;
                        });
    return MPI::sum(std::accumulate(sums.begin(), sums.end(), 0.), communicator);
  }

  double
  Structure::largest_scaled(const std::span<const double> values) const
  {
    AssertDimension(values.size(), relevant_dofs.n_elements());
    const auto largest_in = [&](const std::size_t begin, const std::size_t end)
    {
      // A NaN passes through a sum, but not through a maximum.
      double largest = 0;
      double sum = 0;
      for (std::size_t i = begin; i < end; ++i)
      {
        const double size = std::abs(values[owned_places[i]]);
        sum += size;
        if (size > largest * scales[i])
          largest = size / scales[i];
      }
      return std::isfinite(sum) ? largest : std::numeric_limits<double>::infinity();
    };
    double largest = 0;
    for (const double size : results_of_ranges(scales.size(), grain_of_numbers, largest_in))
      largest = std::max(largest, size);
    return MPI::max(largest, communicator);
  }

  std::vector<double>
  Structure::sum_on_owners(const std::span<const double> shares) const
  {
    std::vector<double> owned(owned_places.size());
    std::vector<double> others(shares.begin(), shares.end());
    for (std::size_t i = 0; i < owned.size(); ++i)
      owned[i] = std::exchange(others[owned_places[i]], 0);
    if (!MPI::logical_or(!as_vector(others).isZero(0), communicator))
      return owned;

    dealii::TrilinosWrappers::MPI::Vector sum(owned_dofs, communicator);
    for (auto share = others.begin(); const DofIndex dof : relevant_dofs)
      if (const double value = *share++; value != 0)
        sum.add(1, &dof, &value);
    sum.compress(dealii::VectorOperation::add);
    std::ranges::transform(owned, sum, owned.begin(), std::plus());
    return owned;
  }

  std::vector<double>
  Structure::spread_from_owners(const std::span<const double> owned) const
  {
    if (MPI::n_mpi_processes(communicator) == 1)
      return {owned.begin(), owned.end()};
    dealii::TrilinosWrappers::MPI::Vector given(owned_dofs, communicator);
    std::ranges::copy(owned, given.begin());
    dealii::TrilinosWrappers::MPI::Vector ghosted(owned_dofs, relevant_dofs, communicator);
    ghosted = given;
    return {ghosted.begin(), ghosted.begin() + relevant_dofs.n_elements()};
  }

  const Masses &
  Structure::masses() const
  {
    if (!known_masses)
      known_masses = std::make_shared<Masses>(*this);
    return *known_masses;
  }

  std::vector<double>
  Structure::noise(const std::size_t seed) const
  {
    std::vector<double> numbers;
    for (const DofIndex dof : owned_dofs)
    {
      const double wave = 1e4 * std::sin(1. + dof + 0.37 * static_cast<double>(seed));
      numbers.push_back(wave - std::trunc(wave));
    }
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
