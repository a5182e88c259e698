#pragma once

#include <tenon/joint/constraint.h>

#include "joint/coordinate.h"
#include "joint/gapped.h"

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
   *
   * A spring that acts one way has its extension as an own unknown, which an equation ties to the
   * joint. So every gap belongs to an equation.
   */
  class Support : public Constraint, public WrittenInChanges
  {
  public:
    /// @p index is the place of @p joint among the joints of the model.
    Support(const Joint &joint, unsigned int index);

    /// The same inside a Gapped, if any component acts one way.
    static std::unique_ptr<Constraint> create(const Joint &joint, unsigned int index);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    void accept(State &state) const override;
    double largest_load_step() const override;
    std::string equation_name(unsigned int equation) const override;

    /// The rows are the directions of the components.
    const Matrix3 axes;

  private:
    /// Return the joint's rotation vector, on which springs act. The variables hold that of the
    /// last accepted state, so that whole turns are counted.
    static Vector3 rotation_vector(const State &state);

    /// The displacement along an axis, or the component of the rotation vector.
    Coordinate coordinate(const State &state, unsigned int component) const;

    /// The same over the step, if @p state ends one.
    Coordinate tracked(const State &state, unsigned int component) const;

    void add_fixed_rotation(const State &state, unsigned int row, Linearization &result) const;

    unsigned int index;
    VectorSchedule displacement;
    VectorSchedule rotation;
    std::array<std::optional<double>, 6> stiffness;
    std::array<std::optional<double>, 6> damping;

    /// The components in the order of the equations, from 0 for ux to 5 for rz. Those that act one
    /// way come last.
    std::vector<unsigned int> components;
    bool has_own_axes;
  };
} // namespace Tenon::internal
