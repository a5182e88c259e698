#pragma once

#include <tenon/model/load_set.h>

#include "structure/structure.h"

namespace Tenon::internal
{
  struct TimeStep;

  /// What a cell answers at a state. The storage serves one cell after another.
  struct CellResponse
  {
    const PlacedCell *cell = nullptr;
    Body::CopyData system;

    /// What the cell's history becomes if the state is accepted, provided that is asked for.
    std::vector<double> history;
    bool keeps_history = false;
  };

  /// A configuration of a Structure, as far as this rank needs to know it. Copy it to keep it.
  class State
  {
  public:
    /// The state at rest.
    explicit State(const Structure &structure);

    double
    load_factor() const
    {
      return instant.load_factor * magnification;
    }

    bool
    is_first_order() const
    {
      return magnification != 1;
    }

    const Structure &
    discretization() const
    {
      return *structure;
    }

    /// The factor by which all that follows from values_of() is to be magnified.
    double magnification_of(const PlacedBody &placed) const;

    std::vector<double> values_on(const PlacedCell &cell) const;
    std::span<const double> history_of(const PlacedCell &cell) const;

    /// What a cell's history would become if this state were accepted.
    std::vector<double> history_if_accepted(const PlacedCell &cell) const;

    /// When the loads are taken. In a step in time, that is before its end.
    const Instant &load_instant() const;

    /// What a cell's response depends on. The record refers to @p displacement, its values_on().
    Body::CellInput input_of(const PlacedCell &cell, std::span<const double> displacement) const;

    DofValues values_of(const PlacedBody &placed) const;
    std::span<double> variables_of(const PlacedCell &cell);
    JointState of_joint(unsigned int joint) const;
    Constraint::State of_constraint(const PlacedConstraint &placed) const;

    /// The same into storage that is used again.
    void of_constraint(const PlacedConstraint &placed, Constraint::State &state) const;

    /// The same with the step in time that this state ends, if any. That is kept in @p own_step.
    void of_constraint(const PlacedConstraint &placed,
                       Constraint::State &state,
                       Constraint::Step &own_step) const;

    /// Ask a cell's body for its forces. It may update @p variables, which are the cell's or a
    /// copy.
    void evaluate(const PlacedCell &cell,
                  std::span<double> variables,
                  bool with_tangent,
                  std::any &scratch,
                  CellResponse &response) const;

    /// Apply a Newton increment. True if one of this rank's constraints switches its equations.
    bool advance(const Direction &increment);

    /// The first half of that: let the variables of all cells, or of some, follow the increment.
    void predict_variables(std::span<const double> increment);
    void predict_variables(std::span<const double> increment, std::span<const PlacedCell> cells);

    /// The second half, which moves all else.
    bool add(const Direction &increment);

    /// A copy without the cells' variables, which are most of its size, and the way back.
    State packed() const;
    State unpacked() const;

    /// A copy with nothing but the instant, the loads, the unknowns and the rotations.
    State positions_only() const;

    /// Commit the history of the cells and the constraints, as this state becomes part of the path.
    /// Collective.
    void accept();

    Direction operator-(const State &earlier) const;

    /// The largest scaled difference between the unknowns of two states. Collective.
    double distance_to(const State &other) const;

    /// The values of the joints' unknowns, which come first.
    std::vector<double> joint_values() const;

    /// The largest angle through which a joint has turned since it had those values. Collective.
    double largest_turn_since(const std::vector<double> &earlier) const;

    Instant instant;

    /// The loads under which the state was last assembled, for their temperatures. There may be
    /// none.
    std::shared_ptr<const LoadSet> loads;

    /**
     * A state of first order is kept as the equilibrium under so small a share of the loads that it
     * is linear in them. So bodies and constraints need no second formulation. Whatever is measured
     * must be multiplied by this power of two, the inverse of that share.
     */
    double magnification = 1;

    /// The relevant unknowns. For a joint's rotation, the sum of its increments.
    std::vector<double> values;

    /// Their first and second derivatives by the time. Both are empty in statics. A joint's angular
    /// velocity is in its own frame. The accelerations include what damps in proportion to the
    /// mass.
    std::vector<double> velocities;
    std::vector<double> accelerations;

    /// The step in time that this state ends, for as long as that is being solved. Accelerations
    /// and multipliers are then the means over the step.
    std::shared_ptr<const TimeStep> step;

    /// One for each owned constraint equation.
    std::vector<double> multipliers;

    /// What Newton's method iterates on inside the cells. It follows from the unknowns.
    std::vector<double> cell_variables;

    /// The cells' history, as the last accepted state left it. A step that is given up leaves no
    /// trace in it, since only accept() changes it.
    std::vector<double> history;
    std::vector<double> constraint_variables;

    /// The rotation of each relevant joint.
    std::vector<Rotation> rotations;

    /// The rotation vectors of the last accepted state. Each is the one nearest to the one before,
    /// so that whole turns are counted.
    std::vector<Vector3> rotation_vectors;

  private:
    State() = default;

    void commit_history();
    void predict_over_step(const PlacedCell &cell, const std::vector<double> &increment);

    const Structure *structure = nullptr;
  };
} // namespace Tenon::internal
