#pragma once

#include <tenon/body/member_load.h>
#include <tenon/joint/link.h>

namespace Tenon
{
  /// The tie between a member and one joint.
  struct Link
  {
    const LinkType &link_type() const;

    /// An index into Model::joints.
    unsigned int joint = 0;

    /// Partial clamping without releases if empty.
    std::shared_ptr<LinkType> type = {};

    /// For a link at an end: the vector from the joint to the end, and how much is cut off there.
    Vector3 offset = {};
    double trim = 0;

    /// For an inner link: its place, as a fraction of the member's length.
    double at = 0;
  };

  struct Member
  {
    const BodyType &body_type() const;

    /// The links at the two ends, then the inner ones.
    std::vector<const Link *> links() const;

    /// The arc length at which each of links() holds the member, then those that bound its loads.
    std::vector<double> stations(double length) const;

    std::string name;
    Link from;
    Link to;
    std::shared_ptr<const Section> section;

    /// A beam if empty.
    std::shared_ptr<BodyType> type = {};
    unsigned int degree = 3;
    unsigned int n_elements = 8;
    Formulation formulation = Formulation::locking_free;

    std::optional<Vector3> up = {};
    std::optional<Vector3> through = {};
    std::optional<Axis::Nurbs> nurbs = {};
    double twist = 0;
    std::vector<Link> inner_links = {};
    std::vector<MemberLoad> loads = {};
    std::shared_ptr<const Axis::Imperfection> imperfection = {};
  };

  /// A frame as its user describes it. Every rank holds the same model.
  struct Model
  {
    /// Throws an InputError if the member cannot be built.
    MemberGeometry geometry_of(const Member &member) const;

    /// "member/joint".
    std::string link_name(unsigned int member, unsigned int joint) const;

    std::vector<std::shared_ptr<const Section>> sections;
    std::vector<Joint> joints;
    std::vector<Member> members;
    std::vector<Tie> ties;
    /// The acceleration that gives the members their weight.
    VectorSchedule gravity;
  };
} // namespace Tenon
