#pragma once

#include <tenon/joint/constraint.h>

namespace Tenon
{
  /// What a LinkType needs to know of a body's section and of the joint that it is linked to. All
  /// of it is at rest.
  struct LinkGeometry
  {
    /// The joint, as an index into Model::joints.
    unsigned int joint;

    /// The vector from the joint to the point where the member's axis pierces the section.
    Vector3 arm;

    /// The directions of the section as rows: two in its plane, and then its normal.
    Matrix3 frame;

    /// The integrals over the section, in terms of the body's unknowns.
    SectionWeights section;

    /// The size of a large displacement, against which a small one can be judged.
    double length_scale = 1;

    /// Whether another link keeps the same section from shearing in its plane.
    bool is_shear_held = false;

    /// See Model::plane. Joint and body are held in it, so releases out of it must be left out.
    std::optional<Plane> plane = {};
  };

  /// What a TieType needs to know of the two joints that it ties, at rest.
  struct TieGeometry
  {
    /// The first joint, as an index into Model::joints.
    unsigned int from;

    /// The second joint, as an index into Model::joints.
    unsigned int to;

    /// The vector from the first joint to the second.
    Vector3 arm;

    /// The size of a large displacement, against which a small one can be judged.
    double length_scale = 1;

    /// See Model::plane. Both joints are held in it, so equations out of it would be redundant.
    std::optional<Plane> plane = {};
  };

  /// A constraint between a joint and either a section of a body or a second joint.
  class LinkConstraint : public Constraint
  {
  public:
    /// How the far side of the constraint has moved against the joint. For a tie, the second joint
    /// takes the place of the section's axis point.
    struct Motion
    {
      /// The change since rest of the vector from the joint to the axis point of the section.
      Vector3 arm_change;

      /// The vector from the axis point to the joint, in the present directions of the link. These
      /// are the offset coordinates s^i of Eq. (10) of the paper by Choi et al.
      Vector3 offset_coordinates;

      /// The motion of the released components.
      RelativeMotion relative = {};
    };

    /// Return the motion of the far side at @p state, for the results.
    virtual Motion motion(const State &state) const = 0;
  };

  /// The interface of plugins that tie two joints together.
  class TieType : public Plugin
  {
  public:
    /// Create the constraint of one tie. Its layout must list the two joints in the order of
    /// @p geometry. Throws an InputError if the geometry does not suit this kind of tie.
    virtual std::unique_ptr<LinkConstraint> create(const TieGeometry &geometry) const = 0;

    /// Return whether the rotations of the two joints enter the equations.
    virtual bool
    depends_on_rotations() const
    {
      return true;
    }
  };

  /// The interface of plugins that link a section of a body to a joint.
  class LinkType : public Plugin
  {
  public:
    /// Create the constraint of one link. Throws an InputError if the geometry does not suit this
    /// kind of link.
    virtual std::unique_ptr<LinkConstraint> create(const LinkGeometry &geometry) const = 0;

    /// Return whether the section as a whole can move against the joint.
    virtual bool
    has_releases() const
    {
      return true;
    }

    /// Return whether the link keeps the section from warping.
    virtual bool
    holds_warping() const
    {
      return false;
    }

    /// Return whether the link keeps the section from shearing in its plane.
    virtual bool
    holds_shear() const
    {
      return false;
    }

    /// Return whether the link heeds the third coordinate of a curved face. If not, it is given
    /// none.
    virtual bool
    takes_curved_faces() const
    {
      return false;
    }

    /// Return whether the member runs through the joint, as through a sleeve.
    virtual bool
    slides() const
    {
      return false;
    }
  };
} // namespace Tenon
