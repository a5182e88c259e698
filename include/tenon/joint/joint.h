#pragma once

#include <tenon/base/schedule.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace Tenon
{
  /// A rigid point to which members are linked, with its supports and loads. All vectors are in
  /// global directions, unless the support has its own.
  struct Joint
  {
    /// The name by which messages and results refer to the joint.
    std::string name;

    /// The position at rest.
    Vector3 position;

    /// Which components a support holds, in the order ux, uy, uz, rx, ry, rz.
    std::array<bool, 6> fixed = {};

    /// The prescribed displacement. It must be zero in the components that are not fixed.
    VectorSchedule displacement = {};

    /// The prescribed rotation vector. It must be zero in the components that are not fixed.
    VectorSchedule rotation = {};

    /// A force that keeps its direction.
    VectorSchedule force = {};

    /// A moment that keeps its direction.
    VectorSchedule moment = {};

    /// A force that turns with the joint, given as it is at rest.
    VectorSchedule follower_force = {};

    /// A moment that turns with the joint, given as it is at rest.
    VectorSchedule follower_moment = {};

    /**
     * Vectors m_i of fixed direction that work on the joint's turned axes t_i, for x, y and z. They
     * have the potential -m_i . t_i and exert the moment t_i x m_i, as in Eqs. (26) and (28) of the
     * paper by Choi et al.
     */
    std::array<VectorSchedule, 3> director_couples = {};

    /// The stiffnesses of springs to the ground, which act on the components of the displacement
    /// and of the rotation vector.
    std::array<std::optional<double>, 6> stiffness = {};

    /// A shift of the joint's position at rest. The axes of members still start from its nominal
    /// position.
    Vector3 imperfection = {};

    /// For each fixed or sprung component, +1 if the support can only push the structure in the
    /// positive direction, -1 for the negative one, and 0 if it acts both ways.
    std::array<int, 6> one_way = {};

    /// The directions that take the place of x and y in the fixed components, their prescribed
    /// motions and the springs. The second is made normal to the first. There are two or none.
    std::vector<Vector3> support_axes = {};

    /// The mass of a rigid body whose centre is the joint, and its tensor of inertia at rest.
    double mass = 0;
    Matrix3 inertia = {};

    /// The velocities at the start of a dynamic analysis.
    std::optional<Vector3> velocity = {};
    std::optional<Vector3> angular_velocity = {};

    /// Dashpots to the ground, which act on the same components as the springs.
    std::array<std::optional<double>, 6> damping = {};

    /// Return whether there is a mass or an inertia.
    bool has_inertia() const;

    /// Return whether any of the loads is not zero.
    bool is_loaded() const;

    /// Return whether any component is fixed, or has a spring or a dashpot.
    bool is_supported() const;

    /// Return all forces, moments and director couples, including those that are zero.
    std::vector<const VectorSchedule *> loads() const;

    /// Throw a ValueError if the supports, springs and prescribed motions do not fit together.
    void check() const;
  };

  /// Loads on one joint, with the meaning that they have in Joint.
  struct JointLoad
  {
    /// An index into Model::joints.
    unsigned int joint = 0;
    VectorSchedule force = {};
    VectorSchedule moment = {};
    VectorSchedule follower_force = {};
    VectorSchedule follower_moment = {};
    std::array<VectorSchedule, 3> director_couples = {};

    /// The name of its load case. Without one, it acts in every combination.
    std::string load_case = {};
  };

  /// The motion of the released components of a link or a tie, along and about its release axes.
  struct RelativeMotion
  {
    /// The distances that the three slides have moved.
    Vector3 displacement;

    /// The angles of a hinge or a universal joint, or the rotation vector of a ball.
    Vector3 rotation;

    /// Whether any component with friction slips.
    bool is_slipping = false;

    /// For a link that slides along its member, the length at rest that it has passed on its way
    /// towards the member's end.
    double travel = 0;
  };

  /// How far a joint has moved from rest.
  struct JointState
  {
    /// The displacement in global directions.
    Vector3 displacement;

    /// The rotation that takes the joint from its orientation at rest to the present one.
    Rotation rotation;
  };
} // namespace Tenon
