#pragma once

#include "joint/coordinate.h"

namespace Tenon::internal
{
  /**
   * Coulomb friction on up to three slides, or up to three turns, that slip together. The paper's
   * slides are free of friction.
   *
   * The friction force F is an unknown, so sticking is exact. With the slip s since the last
   * accepted state, the normal force N and the limit F_max = slip_force + coefficient |N|, its
   * equation is one of
   *
   *   sticking:  s = 0,
   *   starting:  F . n = F_max, with no slip across a fixed direction n,
   *   sliding:   F = F_max s / |s|.
   *
   * Starting is needed because s / |s| has no value before there is any slip. The equations are
   * switched between Newton iterations.
   */
  class Friction
  {
  public:
    /// The quantities that the law relates, as functions of the coordinates of the constraint.
    struct Arguments
    {
      /// The components of F, and those of the motion on which they act.
      std::vector<Coordinate> forces;
      std::vector<Coordinate> motions;

      /// The components of N, the force that presses the joint together.
      std::vector<Coordinate> normal_forces;
    };

    /// The variables are which of the three equations holds, the direction n, and the motion at the
    /// last accepted state.
    static constexpr unsigned int n_variables = 7;

    /// A slip below @p negligible_motion does not count. If the motion @p is_driven by an actuator,
    /// it never sticks: at a standstill F is zero, and the actuator takes all the force.
    Friction(double coefficient, double slip_force, double negligible_motion, bool is_driven);

    /// Add F as a force on the motion, and the residual of the present equation as a force on F.
    void linearize(const Arguments &arguments,
                   std::span<const double> variables,
                   Constraint::Linearization &result) const;

    /// Choose the equation for the next iteration after an increment. Returns true if it differs
    /// from the last one.
    bool switch_state(const Arguments &arguments, std::span<double> variables) const;

    /// Make the present motion the one from which the slip of the next step is measured.
    void accept(const Arguments &arguments, std::span<double> variables) const;
    static bool is_slipping(std::span<const double> variables);

    /**
     * The law sees only the ends of a step, between which the normal force may pass through zero
     * and let go. Return the share of the step at which it should then end instead, or else 1. The
     * @p variables are those at the @p end.
     */
    double share_before_missed_slip(const Arguments &start,
                                    const Arguments &end,
                                    std::span<const double> variables,
                                    double negligible_force) const;

  private:
    /// Return F_max, the largest force that the friction holds.
    double limit(const Arguments &arguments) const;

    double coefficient;
    double slip_force;
    double negligible_motion;
    bool is_driven;
  };

  /// A further base for a constraint that may have friction.
  class MayMissSlip
  {
  public:
    virtual ~MayMissSlip() = default;

    /// The least Friction::share_before_missed_slip() of all its friction.
    virtual double share_before_missed_slip(const Constraint::State &start,
                                            const Constraint::State &end,
                                            double negligible_force) const = 0;
  };
} // namespace Tenon::internal
