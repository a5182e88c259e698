#pragma once

#include <tenon/joint/constraint.h>

namespace Tenon
{
  /**
   * Puts one Constraint into a Newton iteration of your own. A constraint speaks of its own
   * coordinates: the motions of joints, and weighted sums of a body's unknowns. This class applies
   * the chain rule from those to the unknowns of your system, and keeps the constraint's state.
   * Copy it to keep a state to which you may have to return.
   *
   * With the multipliers f, the system to solve is K dx + G^T df = r, G dx = -c, as for the
   * NullSpaceSolver. Nothing here communicates: let one rank hold each constraint.
   */
  class ConstraintAssembler
  {
  public:
    /// Where the constraint's equations and unknowns lie in your system.
    struct Numbering
    {
      /// The equations, and their multipliers, take consecutive rows from this one.
      DofIndex first_row = 0;

      /// For each of Constraint::Layout::joints, the first of its six unknowns: the displacement,
      /// then the rotation. A joint with no_dof has none, and stays where you put it in the state.
      std::vector<DofIndex> first_joint_dofs = {};

      /// The body's unknowns are consecutive from this one.
      DofIndex first_body_dof = 0;

      /// So are Constraint::Layout::own_unknowns, such as the angle of a hinge, if there are any.
      DofIndex first_own_dof = no_dof;
    };

    /// What the constraint adds to the system. Entries at one place add up. Their places are the
    /// same in every state, so those at rest give the sparsity patterns.
    struct Contribution
    {
      struct Entry
      {
        DofIndex row;
        DofIndex column;
        double value;
      };

      /// Rows with their values of c.
      std::vector<std::pair<DofIndex, double>> values;
      /// The entries of G.
      std::vector<Entry> jacobian;
      /// Unknowns with their share of G^T f and of the forces of springs, to subtract from r.
      std::vector<std::pair<DofIndex, double>> internal_force;
      /// The derivative of that force, to add to K.
      std::vector<Entry> tangent;
    };

    /// Start at rest. Throws an InputError if the numbering does not fit the constraint's layout.
    ConstraintAssembler(std::shared_ptr<const Constraint> constraint, const Numbering &numbering);

    Contribution assemble() const;

    /// Follow the Newton increments dx of the unknowns and df of the multipliers. Returns true if
    /// the constraint has switched to other equations, so that the iteration must go on.
    bool advance(const DofValues &dx, const DofValues &df);

    /// Make the state part of the path, once it has converged. Friction needs that.
    void accept();

    /// You set the load factor, the time, and the joints that have no unknowns. All else follows
    /// the increments.
    Constraint::State state;

  private:
    std::shared_ptr<const Constraint> constraint;
    DofIndex first_row;

    /// Each of the constraint's coordinates is a sum of unknowns with these weights.
    std::vector<std::vector<std::pair<DofIndex, double>>> coordinates;
  };
} // namespace Tenon
