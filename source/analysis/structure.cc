#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "analysis/structure.h"
#include "base/collective.h"
#include "base/memory.h"
#include "joint/support.h"

#include <boost/serialization/string.hpp>
#include <fmt/format.h>

#include <numeric>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    const BodyType &
    type_of(const Member &member)
    {
      static const std::shared_ptr<BodyType> beam = make_plugin<BodyType>("beam");
      return member.type ? *member.type : *beam;
    }

    const LinkType &
    type_of(const Link &link)
    {
      static const std::shared_ptr<LinkType> partial = make_plugin<LinkType>("partial");
      return link.type ? *link.type : *partial;
    }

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

    /// Turn counts that each rank knows some of into the starts of consecutive ranges, and the end.
    std::vector<DofIndex>
    starts_from_counts(std::vector<std::size_t> counts, MPI_Comm communicator)
    {
      counts.push_back(0);
      MPI::max(counts, communicator, counts);
      std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), std::size_t(0));
      if (counts.back() > std::numeric_limits<int>::max() / 2)
        throw InputError(
          fmt::format("The model has {} unknowns, too many for 32-bit indices.", counts.back()));
      return {counts.begin(), counts.end()};
    }
  } // namespace

  Structure::Structure(const Model &model, MPI_Comm communicator)
    : model(model)
    , communicator(communicator)
  {
    for (const Joint &joint : model.joints)
      for_part("Joint", joint.name, [&] { joint.check(); });

    std::vector<MemberGeometry> geometries;
    std::vector<double> costs;
    double total_length = 0;
    double memory = 0;
    for (const Member &member : model.members)
    {
      for_part("Member", member.name, [&] { geometries.push_back(model.geometry_of(member)); });
      costs.push_back(type_of(member).cost(geometries.back()));
      memory += type_of(member).memory(geometries.back());
      total_length += geometries.back().axis.length();
    }
    require_memory(memory, "The model", communicator);
    if (!geometries.empty())
      typical_length = total_length / static_cast<double>(geometries.size());

    const Partition partition(model, costs, MPI::n_mpi_processes(communicator));
    create_bodies(geometries, partition);
    collectively(communicator, [&] { create_constraints(geometries, partition); });
    number();
    find_relevant_dofs();
  }

  void
  Structure::create_bodies(const std::vector<MemberGeometry> &geometries,
                           const Partition &partition)
  {
    const unsigned int rank = MPI::this_mpi_process(communicator);
    for (unsigned int m = 0; m < geometries.size(); ++m)
      if (const BodyType &type = type_of(model.members[m]); type.is_distributed())
        bodies.push_back({m, type.create(geometries[m], communicator)});
      else if (partition.member_owners[m] == rank)
        bodies.push_back({m, nullptr});

    collectively(communicator,
                 [&]
                 {
                   for (PlacedBody &placed : bodies)
                     if (!placed.body)
                       placed.body = type_of(model.members[placed.member])
                                       .create(geometries[placed.member], MPI_COMM_SELF);
                 });

    for (const PlacedBody &placed : bodies)
      if (partition.member_owners[placed.member] == rank)
      {
        n_unreported_dofs += placed.body->n_dofs() - placed.body->n_reported_dofs();
        n_condensed_unknowns += placed.body->n_condensed_unknowns();
      }
    n_unreported_dofs = MPI::sum(n_unreported_dofs, communicator);
    n_condensed_unknowns = MPI::sum(n_condensed_unknowns, communicator);
  }

  void
  Structure::create_constraints(const std::vector<MemberGeometry> &geometries,
                                const Partition &partition)
  {
    const unsigned int rank = MPI::this_mpi_process(communicator);
    const auto place = [&](std::unique_ptr<Constraint> constraint,
                           const std::optional<PlacedConstraint::LinkData> &link)
    {
      Constraint::Layout layout = constraint->layout();
      constraints.push_back({std::move(constraint), std::move(layout), link});
    };

    for (unsigned int j = 0; j < model.joints.size(); ++j)
    {
      const auto n_fixed = std::ranges::count(model.joints[j].fixed, true);
      n_support_rows += n_fixed;
      if (partition.joint_owners[j] != rank)
        continue;
      owned_joints.push_back(j);
      if (n_fixed > 0)
        place(std::make_unique<Support>(model.joints[j], j), {});
    }

    for (unsigned int m = 0; m < geometries.size(); ++m)
    {
      const Member &member = model.members[m];
      const std::vector<const Link *> links = member.links();
      for (std::size_t l = 0; l < links.size() && partition.member_owners[m] == rank; ++l)
      {
        const Body &body = *std::ranges::lower_bound(bodies, m, {}, &PlacedBody::member)->body;
        const Axis &axis = geometries[m].axis;
        const double s = geometries[m].stations[l];
        const Vector3 arm = model.joints[member.from.joint].position -
                            model.joints[links[l]->joint].position + axis.position(s);
        std::unique_ptr<LinkConstraint> link =
          type_of(*links[l]).create({links[l]->joint, arm, axis.frame(s), body.section_weights(s)});
        const PlacedConstraint::LinkData data{link.get(), m, static_cast<unsigned int>(n_links + l),
                                              arm};
        place(std::move(link), data);
      }
      n_links += links.size();
    }
  }

  void
  Structure::number()
  {
    // The ranges of unknowns: all joints, each body, each link. Of rows: each support, each link.
    const std::size_t n_joints = model.joints.size();
    const std::size_t n_members = model.members.size();
    const auto row_range = [&](const PlacedConstraint &c)
    { return c.link ? n_joints + c.link->index : c.layout.joints[0]; };
    std::vector<std::size_t> dof_counts(1 + n_members + n_links);
    std::vector<std::size_t> row_counts(n_joints + n_links);
    dof_counts[0] = 6 * n_joints;
    for (const PlacedBody &placed : bodies)
      dof_counts[1 + placed.member] = placed.body->n_dofs();
    for (const PlacedConstraint &placed : constraints)
    {
      row_counts[row_range(placed)] = placed.layout.n_equations;
      if (placed.link)
        dof_counts[1 + n_members + placed.link->index] = placed.layout.own_unknown_is_length.size();
    }
    const std::vector<DofIndex> first_dof = starts_from_counts(dof_counts, communicator);
    const std::vector<DofIndex> first_row = starts_from_counts(row_counts, communicator);

    owned_dofs.set_size(first_dof.back());
    shared_dofs.set_size(first_dof.back());
    shared_dofs.add_range(0, first_dof[1]);
    shared_dofs.add_range(first_dof[1 + n_members], first_dof.back());
    std::vector<DofIndex> owned;
    const auto own = [&](const DofIndex dof, const double scale)
    {
      owned.push_back(dof);
      scales.push_back(scale);
    };
    for (const unsigned int joint : owned_joints)
      for (unsigned int i = 0; i < 6; ++i)
        own(6 * joint + i, i < 3 ? typical_length : 1);
    for (PlacedBody &placed : bodies)
    {
      placed.first_dof = first_dof[1 + placed.member];
      for (const DofIndex dof : placed.body->locally_owned_dofs())
        own(placed.first_dof + dof, placed.body->dof_scale(dof));
    }

    std::vector<DofIndex> rows;
    for (PlacedConstraint &placed : constraints)
    {
      placed.first_row = first_row[row_range(placed)];
      placed.first_local_row = rows.size();
      for (unsigned int i = 0; i < placed.layout.n_equations; ++i)
        rows.push_back(placed.first_row + i);

      for (const unsigned int joint : placed.layout.joints)
        for (unsigned int i = 0; i < 6; ++i)
          placed.coordinates.push_back({{{6 * joint + i}, 1}});
      if (!placed.link)
        continue;
      for (const Constraint::BodyVector &vector : placed.layout.body_vectors)
        for (unsigned int d = 0; d < 3; ++d)
        {
          placed.coordinates.emplace_back();
          for (const auto &[dofs, weight] : vector)
            placed.coordinates.back().push_back(
              {{first_dof[1 + placed.link->member] + dofs[d]}, weight});
        }
      DofIndex dof = first_dof[1 + n_members + placed.link->index];
      for (const bool is_length : placed.layout.own_unknown_is_length)
      {
        placed.coordinates.push_back({{{dof}, 1}});
        own(dof++, is_length ? typical_length : 1);
      }
    }
    owned_dofs.add_indices(owned.begin(), owned.end());
    owned_rows.set_size(first_row.back());
    owned_rows.add_indices(rows.begin(), rows.end());
    for (const dealii::IndexSet *set : {&owned_dofs, &shared_dofs, &owned_rows})
      set->compress();
  }

  void
  Structure::find_relevant_dofs()
  {
    std::vector<DofIndex> relevant(owned_dofs.begin(), owned_dofs.end());
    for (const PlacedBody &placed : bodies)
      for (unsigned int c = 0; c < placed.body->n_cells(); ++c)
      {
        std::vector<DofIndex> dofs = placed.body->cell_dofs(c);
        for (DofIndex &dof : dofs)
          relevant.push_back(dof += placed.first_dof);
        cells.push_back(
          {&placed, c, std::move(dofs), {}, n_cell_variables, placed.body->n_cell_variables(c)});
        n_cell_variables += cells.back().n_variables;
      }
    for (const PlacedConstraint &placed : constraints)
      for (const auto &coordinate : placed.coordinates)
        for (const PlacedConstraint::Term &term : coordinate)
          relevant.push_back(term.unknown.global);
    std::ranges::sort(relevant);
    relevant.erase(std::unique(relevant.begin(), relevant.end()), relevant.end());
    relevant_dofs.set_size(owned_dofs.size());
    relevant_dofs.add_indices(relevant.begin(), relevant.end());
    relevant_dofs.compress();

    for (std::size_t i = 0; i < relevant.size() && relevant[i] < 6 * model.joints.size(); i += 6)
      relevant_joints.push_back(relevant[i] / 6);
    for (PlacedCell &cell : cells)
      for (const DofIndex dof : cell.dofs)
        cell.local_dofs.push_back(relevant_dofs.index_within_set(dof));
    for (PlacedConstraint &placed : constraints)
      for (auto &coordinate : placed.coordinates)
        for (PlacedConstraint::Term &term : coordinate)
          term.unknown.local = relevant_dofs.index_within_set(term.unknown.global);
  }

  unsigned int
  Structure::first_local_dof(const unsigned int joint) const
  {
    return relevant_dofs.index_within_set(6 * joint);
  }

  std::string
  Structure::row_name(const DofIndex row) const
  {
    std::string name;
    if (owned_rows.is_element(row))
    {
      const PlacedConstraint &placed =
        *std::prev(std::ranges::upper_bound(constraints, row, {}, &PlacedConstraint::first_row));
      const unsigned int joint = placed.layout.joints[0];
      const std::string equation = placed.constraint->equation_name(row - placed.first_row);
      name = placed.link ?
               fmt::format("the link \"{}\" ({})", model.link_name(placed.link->member, joint),
                           equation) :
               fmt::format("the support of joint \"{}\" ({})", model.joints[joint].name, equation);
    }
    return MPI::broadcast(
      communicator, name,
      MPI::max(name.empty() ? 0 : MPI::this_mpi_process(communicator), communicator));
  }

  UnknownCounts
  Structure::count_unknowns(const DofIndex rank) const
  {
    const std::size_t free = owned_dofs.size() - n_unreported_dofs - n_support_rows;
    return {free, owned_rows.size() - n_support_rows, rank - n_support_rows,
            free - (rank - n_support_rows), n_condensed_unknowns};
  }
} // namespace Tenon::internal
