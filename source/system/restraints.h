#pragma once

#include "structure/structure.h"
#include "system/free_motions.h"

namespace Tenon::internal
{
  /// An infinitesimal rigid motion: the translation divided by the typical length, and then the
  /// rotation.
  using RigidMotion = Eigen::Matrix<double, 6, 1>;

  /// The tolerance for the rank of the restraints. For example, a support that is off the line of
  /// two others by less than this fraction of the typical length does not stop a turn about it.
  constexpr double restraint_tolerance = 1e-6;

  /// The effect of one constraint on two rigid parts. Each row r demands r . (m - m_other) = 0
  /// for the RigidMotion of the two parts at the point.
  struct Restraint
  {
    Vector3 point;
    unsigned int part;
    unsigned int other_part;

    /// The rows are orthonormal. If there are six, their values are not needed, since the two
    /// parts then move as one.
    unsigned int n_rows;
    std::array<std::array<double, 6>, 6> rows;
  };

  /// Return the index of the ground. The parts of a Restraint are the joints, then the members and
  /// solids, and then the ground.
  inline unsigned int
  ground_of(const Model &model)
  {
    return model.joints.size() + model.n_parts();
  }

  /// What holds a structure besides the parts that always do.
  struct Holding
  {
    /// Whether a gap of this rank is open, by its constraint and its place there. A bar's gap is at
    /// the link at its end. Without a function, all gaps are closed.
    std::function<bool(const PlacedConstraint &, unsigned int)> is_open = {};

    /// Whether bars resist turning by their pretension, as they do beyond first order.
    bool by_pretension = false;

    /// Whether the motions of the bars themselves are wanted. If not, each moves with its first
    /// joint, which leaves far fewer unknowns.
    bool follows_bars = false;

    /// Whether masses resist motion, as they do in dynamics.
    bool by_inertia = false;
  };

  /// Return the restraint of a constraint that has a joint.
  Restraint
  restraint_of(const PlacedConstraint &placed, const Structure &structure, const Holding &holding);

  /// Call @p use with each of this rank's restraints.  The
  /// call is collective.
  void for_each_restraint(const Structure &structure,
                          const Holding &holding,
                          const std::function<void(const Restraint &)> &use);

  /// Return a row of a restraint for the motion at another @p point. It is shifted as a force and a
  /// moment would be. @p length is the typical one.
  RigidMotion
  row_at(const Restraint &restraint, unsigned int row, const Vector3 &point, double length);

  /// Assemble the rows of the restraints between different clusters of parts, each with the motion
  /// at its centre as six unknowns. @p cluster_of is -1 for the parts that move with the ground.
  FreeMotions::Matrix restraint_matrix(const std::vector<Restraint> &restraints,
                                       const std::vector<Index> &cluster_of,
                                       const std::vector<Vector3> &centers,
                                       double length);
} // namespace Tenon::internal
