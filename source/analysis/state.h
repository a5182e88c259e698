#pragma once

#include "analysis/structure.h"

namespace Tenon::internal
{
  /// A change of the relevant unknowns, the owned multipliers and the load factor.
  struct Direction
  {
    std::vector<double> values;
    std::vector<double> multipliers;
    double load_factor = 0;
  };

  Direction operator*(double factor, Direction direction);

  /// A configuration of a Structure, as far as this rank needs to know it. Copy it to keep it.
  class State
  {
  public:
    /// At rest.
    explicit State(const Structure &structure);

    std::vector<double> values_on(const PlacedCell &cell) const;
    DofValues values_of(const PlacedBody &placed) const;
    std::span<double> variables_of(const PlacedCell &cell);
    JointState of_joint(unsigned int joint) const;
    Constraint::State of_constraint(const PlacedConstraint &placed) const;

    /// The same into storage that is used again.
    void of_constraint(const PlacedConstraint &placed, Constraint::State &state) const;

    /// Apply a Newton increment. True if one of this rank's constraints switches its equations.
    bool advance(const Direction &increment);

    /// The part of that which concerns the cells.
    void predict_variables(std::span<const double> increment);

    /// A copy without the cells' variables, which are most of its size, and the way back.
    State packed() const;
    State unpacked() const;

    /// Let the constraints know that this state has become part of the path.
    void accept();

    Direction operator-(const State &earlier) const;

    /// The largest scaled difference between the unknowns of two states. Collective.
    double distance_to(const State &other) const;

    /// The first of the values, which are the joints'.
    std::vector<double> joint_values() const;

    /// The largest angle through which a joint has turned since it had those. Collective.
    double largest_turn_since(const std::vector<double> &earlier) const;

    /**
     * Throw a StepFailure if the state solves the equations but cannot be real. Otherwise return
     * the members whose meshes are too coarse for it. Collective.
     */
    std::vector<unsigned int> inspect() const;

    double load_factor = 0;

    /// The relevant unknowns. For a joint's rotation, the sum of its increments.
    std::vector<double> values;
    std::vector<double> multipliers;
    std::vector<double> cell_variables;
    std::vector<double> constraint_variables;

    /// For each relevant joint.
    std::vector<Rotation> rotations;
    /// Of the rotation vectors that give those, the ones of the last accepted state, each nearest
    /// the one before.
    std::vector<Vector3> rotation_vectors;

  private:
    State() = default;

    const Structure *structure = nullptr;
  };
} // namespace Tenon::internal
