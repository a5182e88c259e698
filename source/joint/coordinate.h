#pragma once

#include <tenon/joint/constraint.h>

namespace Tenon::internal
{
  /**
   * A scalar q that depends on one or three consecutive coordinates of a constraint, with its first
   * and second derivatives. It lets springs, actuators and friction treat a slide, the angle of a
   * hinge and a component of a rotation vector alike.
   */
  struct Coordinate
  {
    /// Return the scalar that is the coordinate at @p column itself.
    static Coordinate plain(unsigned int column, double value);

    /// Return a component of the rotation vector of exp(theta) exp(phi) as a function of theta, at
    /// theta = 0. The coordinates of theta start at @p first_column.
    static Coordinate
    of_rotation_vector(unsigned int first_column, const Vector3 &phi, unsigned int component);

    /**
     * Return this scalar, which is that at the end of a step, with a gradient whose product with
     * the @p motion of its coordinates is exactly its change since the @p start.
     */
    Coordinate
    over(const Constraint::Step &whole, const Coordinate &start, const Vector3 &motion) const;

    /// Return the own unknown of this @p index, over the step if the @p state ends one.
    static Coordinate
    own_unknown(const Constraint::State &state, unsigned int column, unsigned int index);

    /// Add the equation q - @p target = 0 with its derivatives. If q changes during a step, it has
    /// hit something, and the work against the multiplier counts as dissipated.
    void add_equation(unsigned int equation,
                      double target,
                      double multiplier,
                      Constraint::Linearization &result) const;

    /// Add a generalized force that does the virtual work force * dq. The Hessian gets only the
    /// part that comes from the curvature of q, and add_stiffness() supplies the rest.
    void add_force(double force, Constraint::Linearization &result) const;

    /// Add to the Hessian that the force on q changes by @p stiffness times the change of @p other.
    void add_stiffness(const Coordinate &other,
                       double stiffness,
                       Constraint::Linearization &result) const;

    /// Add a spring with the energy stiffness * q^2 / 2.
    void add_spring(double stiffness, Constraint::Linearization &result) const;

    /// Add a dashpot with the force damping * dq/dt. It does nothing in a state without time.
    void add_dashpot(double damping,
                     const Constraint::State &state,
                     Constraint::Linearization &result) const;

    /// Add the equation that q follows a schedule.
    void add_prescribed(unsigned int equation,
                        const Schedule &target,
                        const Constraint::State &state,
                        Constraint::Linearization &result) const;

    double value = 0;
    unsigned int first_column = 0;
    unsigned int n_columns = 0;
    Vector3 gradient = {};
    Matrix3 hessian = {};

    /// The step that it belongs to, if any, and its change over that.
    const Constraint::Step *step = nullptr;
    double change = 0;

  private:
    /// Add @p force times the second derivatives of q to the Hessian.
    void add_curvature(double force, Constraint::Linearization &result) const;

    /// The product of the gradient with a list that has a number for each coordinate.
    double along(const std::vector<double> &numbers) const;
  };
} // namespace Tenon::internal
