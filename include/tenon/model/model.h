#pragma once

#include <tenon/body/dof_handler_body.h>
#include <tenon/body/member_load.h>
#include <tenon/joint/link.h>

#include <algorithm>
#include <map>

namespace Tenon
{
  /// The connection between one section of a member and a joint.
  struct Link
  {
    /// Return the type of the link, or the default one if none is set.
    const LinkType &link_type() const;

    /// The joint, as an index into Model::joints.
    unsigned int joint = 0;

    /// The way in which the joint holds the section. If this is empty, the link is a partial clamp
    /// without releases.
    std::shared_ptr<LinkType> type = {};

    /// For a link at an end, the global vector from the joint to the end of the member.
    Vector3 offset = {};

    /// For a link at an end, the length that is cut off the member there, after the offset.
    double trim = 0;

    /// For an inner link, its place as a fraction of the member's length.
    double at = 0;
  };

  /// What Tenon may change where the mesh of a beam proves too coarse.
  enum class Refinement
  {
    /// The mesh stays as it is given.
    none,

    /// The number of elements may grow.
    elements,

    /// The degree grows first, and then the number of elements.
    degree_and_elements
  };

  /// Springs between a member's axis and the ground, in global directions.
  struct Foundation
  {
    /// Return whether there is any spring.
    bool
    exists() const
    {
      return std::ranges::any_of(stiffness, &std::optional<double>::has_value);
    }

    /// The stiffnesses per length, in the order ux, uy, uz, rx, ry, rz.
    std::array<std::optional<double>, 6> stiffness = {};

    /// As Joint::one_way.
    std::array<int, 6> one_way = {};
  };

  /// A deformable bar between two joints.
  struct Member
  {
    /**
     * Make the choices that "Type = automatic" makes in a parameter file. The type and the
     * formulation follow from the section, links without a type become diaphragms, and the mesh
     * refines itself. Call this after the section and the links are set.
     */
    void make_automatic();

    /// Return the type that discretizes the member, after resolving an empty or automatic one.
    const BodyType &body_type() const;

    /// Return the links at the start and at the end, followed by the inner ones.
    std::vector<const Link *> links() const;

    /// Return the arc lengths of all links(), followed by those at which each load starts and ends,
    /// for an axis of the given @p length.
    std::vector<double> stations(double length) const;

    /// The name by which messages and results refer to the member.
    std::string name;

    /// The link at the start of the member.
    Link from;

    /// The link at the end of the member.
    Link to;

    /// The cross-section, which many members may share.
    std::shared_ptr<const Section> section;

    /// The way in which the member is discretized. If this is empty, it is a beam.
    std::shared_ptr<BodyType> type = {};

    /// The degree of the splines along the axis.
    unsigned int degree = 3;

    /// The number of elements along the axis.
    unsigned int n_elements = 8;

    /// The formulation of a beam. It has no effect on a brick, and a beam that can yield is always
    /// classical.
    Formulation formulation = Formulation::locking_free;

    /// The section's direction 2 at the start, before it is made normal to the axis. The default is
    /// z, or x for a vertical member.
    std::optional<Vector3> up = {};

    /// A point through which the axis runs as a circular arc.
    std::optional<Vector3> through = {};

    /// A NURBS curve that the axis follows, with its inner control points in global coordinates.
    std::optional<Axis::Nurbs> nurbs = {};

    /// The pretwist over the whole length, in radians and right-handed about the axis.
    double twist = 0;

    /// The links to further joints along the member.
    std::vector<Link> inner_links = {};

    /// The loads along the member and on its sections.
    std::vector<MemberLoad> loads = {};

    /// A departure from the nominal axis that is free of stress. SolverSettings::imperfection
    /// replaces it.
    std::shared_ptr<const Axis::Imperfection> imperfection = {};

    /// How the mesh may be refined. If it may, the degree and the number of elements given above
    /// are the least that the member gets.
    Refinement refinement = Refinement::none;

    /// A section of the same shape, to which the dimensions vary linearly along the member.
    std::shared_ptr<const Section> end_section = {};

    /// The axial force that the member has while its ends are held at rest. No load factor scales
    /// it.
    double pretension = 0;

    /// The springs on which the member lies.
    Foundation foundation = {};

    /// A mass per length on the axis of a beam or a bar, which has weight but no stiffness.
    double added_mass = 0;

    /// The crookedness at rest, in half a sine wave along the section's directions 1 and 2. The
    /// amplitudes are fractions of the length.
    std::array<double, 2> bow = {};
  };

