#pragma once

#include "joint/coordinate.h"

namespace Tenon::internal
{
  /**
   * Coulomb friction on up to three slides, or up to three turns, that slip together. Its forces
   * are unknowns, so sticking is exact, and the state is switched between Newton iterations.
   */
  class Friction
  {
  public:
    struct Arguments
    {
      /// The friction's forces, and the motions on which they act.
      std::vector<Coordinate> forces;
      std::vector<Coordinate> motions;
      /// The forces that press the joint together.
      std::vector<Coordinate> normal_forces;
    };

    /// The state, the direction of slip, and the motions at the last accepted state.
    static constexpr unsigned int n_variables = 7;

    /// Motions below @p negligible_motion do not count as slip. A driven motion never sticks: at a
    /// standstill, the actuator takes all the force.
    Friction(double coefficient, double slip_force, double negligible_motion, bool is_driven);

    void linearize(const Arguments &arguments,
                   std::span<const double> variables,
                   Constraint::Linearization &result) const;

    /// After an increment. True if the equations have changed.
    bool switch_state(const Arguments &arguments, std::span<double> variables) const;

    void accept(const Arguments &arguments, std::span<double> variables) const;
    static bool is_slipping(std::span<const double> variables);

  private:
    double limit(const Arguments &arguments) const;

    double coefficient;
    double slip_force;
    double negligible_motion;
    bool is_driven;
  };
} // namespace Tenon::internal
