#pragma once

#include <tenon/body/body.h>
#include <tenon/joint/joint.h>

namespace Tenon
{
  /**
   * A set of equations c = 0 between joints, vectors of a body and unknowns of the constraint's
   * own. With their multipliers f they add f . c to the potential, as in Eq. (7) of the paper by
   * Choi et al. Springs and friction may add forces besides.
   *
   * A constraint numbers its coordinates locally: six for each joint, three for each body vector,
   * and then its own unknowns. A joint's coordinates are its displacement and the vector theta of a
   * further rotation exp(theta) R. Derivatives are taken at theta = 0, so the second derivatives
   * are symmetric. The paper instead differentiates the first variation, which gives an unsymmetric
   * tangent away from equilibrium.
   *
   * The equations must not change when all that they connect moves rigidly together. No function
   * may throw at a converged state.
   */
  class Constraint
  {
  public:
    /// A linear combination of vectors among a body's unknowns. Each term has the indices of the
    /// three components of a vector, and a factor.
    using BodyVector = std::vector<std::pair<std::array<DofIndex, 3>, double>>;

    /// The physical dimension of an own unknown, from which the solver takes its typical size.
    enum class Quantity
    {
      length,
      angle,
      force
    };

    struct State;
    struct Step;

    /// The description of what a constraint connects, and of how many equations and unknowns it
    /// has.
    struct Layout
    {
      /// Return a State of the right sizes in which nothing has moved.
      State state_at_rest() const;

      /// The number of equations, which is also that of the multipliers.
      unsigned int n_equations = 0;

      /// The joints that the constraint connects, as indices into Model::joints.
      std::vector<unsigned int> joints = {};

      /// The vectors of the body that the equations depend on.
      std::vector<BodyVector> body_vectors = {};

      /// The dimensions of the unknowns that the constraint adds to the system, such as the angle
      /// of a hinge. These unknowns are zero at rest.
      std::vector<Quantity> own_unknowns = {};

      /// The number of variables. These are no unknowns of the system, but numbers that advance()
      /// and accept() maintain, such as the state of friction. They are zero at rest too.
      unsigned int n_variables = 0;

      /// The coordinates that cannot move freely even if no equation holds them, such as those with
      /// a spring. The check for mechanisms takes them as fixed.
      std::vector<unsigned int> resisted_coordinates = {};

      /// All schedules through which the constraint depends on the load factor.
      std::vector<Schedule> schedules = {};

      /// Whether the response depends on the path, as with friction. Only then may the Hessian be
      /// unsymmetric.
      bool is_path_dependent = false;

      /**
       * Whether linearize() heeds State::step and State::rates, and sets Linearization::energy.
       * Other constraints are linearized halfway through a step in time. That keeps the energy
       * exactly only if they are at most quadratic, and do not depend on rotations.
       */
      bool follows_time_steps = false;
    };

    /// The values of all that a constraint depends on, in the order of its Layout.
    struct State
    {
      /// Return the load factor and the time in the form that a Schedule takes.
      Instant
      instant() const
      {
        return {.load_factor = load_factor, .time = time, .constant_factor = constant_factor};
      }

      /// The load factor of the step.
      double load_factor = 0;

      /// The motion of each joint from rest.
      std::vector<JointState> joints;

      /// The change of each body vector from rest.
      std::vector<Vector3> body_vectors;

      /// The values of the constraint's own unknowns.
      std::vector<double> own_unknowns;

      /// The multiplier f of each equation.
      std::vector<double> multipliers;

      /// The values of the variables.
      std::vector<double> variables = {};

      /// The physical time, if the analysis has one.
      std::optional<double> time = {};

      /// If this is false, linearize() may leave out the Hessian, or parts of it.
      bool needs_hessian = true;

      /// See Instant::constant_factor.
      double constant_factor = 1;

      /// The velocity of each coordinate, if the analysis has a time. A joint's angular velocity is
      /// global.
      std::vector<double> rates = {};

      /// If there is one, the equations hold at this state, which ends the step. The Jacobian and
      /// the forces are those over the step, and the Hessian is their derivative by its end.
      const Step *step = nullptr;
    };

    /// A step in time, as one constraint sees it.
    struct Step
    {
      /// The state halfway to the @p end of the step, with the multipliers and the variables of
      /// that end.
      State middle(const State &end) const;

      StepWeights weights;
      State start;

      /// For each coordinate, the lag with which it enters springs.
      std::vector<double> lags;

      /// If this is false, advance() keeps the present equations.
      bool may_switch = true;
    };

    /**
     * The values of a constraint's equations and forces at one state, with their derivatives by the
     * local coordinates. Entries at one place add up. Every evaluation must list the same places,
     * even where the value is zero.
     */
    struct Linearization
    {
      /// One entry of the Jacobian or of the Hessian.
      struct Entry
      {
        unsigned int row;
        unsigned int column;
        double value;
      };

      /// Add to the Jacobian the derivatives of an equation by the three coordinates from @p column
      /// on.
      void add_gradient(unsigned int equation, unsigned int column, const Vector3 &gradient);

      /// Add a 3 x 3 block to the Hessian at (@p row, @p column), and its transpose at the mirrored
      /// place. A symmetric block on the diagonal is thus added twice.
      void add_symmetric_pair(unsigned int row, unsigned int column, const Matrix3 &block);

      /// Add three consecutive entries to one row of the Hessian, and mirror them into a column.
      void add_symmetric_pair(unsigned int row, unsigned int column, const Vector3 &part_of_row);

      /// The value c of each equation.
      std::vector<double> values;

      /// The derivatives G of the equations, with a row for each equation and a column for each
      /// coordinate.
      std::vector<Entry> jacobian;

      /// Internal forces other than G^T f, each with the coordinate on which it acts. For a spring,
      /// this is the derivative of its energy.
      std::vector<std::pair<unsigned int, double>> forces;

      /// The second derivatives of f . c at fixed f, plus the first derivatives of the forces.
      std::vector<Entry> hessian;

      EnergyTerms energy = {};
    };

    virtual ~Constraint() = default;

    /// Describe the constraint. The result must be the same in every call.
    virtual Layout layout() const = 0;

    /// Evaluate the equations and forces, and their derivatives, at @p state.
    virtual Linearization linearize(const State &state) const = 0;

    /**
     * Update the variables after a Newton increment, which the unknowns in the state already
     * include. Returns true if the constraint has switched to other equations, as from sticking to
     * slipping. It is called only for a constraint that has variables.
     */
    virtual bool
    advance(State & /*state*/, std::span<const double> /*own_increment*/) const
    {
      return false;
    }

    /// Update the variables once a converged state has become part of the path. It is called only
    /// for a constraint that has variables.
    virtual void
    accept(State & /*state*/) const
    {
    }

    /// Return whether a state meets the equations without being what they are meant to describe,
    /// such as a section that is half a turn off. A step that ends there is rejected.
    virtual bool
    is_spurious(const State & /*state*/) const
    {
      return false;
    }

    /// Return the largest change of the load factor that the equations can follow in one step.
    virtual double
    largest_load_step() const
    {
      return std::numeric_limits<double>::infinity();
    }

    /// Return a short name of an equation for messages, such as "ux".
    virtual std::string equation_name(unsigned int equation) const = 0;

  protected:
    /// Return the load step in which a prescribed rotation of @p rate radians per load factor turns
    /// by 60 degrees. Equations that cannot tell whole turns apart need such a limit.
    static double load_step_for_turning(double rate);
  };
} // namespace Tenon
