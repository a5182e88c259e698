#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/model/model.h>

#include "body/bar/bar.h"
#include "body/beam/beam_types.h"
#include "model/automatic_mesh.h"
#include "model/member_check.h"
#include "model/plane_check.h"
#include "section/law/section_law.h"

namespace Tenon
{
  namespace
  {
    void
    check_formulation(const Member &member)
    {
      const BodyType &type = member.body_type();
      if (member.refinement != Refinement::none &&
          (!internal::is_beam(type) || member.formulation == Formulation::displacement))
        throw ValueError("Elements",
                         "only beams that are free of locking can choose them. Give a number.");
      if (member.section->mesh->can_yield() && internal::n_extra_modes(type) > 2)
        throw ValueError(
          "Section modes",
          "the section of a beam that can yield cannot distort. Use at most 2, or a brick.");
      if (member.formulation != Formulation::classical || !internal::is_beam(type))
        return;
      if (!member.section->mesh->is_linear())
        throw ValueError("Formulation",
                         "a classical beam needs linear materials. Use \"locking-free\".");
      if (internal::n_extra_modes(type) > 2)
        throw ValueError("Formulation", "the section of a classical beam cannot distort. Use "
                                        "\"locking-free\", or at most 2 Section modes.");
    }

    /// A section without an outline has nothing but the law of a classical beam.
    void
    check_given_section(const Member &member)
    {
      if (member.section->has_outline())
        return;
      const BodyType &type = member.body_type();
      if (!internal::is_beam(type))
        throw ValueError("Type", "its section has no outline, so it can only be a beam or a bar.");
      if (internal::n_extra_modes(type) >
          (member.section->properties().warping_constant > 0 ? 1U : 0U))
        throw ValueError(
          "Type",
          "a section without an outline warps in one mode, and only if it has a Warping constant.");
      if (member.formulation != Formulation::classical)
        throw ValueError("Formulation", "its section has no outline, so it must be classical.");
    }

    void
    check_rigid_shear(const Member &member)
    {
      if (!internal::is_beam(member.body_type()) ||
          member.formulation == Formulation::displacement || !member.section->mesh->is_linear())
        throw InputError("\"Shear deformation = false\" needs beams that are free of locking, and "
                         "of linear materials.");
    }

    void
    prepare_for_sliding(const Member &member, MemberGeometry &geometry)
    {
      for (unsigned int l = 0; l < member.inner_links.size(); ++l)
        if (member.inner_links[l].link_type().slides())
          geometry.sliding_stations.push_back(2 + l);
      if (geometry.sliding_stations.empty())
        return;

      // A load inside an element would excite the short waves that the projection misses, and its
      // kink would lock the sections of a slender beam that is not classical.
      geometry.is_stabilized = true;
      if (member.section->mesh->is_linear() && internal::n_extra_modes(member.body_type()) <= 2)
        geometry.formulation = Formulation::classical;
    }
  } // namespace

  const LinkType &
  Link::link_type() const
  {
    static const std::shared_ptr<LinkType> partial = make_plugin<LinkType>("partial");
    return type ? *type : *partial;
  }

  const LinkType &
  SolidLink::link_type() const
  {
    return type ? *type : Link().link_type();
  }

  const TieType &
  Tie::tie_type() const
  {
    static const std::shared_ptr<TieType> rigid = make_plugin<TieType>("rigid");
    return type ? *type : *rigid;
  }

  const BodyType &
  Member::body_type() const
  {
    static const std::shared_ptr<BodyType> beam = make_plugin<BodyType>("beam");
    static const std::shared_ptr<BodyType> warping_beam = make_plugin<BodyType>("warping beam");
    if (type && internal::is_automatic(*type))
      return section && internal::needs_warping(*section) ? *warping_beam : *beam;
    return type ? *type : *beam;
  }

  void
  Member::make_automatic()
  {
    static const std::shared_ptr<BodyType> automatic = make_plugin<BodyType>("automatic");
    static const std::shared_ptr<LinkType> diaphragm = make_plugin<LinkType>("diaphragm");
    type = automatic;
    formulation =
      section && section->mesh->is_linear() ? Formulation::classical : Formulation::locking_free;
    refinement = Refinement::degree_and_elements;
    degree = 3;
    n_elements = 1;
    const auto clamp = [](Link &link) { link.type = link.type ? link.type : diaphragm; };
    clamp(from);
    clamp(to);
    std::ranges::for_each(inner_links, clamp);
  }

