#pragma once

#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// The geometry and the connections of a valid model, in the form that its checks need.
  class ModelSurvey
  {
  public:
    explicit ModelSurvey(const Model &model);

    /// Return the point of a member's axis at the arc length @p s, in global coordinates.
    Vector3 point_of(unsigned int member, double s) const;
    Vector3 middle_of(unsigned int member) const;

    /// Return the arc length at which a member's axis is nearest to @p point, by iterating from
    /// @p guess.
    double project(unsigned int member, const Vector3 &point, double guess) const;

    /// Return whether the member is linked to any joint of the group.
    bool is_linked(unsigned int member, unsigned int group) const;

    /// Return the joints of the member's nearest links before and after the arc length @p s.
    std::array<unsigned int, 2> joints_around(unsigned int member, double s) const;

    const Model &model;
    std::vector<Axis> axes;

    /**
     * Two things count as being at one place if their distance is within the reach of both. A
     * member's reach stays inside its section and far below its length. A joint has the least reach
     * of its members.
     */
    std::vector<double> member_reaches;
    std::vector<double> joint_reaches;

    /// Joints that are at one place and are joined by a tie or a member form a node. For each
    /// joint, this is the index of the joint that represents its node.
    std::vector<unsigned int> nodes;

    /**
     * Nodes that a rigid tie or a solid joins form a group, however far apart they are, and so do
     * clamped joints at exactly the same position. For each joint, this is the index of the joint
     * that represents its group.
     */
    std::vector<unsigned int> groups;

    /// The diagonal of the box around the joints.
    double extent;

  private:
    void find_reaches();
    void join_joints();

    /// For each member, the arc length and the joint of each link, in order along the axis.
    std::vector<std::vector<std::pair<double, unsigned int>>> stations;

    /// The sorted pairs of a member and a group that it is linked to.
    std::vector<std::pair<unsigned int, unsigned int>> linked_groups;
  };

  /// Return the length of the diagonal of the box around the joints.
  double extent_of_joints(const Model &model);

  /// Return whether all six components of a joint are held at rest. Joining two such joints would
  /// change nothing.
  bool is_clamped(const Joint &joint);

  bool is_curved(const Member &member);

  /// Return the centroid of a section's axial stiffness, measured from the member's axis.
  dealii::Tensor<1, 2> centroid_of(const Section &section);
} // namespace Tenon::internal
