#pragma once

#include <tenon/joint/constraint.h>

namespace Tenon::internal
{
  /**
   * The fixed components of a joint, and its springs to the ground.
   *
   * A fixed rotation sets a component of the vector part of the quaternion of P^-1 R to zero, where
   * P is the prescribed rotation. Three such equations give R = P, two leave a turn about the third
   * axis, and one prescribes the twist about its axis whatever the swing. None is ever singular.
   */
  class Support : public Constraint
  {
  public:
    Support(const Joint &joint, unsigned int index);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    void accept(State &state) const override;
    double largest_load_step() const override;
    std::string equation_name(unsigned int equation) const override;

  private:
    /// The variables are the one of the last accepted state.
    static Vector3 rotation_vector(const State &state);

    unsigned int index;
    VectorSchedule displacement;
    VectorSchedule rotation;
    std::array<std::optional<double>, 6> stiffness;
    std::vector<unsigned int> components;
  };
} // namespace Tenon::internal
