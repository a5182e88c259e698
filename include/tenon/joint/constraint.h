#pragma once

#include <tenon/body/body.h>
#include <tenon/joint/joint.h>

namespace Tenon
{
  /**
   * Equations c = 0 between joints, a body and unknowns of their own, with multipliers f that add
   * f . c to the potential. Springs and friction may add forces of their own.
   *
   * A constraint numbers its coordinates locally: six for each joint, three for each of its body
   * vectors, then its own unknowns. A joint's are its displacement and theta in exp(theta) R, and
   * derivatives are taken at theta = 0, so the second ones are symmetric. The equations must not
   * change when all that they connect moves rigidly together. No function may throw at a converged
   * state.
   */
  class Constraint
  {
  public:
    /// A linear combination of vectors among a body's unknowns.
    using BodyVector = std::vector<std::pair<std::array<DofIndex, 3>, double>>;

    enum class Quantity
    {
      length,
      angle,
      force
    };

    struct State;

    /// What the constraint consists of.
    struct Layout
    {
      State state_at_rest() const;

      unsigned int n_equations = 0;
      /// Indices into the model's joints.
      std::vector<unsigned int> joints = {};
      std::vector<BodyVector> body_vectors = {};
      /// They all start at zero.
      std::vector<Quantity> own_unknowns = {};
      /// Numbers that advance() and accept() maintain. They start at zero too.
      unsigned int n_variables = 0;

      /// Those that cannot move freely although no equation may hold them, for the check for
      /// mechanisms.
      std::vector<unsigned int> resisted_coordinates = {};
      /// All through which the constraint depends on the load factor.
      std::vector<Schedule> schedules = {};
      /// Only then may its Hessian be unsymmetric.
      bool is_path_dependent = false;
    };

    struct State
    {
      double load_factor = 0;
      std::vector<JointState> joints;
      std::vector<Vector3> body_vectors;
      std::vector<double> own_unknowns;
      std::vector<double> multipliers;
      std::vector<double> variables = {};
    };

    /// Entries at one place add up. Their places must be the same in every evaluation.
    struct Linearization
    {
      struct Entry
      {
        unsigned int row;
        unsigned int column;
        double value;
      };

      /// The derivative of an equation by three consecutive coordinates.
      void add_gradient(unsigned int equation, unsigned int column, const Vector3 &gradient);

      /// A block of the Hessian, and its transpose on the other side of the diagonal.
      void add_symmetric_pair(unsigned int row, unsigned int column, const Matrix3 &block);
      void add_symmetric_pair(unsigned int row, unsigned int column, const Vector3 &part_of_row);

      std::vector<double> values;
      std::vector<Entry> jacobian;
      /// Coordinates with the derivative of a spring's energy by them, or the like.
      std::vector<std::pair<unsigned int, double>> forces;
      /// The second derivatives of f . c, and the first of the forces.
      std::vector<Entry> hessian;
    };

    virtual ~Constraint() = default;

    virtual Layout layout() const = 0;
    virtual Linearization linearize(const State &state) const = 0;

    /// Update the variables after an increment. True if that switches to other equations.
    virtual bool
    advance(State & /*state*/, std::span<const double> /*own_increment*/) const
    {
      return false;
    }

    /// Update the variables once a state has become part of the path.
    virtual void
    accept(State & /*state*/) const
    {
    }

    /// Whether a state meets the equations without being what they are meant to describe.
    virtual bool
    is_spurious(const State & /*state*/) const
    {
      return false;
    }

    /// The largest change of the load factor that the equations can follow in one step.
    virtual double
    largest_load_step() const
    {
      return std::numeric_limits<double>::infinity();
    }

    /// A short name for messages, such as "ux".
    virtual std::string equation_name(unsigned int equation) const = 0;

  protected:
    /// For equations that cannot tell whole turns apart, and a prescribed rate of turning.
    static double load_step_for_turning(double rate);
  };
} // namespace Tenon
