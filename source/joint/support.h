#pragma once

#include <tenon/joint/constraint.h>

#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /**
   * The constraint for the fixed components of a joint and its springs to the ground. The paper
   * removes fixed unknowns from the system. Here they are equations, so that the reactions are
   * multipliers and finite rotations can be fixed in part.
   *
   * A fixed rotation sets a component of the vector part of the quaternion of P^-1 R to zero, where
   * P is the prescribed rotation. Three such equations give R = P, two leave a turn about the third
   * axis, and one prescribes the twist about its axis whatever the swing. None is ever singular.
   */
  class Support : public Constraint, public WrittenInChanges
  {
  public:
    /// @p index is the place of @p joint among the joints of the model.
    Support(const Joint &joint, unsigned int index);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    void accept(State &state) const override;
    double largest_load_step() const override;
    std::string equation_name(unsigned int equation) const override;

  private:
    /// Return the joint's rotation vector, on which springs act. The variables hold that of the
    /// last accepted state, so that whole turns are counted.
    static Vector3 rotation_vector(const State &state);

    unsigned int index;
    VectorSchedule displacement;
    VectorSchedule rotation;
    std::array<std::optional<double>, 6> stiffness;

    /// The fixed components in the order of the equations, from 0 for ux to 5 for rz.
    std::vector<unsigned int> components;
  };
} // namespace Tenon::internal
