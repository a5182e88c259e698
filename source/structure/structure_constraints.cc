// How a Structure makes its constraints. Its bodies are made in structure.cc.

#include "body/bar/bar.h"
#include "body/beam/beam_types.h"
#include "body/beam/track.h"
#include "joint/chain_type.h"
#include "joint/pin.h"
#include "joint/support.h"
#include "joint/warping_tie.h"
#include "model/supports.h"
#include "structure/bedding.h"
#include "structure/part_creation.h"
#include "structure/splices.h"
#include "structure/structure.h"

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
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
            type.holds_shear() && !type.slides() && (other < link || type.holds_warping()))
          return true;
      return false;
    }
  } // namespace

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
      return dynamic_cast<const ChainType *>(types[k]) != nullptr && !types[k]->slides() &&
             is_beam(model.members[constraints[first + k].part.value()].body_type());
    };
    std::map<unsigned int, std::shared_ptr<const Track>> tracks;
    for (const PlacedBody &placed : member_bodies())
      if (const MemberGeometry &geometry = geometries[placed.part];
          !geometry.sliding_stations.empty())
        tracks[placed.part] =
          std::make_shared<Track>(geometry, std::dynamic_pointer_cast<const Beam>(placed.body));

    const auto create = [&](const std::size_t k)
    {
      PlacedConstraint &placed = constraints[first + k];
      const unsigned int m = placed.part.value();
      const unsigned int l = placed.number - first_links[m];
      const std::vector<double> &stations = geometries[m].stations;
      const bool is_pinned = is_bar(model.members[m].body_type());
      const LinkGeometry link{placed.joint,
                              arm_of(m, l),
                              geometries[m].axis.frame(stations[l]),
                              body_of(m).as_member().section_weights(stations[l]),
                              typical_length,
                              is_shear_held(model.members[m].links(), stations, l),
                              model.plane};
      for_part("Link", model.link_name(m, placed.joint),
               [&]
               {
                 if (types[k]->slides())
                   placed.constraint = dynamic_cast<const SlidingType &>(*types[k]).create_sliding(
                     link, tracks.at(m), stations[l]);
                 else
                   placed.constraint =
                     is_pinned ? std::make_unique<Pin>(link) : types[k]->create(link);
               });
      placed.read_layout();
    };
    for_each_index_where_safe(types.size(), is_built_in, create);
  }

  void
  Structure::create_foundations()
  {
    for (unsigned int m = 0; m < geometries.size(); ++m)
      if (const Member &member = model.members[m]; member.foundation.exists())
      {
        if (partition->member_owners[m] == MPI::this_mpi_process(communicator))
          constraints.push_back(
            {PlacedConstraint::Role::foundation, n_constraints, n_constraints, member.from.joint, m,
             std::make_unique<Bedding>(member.foundation,
                                       dynamic_cast<const Beam &>(*body_of(m).body),
                                       geometries[m].axis)});
        ++n_constraints;
      }
  }

  void
  Structure::create_constraints()
  {
    using Role = PlacedConstraint::Role;
    const unsigned int rank = MPI::this_mpi_process(communicator);
    unsigned int &n = n_constraints;
    for (unsigned int j = 0; j < model.joints.size(); ++j, ++n)
    {
      const Joint joint = as_supported(model, j, is_truss_joint[j]);
      for (unsigned int i = 0; i < 6; ++i)
        n_support_rows += joint.fixed[i] && joint.one_way[i] == 0 ? 1 : 0;
      if (partition->joint_owners[j] != rank)
        continue;
      owned_joints.push_back(j);
      if (joint.is_supported())
        constraints.push_back({Role::support, n, n, j, {}, Support::create(joint, j)});
    }

    create_links();

    for (unsigned int i = 0, part = model.members.size(); i < solids.size(); ++i, ++part)
    {
      first_links.push_back(n);
      for (unsigned int l = 0; l < faces[i].size(); ++l, ++n)
        if (const SolidLink &link = model.solids[i].links[l];
            partition->joint_owners[link.joint] == rank)
          for_part(
            "Link", model.link_name(part, link.joint),
            [&]
            {
              if (link.link_type().slides())
                throw InputError("a joint can slide along a beam only. Release u1 or u2 instead.");
              if (faces[i][l].section.third_moments && !link.link_type().takes_curved_faces())
                throw InputError("the face is not plane, so its Clamping must be partial or full.");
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
    create_foundations();

    for (PlacedConstraint &placed : constraints)
    {
      if (placed.coordinates.terms.empty())
        placed.read_layout();
      placed.first_variable = n_constraint_variables;
      n_constraint_variables += placed.layout.n_variables;
    }
  }
} // namespace Tenon::internal
