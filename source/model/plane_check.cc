#include <tenon/base/exceptions.h>

#include "body/bar/bar.h"
#include "body/beam/beam_types.h"
#include "joint/axes.h"
#include "model/plane_check.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// A share of a vector or of a length up to which it counts as lying in the plane.
    constexpr double flatness = 1e-6;

    const Matrix3 global_directions = dealii::unit_symmetric_tensor<3>();

    /// @p first_component is 0 for a force or a displacement, and 3 for a moment or a rotation. The
    /// rows of @p directions are those in which it is given.
    void
    require_in_plane(const std::string &key,
                     const VectorSchedule &schedule,
                     const unsigned int first_component,
                     const Plane plane,
                     const Matrix3 &directions = global_directions)
    {
      constexpr unsigned int n_samples = 7;
      for (unsigned int k = 1; k <= n_samples && !schedule.is_zero(); ++k)
      {
        const Vector3 vector = schedule(1. * k / n_samples) * directions;
        for (unsigned int d = 0; d < 3; ++d)
          if (leaves(plane, first_component + d) && std::abs(vector[d]) > flatness * vector.norm())
            throw ValueError(key, fmt::format("its part {} {} acts out of the model's Plane.",
                                              first_component == 0 ? "along" : "about", "xyz"[d]));
      }
    }

    /// Which of a support's axes is normal to the plane.
    std::optional<unsigned int>
    normal_axis_of(const Joint &joint, const Plane plane)
    {
      const Matrix3 axes = frame_of_axes(joint.support_axes);
      for (unsigned int d = 0; d < 3; ++d)
        if (cross_product_3d(axes[d], global_directions[normal_of(plane)]).norm() <= flatness)
          return d;
      return {};
    }
  } // namespace

  void
  check_in_plane(const Joint &joint, const Plane plane)
  {
    require_in_plane("Force", joint.force, 0, plane);
    require_in_plane("Follower force", joint.follower_force, 0, plane);
    const Matrix3 axes = frame_of_axes(joint.support_axes);
    if (!normal_axis_of(joint, plane))
      throw ValueError("Support axes", "they are skew to the model's Plane.");
    require_in_plane("Displacement", joint.displacement, 0, plane, axes);
    require_in_plane("Moment", joint.moment, 3, plane);
    require_in_plane("Follower moment", joint.follower_moment, 3, plane);
    require_in_plane("Rotation", joint.rotation, 3, plane, axes);
    require_in_plane("Velocity", joint.velocity.value_or(Vector3()), 0, plane);
    require_in_plane("Angular velocity", joint.angular_velocity.value_or(Vector3()), 3, plane);
  }

  void
  check_in_plane(const Member &member, const Axis &axis, const Plane plane)
  {
    if (!is_beam(member.body_type()) && !is_bar(member.body_type()))
      throw ValueError("Type", "only beams and bars can be held in the model's Plane.");
    if (member.twist != 0)
      throw ValueError("Twist", "a pretwisted member cannot be held in the model's Plane.");
    const unsigned int n = member.nurbs ? 4 * (member.nurbs->inner_points.size() + 1) : 2;
    for (unsigned int i = 1; i <= n && !member.imperfection; ++i)
      if (std::abs((axis.position(axis.length() * i / n) - axis.position(0))[normal_of(plane)]) >
          flatness * axis.length())
        throw InputError(
          fmt::format("it leaves the model's Plane: {} varies along it.", "xyz"[normal_of(plane)]));

    for (const MemberLoad &load : member.loads)
    {
      const Matrix3 directions =
        load.directions == MemberLoad::Directions::section ? axis.frame(0) : global_directions;
      require_in_plane("Force", load.force, 0, plane, directions);
      require_in_plane("Moment", load.moment, 3, plane, directions);
      if (const Matrix3 frame = axis.frame(0); load.has_temperature())
      {
        const Vector3 gradient =
          load.temperature_gradient[0](1.) * frame[0] + load.temperature_gradient[1](1.) * frame[1];
        if (std::abs(gradient[normal_of(plane)]) > flatness * gradient.norm())
          throw ValueError("Temperature gradient",
                           "it would bend the member out of the model's Plane.");
      }
    }
  }

  void
  check_in_plane(const Model &model)
  {
    if (!model.plane)
      return;
    if (!model.solids.empty())
      throw ValueError("Plane",
                       fmt::format("the solid \"{}\" cannot be held in it. Only beams can.",
                                   model.solids[0].name));
    require_in_plane("Gravity", model.gravity, 0, *model.plane);

    // About an axis in the plane, or normal to it, the centrifugal forces lie in the plane.
    if (const double across = std::abs(model.spin[normal_of(*model.plane)]);
        across > flatness * model.spin.norm() && across < (1 - flatness) * model.spin.norm())
      throw ValueError("Spin", "its axis is skew to the model's Plane.");
  }

  Joint
  held_in_plane(Joint joint, const Plane plane)
  {
    const unsigned int normal = normal_axis_of(joint, plane).value();
    for (unsigned int i = 0; i < 6; ++i)
      if ((i % 3 == normal) == (i < 3))
      {
        joint.fixed[i] = true;
        joint.one_way[i] = 0;
        joint.stiffness[i].reset();
        joint.damping[i].reset();
      }
    return joint;
  }
} // namespace Tenon::internal