  std::vector<const Link *>
  Member::links() const
  {
    std::vector<const Link *> all = {&from, &to};
    for (const Link &link : inner_links)
      all.push_back(&link);
    return all;
  }

  std::vector<double>
  Member::stations(const double length) const
  {
    std::vector<double> all = {0, length};
    for (const Link &link : inner_links)
      all.push_back(link.at * length);
    for (const MemberLoad &load : loads)
      all.insert(all.end(), {load.start * length, load.end * length});
    return all;
  }

  MemberGeometry
  Model::geometry_of(const Member &member) const
  {
    if (!member.section)
      throw ValueError("Section", "the member has none.");
    internal::laws_of(*member.section)->require_axis_within(500);
    if (member.degree == 0 || member.n_elements == 0)
      throw InputError("the degree and the number of elements must be at least 1.");
    internal::check_abilities(member);
    if (!internal::is_bar(member.body_type()))
    {
      check_given_section(member);
      check_formulation(member);
      if (!has_shear_deformation)
        check_rigid_shear(member);
    }
    for (const Link *link : member.links())
      if (link->joint >= joints.size() || !(link->at >= 0 && link->at <= 1))
        throw InputError("a link names a joint that does not exist, or lies beyond an end.");
    if (!(member.from.trim >= 0 && member.to.trim >= 0))
      throw InputError("a trim is negative. Lengthen a member by an offset.");

    for (const MemberLoad &load : member.loads)
      if (!(0 <= load.start && load.start <= load.end && load.end <= 1))
        throw InputError("a load lies beyond an end, or ends before it starts.");

    // The axis is measured from the first joint, as origin_of() says.
    const Vector3 &origin = joints[member.from.joint].position;
    std::optional<Axis::Nurbs> nurbs = member.nurbs;
    if (nurbs)
      for (Vector3 &point : nurbs->inner_points)
        point -= origin;
    const Axis axis(
      {.start = member.from.offset,
       .end = joints[member.to.joint].position - origin + member.to.offset,
       .through = member.through ? std::optional(*member.through - origin) : std::nullopt,
       .nurbs = nurbs,
       .up = member.up,
       .start_trim = member.from.trim,
       .end_trim = member.to.trim,
       .twist = member.twist,
       .imperfection = member.imperfection,
       .vertical_tolerance = vertical_tolerance,
       .bow = member.bow});

    MemberGeometry geometry{axis,
                            member.section,
                            member.degree,
                            member.n_elements,
                            member.formulation,
                            member.stations(axis.length())};
    geometry.has_shear_deformation = has_shear_deformation;
    geometry.plane = plane;
    geometry.end_section = member.end_section != member.section ? member.end_section : nullptr;
    geometry.pretension = member.pretension;
    geometry.added_mass = member.added_mass;
    prepare_for_sliding(member, geometry);
    if (internal::is_bar(member.body_type()))
      geometry.degree = geometry.n_elements = 1;
    if (internal::is_beam(member.body_type()) && member.section->mesh->can_yield())
      geometry.formulation = Formulation::classical;
    if (plane)
      internal::check_in_plane(member, axis, *plane);
    internal::choose_first_mesh(member, !gravity.is_zero() || spin.norm() > 0, geometry);
    if (member.through || nurbs)
      for (unsigned int i = 0, n = geometry.n_elements * (geometry.degree + 1); i <= n; ++i)
      {
        const Vector3 curvature = axis.curvature(axis.length() * i / n);
        for (const dealii::Point<2> &zeta : internal::laws_of(*member.section)->outermost_points)
          if (internal::SectionStrains::fibre_stretch(zeta, curvature) <= 0)
            throw ValueError(nurbs ? "Axis points" : "Through",
                             "the curve is too tight: the section reaches past its centre.");
      }
    return geometry;
  }

  bool
  Model::is_empty() const
  {
    return joints.empty() && solids.empty();
  }

  unsigned int
  Model::n_parts() const
  {
    return members.size() + solids.size();
  }

  const std::string &
  Model::part_name(const unsigned int part) const
  {
    AssertIndexRange(part, n_parts());
    return part < members.size() ? members[part].name : solids[part - members.size()].name;
  }

  Vector3
  Model::origin_of(const unsigned int part) const
  {
    AssertIndexRange(part, n_parts());
    return part < members.size() ? joints[members[part].from.joint].position : Vector3();
  }

  std::string
  Model::link_name(const unsigned int part, const unsigned int joint) const
  {
    AssertIndexRange(joint, joints.size());
    return part_name(part) + "/" + joints[joint].name;
  }
} // namespace Tenon
