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

    /// Add the equation q - @p target = 0 with its derivatives.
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

    double value = 0;
    unsigned int first_column = 0;
    unsigned int n_columns = 0;
    Vector3 gradient = {};
    Matrix3 hessian = {};

  private:
    /// Add @p force times the second derivatives of q to the Hessian.
    void add_curvature(double force, Constraint::Linearization &result) const;
  };
} // namespace Tenon::internal