  /// The connection between a plane face of a solid and a joint.
  struct SolidLink
  {
    /// Return the type of the link, or the default one if none is set.
    const LinkType &link_type() const;

    /// The joint, as an index into Model::joints.
    unsigned int joint = 0;

    /// The boundary id of the cell faces that make up the linked face.
    dealii::types::boundary_id boundary = 0;

    /// The way in which the joint holds the face. If this is empty, the link is a partial clamp
    /// without releases.
    std::shared_ptr<LinkType> type = {};

    /// The face's direction 2, as for DoFHandlerBody::face().
    std::optional<Vector3> up = {};
  };

  /// A deformable part of any shape, in global coordinates.
  struct Solid
  {
    /// The name by which messages and results refer to the solid.
    std::string name;

    /// The function that creates the discretized body. All ranks of a simulation call it, with the
    /// simulation's communicator.
    std::function<std::shared_ptr<const DoFHandlerBody>(MPI_Comm)> make_body;

    /// The links between faces of the solid and joints.
    std::vector<SolidLink> links = {};

    /// The rises in its temperature.
    std::vector<SolidLoad> loads = {};

    /// What "--validate" prints of its mesh and its faces.
    std::string description = {};
  };

  /// A constraint between two joints.
  struct Tie
  {
    /// Return the type of the tie, or the default one if none is set.
    const TieType &tie_type() const;

    /// The name by which messages and results refer to the tie.
    std::string name;

    /// The first joint, as an index into Model::joints.
    unsigned int from = 0;

    /// The second joint, as an index into Model::joints.
    unsigned int to = 0;

    /// The kind of constraint. If this is empty, the tie is rigid.
    std::shared_ptr<TieType> type = {};
  };

  /// Load cases that act together, each with a factor.
  struct Combination
  {
    /// The name by which messages and results refer to the combination.
    std::string name;

    /// The names of the cases with their factors. Other cases do not act.
    std::vector<std::pair<std::string, double>> factors = {};
  };

  /// A frame as its user describes it. Every rank holds the same model.
  struct Model
  {
    /// Return the axis, the section and the first mesh from which a member's body is built. Throws
    /// an InputError if the member is not valid.
    MemberGeometry geometry_of(const Member &member) const;

    /// Return whether there are neither joints nor solids, and so nothing to solve.
    bool is_empty() const;

    /// Return the number of parts. The parts are the members, followed by the solids.
    unsigned int n_parts() const;

    /// Return the name of a part. The members are numbered first, and then the solids.
    const std::string &part_name(unsigned int part) const;

    /// Return the point from which the positions in a part's body are measured. That is the first
    /// joint of a member, and the global origin for a solid.
    Vector3 origin_of(unsigned int part) const;

    /// Return the name of a link in messages and results, which is "part/joint".
    std::string link_name(unsigned int part, unsigned int joint) const;

    /// The sections whose properties are reported, whether or not a member has them.
    std::vector<std::shared_ptr<const Section>> sections;

    /// The joints, to which links and ties refer by their indices.
    std::vector<Joint> joints;

    /// The members, which are the first parts.
    std::vector<Member> members;

    /// The solids, which follow the members among the parts.
    std::vector<Solid> solids;

    /// The constraints between pairs of joints.
    std::vector<Tie> ties;

    /// The acceleration that gives the members their weight.
    VectorSchedule gravity;

    /// The sine of the angle from z up to which a member counts as vertical, for the default of
    /// Member::up.
    double vertical_tolerance = Axis::usual_vertical_tolerance;

    /// The kinds of Finding that are intended, and so are not reported. Each kind lists the names
    /// of the joints and parts at which it is intended. An empty list means everywhere.
    std::map<std::string, std::vector<std::string>> meant = {};

    /// The plane to which all motion is confined, within the members too. The members must be beams
    /// that lie parallel to it, and no load may act out of it.
    std::optional<Plane> plane = {};

    /// Without it, the members are beams of Euler and Bernoulli, or of Vlasov. They must then be
    /// free of locking, and of linear materials.
    bool has_shear_deformation = true;

    /// Loads on joints besides their own, which may belong to load cases.
    std::vector<JointLoad> joint_loads = {};

    /// The load case of the weight. Without one, it acts in every combination.
    std::string gravity_case = {};

    /// The combinations of load cases, each of which is analysed by itself.
    std::vector<Combination> combinations = {};

    /// The angular velocity with which the model turns steadily about the origin. The centrifugal
    /// forces grow with the load factor, and act in every combination.
    Vector3 spin = {};
  };
} // namespace Tenon
