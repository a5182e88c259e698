#include "joint/coordinate.h"

namespace Tenon::internal
{
  Coordinate
  Coordinate::plain(const unsigned int column, const double value)
  {
    return {value, column, 1, Vector3({1., 0., 0.})};
  }

  Coordinate
  Coordinate::of_rotation_vector(const unsigned int first_column,
                                 const Vector3 &phi,
                                 const unsigned int component)
  {
    AssertIndexRange(component, 3);

    // Below this angle the closed form of c cancels badly, and its Taylor series is used.
    constexpr double largest_angle_for_series = 0.02;

    // A is singular at whole turns, so sin(a / 2) is kept at least this far from zero.
    constexpr double smallest_sine = 1e-4;

    // With the angle a = |phi| and the matrix P of the cross product with phi,
    //
    //   d phi = A d theta,   A = I - P / 2 + c P^2,   c = (1 - (a / 2) cot(a / 2)) / a^2.
    //
    // The second derivatives also need rate_over_angle = (dc / da) / a.
    const double angle = phi.norm();
    double c = 1. / 12 + angle * angle / 720;
    double rate_over_angle = 1. / 360 + angle * angle / 7560;
    if (angle > largest_angle_for_series)
    {
      const double sine =
        std::copysign(std::max(std::abs(std::sin(angle / 2)), smallest_sine), std::sin(angle / 2));
      const double cotangent = std::cos(angle / 2) / sine;
      c = (1 - angle / 2 * cotangent) / (angle * angle);
      rate_over_angle = (0.25 / (sine * sine) - cotangent / (2 * angle) - 2 * c) / (angle * angle);
    }
    const Matrix3 P = cross_product_matrix(phi);
    const Matrix3 A = Matrix3(dealii::unit_symmetric_tensor<3>()) - P / 2 + c * P * P;

    // A change of theta_j moves phi along v = A e_j, and so changes A by
    //
    //   -V / 2 + c (V P + P V) + (dc / da) (phi . v) / a P^2,
    //
    // where V is the matrix of the cross product with v. The Hessian is the symmetric part of that.
    Matrix3 second;
    for (unsigned int j = 0; j < 3; ++j)
    {
      const Vector3 v = transpose(A)[j];
      const Matrix3 V = cross_product_matrix(v);
      second[j] = (c * (V * P + P * V) - V / 2 + rate_over_angle * (phi * v) * P * P)[component];
    }
    return {phi[component], first_column, 3, A[component], (second + transpose(second)) / 2};
  }

  void
  Coordinate::add_curvature(const double force, Constraint::Linearization &result) const
  {
    // The block is halved because add_symmetric_pair() adds it twice.
    if (n_columns == 3)
      result.add_symmetric_pair(first_column, first_column, Matrix3(force / 2 * hessian));
  }

  void
  Coordinate::add_equation(const unsigned int equation,
                           const double target,
                           const double multiplier,
                           Constraint::Linearization &result) const
  {
    AssertIndexRange(equation, result.values.size());
    result.values[equation] = value - target;
    for (unsigned int i = 0; i < n_columns; ++i)
      result.jacobian.push_back({equation, first_column + i, gradient[i]});
    add_curvature(multiplier, result);
    result.energy.dissipated += multiplier * change;
  }

  void
  Coordinate::add_force(const double force, Constraint::Linearization &result) const
  {
    for (unsigned int i = 0; i < n_columns; ++i)
      result.forces.emplace_back(first_column + i, force * gradient[i]);
    add_curvature(force, result);
  }

  void
  Coordinate::add_stiffness(const Coordinate &other,
                            const double stiffness,
                            Constraint::Linearization &result) const
  {
    for (unsigned int i = 0; i < n_columns; ++i)
      for (unsigned int j = 0; j < other.n_columns; ++j)
        result.hessian.push_back(
          {first_column + i, other.first_column + j, stiffness * gradient[i] * other.gradient[j]});
  }

  void
  Coordinate::add_spring(const double stiffness, Constraint::Linearization &result) const
  {
    const double weight = step != nullptr ? step->weights.end() : 1;
    const double lag = step != nullptr ? along(step->lags) : 0;
    add_force(stiffness * (value - (1 - weight) * change - lag), result);
    add_stiffness(*this, weight * stiffness, result);
    result.energy +=
      {stiffness * value * value / 2, stiffness * change * change, stiffness * lag * change};
  }

  void
  Coordinate::add_dashpot(const double damping,
                          const Constraint::State &state,
                          Constraint::Linearization &result) const
  {
    const double stiffness = step != nullptr ? damping / step->weights.length : 0;
    add_force(step != nullptr || state.rates.empty() ? stiffness * change :
                                                       damping * along(state.rates),
              result);
    add_stiffness(*this, stiffness, result);
    result.energy.dissipated += stiffness * change * change;
  }

  void
  Coordinate::add_prescribed(const unsigned int equation,
                             const Schedule &target,
                             const Constraint::State &state,
                             Constraint::Linearization &result) const
  {
    const double multiplier = state.multipliers[equation];
    const double end = target(state.instant());
    add_equation(equation, end, multiplier, result);
    if (step == nullptr)
      return;
    const double work = -multiplier * (end - target(step->start.instant()));
    result.energy.work += work;
    result.energy.dissipated += work;
  }

  double
  Coordinate::along(const std::vector<double> &numbers) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < n_columns; ++i)
      sum += gradient[i] * numbers[first_column + i];
    return sum;
  }

  Coordinate
  Coordinate::over(const Constraint::Step &whole,
                   const Coordinate &start,
                   const Vector3 &motion) const
  {
    // The curvature acts halfway, so its derivative by the end is halved.
    Coordinate mean{value,
                    first_column,
                    n_columns,
                    (start.gradient + gradient) / 2,
                    (start.hessian + hessian) / 4,
                    &whole,
                    value - start.value};

    // This is Gonzalez's discrete gradient. For a smaller turn, its correction is round-off.
    constexpr double smallest_turn = 1e-5;
    if (hessian.norm() > 0 && motion.norm() > smallest_turn)
      mean.gradient += (mean.change - mean.gradient * motion) / motion.norm_square() * motion;
    return mean;
  }

  Coordinate
  Coordinate::own_unknown(const Constraint::State &state,
                          const unsigned int column,
                          const unsigned int index)
  {
    const Coordinate end = plain(column, state.own_unknowns[index]);
    return state.step == nullptr ?
             end :
             end.over(*state.step, plain(column, state.step->start.own_unknowns[index]), {});
  }
} // namespace Tenon::internal
