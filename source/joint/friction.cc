#include "base/vector_at.h"
#include "joint/friction.h"

namespace Tenon::internal
{
  namespace
  {
    /// The equation that holds at present, which is stored as the first variable.
    enum FrictionState
    {
      sticking,
      starting,
      sliding
    };

    /// The places among the variables of the direction n, and of the motion from which slip is
    /// measured.
    constexpr std::size_t first_direction = 1;
    constexpr std::size_t first_anchor = 4;

    /// A force that exceeds the limit by less than this fraction does not start a slip.
    constexpr double limit_tolerance = 1e-7;

    /// A step may pass over a dip of the limit that is this small against the limit at its ends.
    constexpr double negligible_dip = 1e-4;

    /// While the pressing force turns by this angle, it dips by at most 0.4 %.
    constexpr double largest_turn = 0.18;

    Vector3
    values_of(const std::vector<Coordinate> &coordinates)
    {
      AssertIndexRange(coordinates.size(), 4);
      Vector3 values;
      for (std::size_t i = 0; i < coordinates.size(); ++i)
        values[i] = coordinates[i].value;
      return values;
    }

    FrictionState
    state_of(const std::span<const double> variables)
    {
      return static_cast<FrictionState>(std::lround(variables[0]));
    }
  } // namespace

  Friction::Friction(const double coefficient,
                     const double slip_force,
                     const double negligible_motion,
                     const bool is_driven)
    : coefficient(coefficient)
    , slip_force(slip_force)
    , negligible_motion(negligible_motion)
    , is_driven(is_driven)
  {
  }

  double
  Friction::limit(const Arguments &arguments) const
  {
    return slip_force + coefficient * values_of(arguments.normal_forces).norm();
  }

  void
  Friction::linearize(const Arguments &arguments,
                      const std::span<const double> variables,
                      Constraint::Linearization &result) const
  {
    AssertDimension(arguments.forces.size(), arguments.motions.size());
    AssertDimension(variables.size(), n_variables);
    const Matrix3 identity = dealii::unit_symmetric_tensor<3>();
    const Vector3 force = values_of(arguments.forces);
    const Vector3 slip = values_of(arguments.motions) - vector_at(variables, first_anchor);
    const double largest = limit(arguments);

    // The residual n (n . F - F_max) - (I - n n) s serves for starting and, with n = 0, for
    // sticking. The minus sign on s gives the whole tangent a determinant of the same sign as that
    // of the stiffness. A driven motion is not held across n, and has F - F_max n instead. by_force
    // and by_motion are the derivatives of the residual.
    Vector3 n = vector_at(variables, first_direction);
    Matrix3 by_force = is_driven ? identity : outer_product(n, n);
    Matrix3 by_motion = by_force - identity;
    Vector3 residual = by_force * force - largest * n + by_motion * slip;
    if (state_of(variables) == sliding)
    {
      // The residual is F - F_max n. Here n lies between the directions of F and of s, which agree
      // at the solution. The two scale factors in the trial vector count as constants, since they
      // do not turn n once the directions agree.
      const double force_scale = force * slip > 0 ? 1 / std::max(largest, force.norm()) : 0;
      const Vector3 trial = force_scale * force + slip / slip.norm();
      n = trial / trial.norm();
      const Matrix3 turning = largest / trial.norm() * (identity - outer_product(n, n));
      residual = force - largest * n;
      by_force = identity - force_scale * turning;
      by_motion = -turning / slip.norm();
    }

    // F_max depends on the normal force too, which adds -coefficient n N / |N| to the tangent.
    const double pressure = values_of(arguments.normal_forces).norm();
    for (std::size_t i = 0; i < arguments.forces.size(); ++i)
    {
      const Coordinate &row = arguments.forces[i];
      arguments.motions[i].add_force(force[i], result);
      result.energy.dissipated += force[i] * arguments.motions[i].change;
      arguments.motions[i].add_stiffness(row, 1, result);
      row.add_force(residual[i], result);
      for (std::size_t j = 0; j < arguments.forces.size(); ++j)
      {
        row.add_stiffness(arguments.forces[j], by_force[i][j], result);
        row.add_stiffness(arguments.motions[j], by_motion[i][j], result);
      }
      for (const Coordinate &normal : arguments.normal_forces)
        row.add_stiffness(normal, pressure > 0 ? -coefficient * n[i] * normal.value / pressure : 0,
                          result);
    }
  }

  bool
  Friction::switch_state(const Arguments &arguments, const std::span<double> variables) const
  {
    const Vector3 force = values_of(arguments.forces);
    const Vector3 slip = values_of(arguments.motions) - vector_at(variables, first_anchor);

    // Sticking ends when the force exceeds the limit. A slip goes on only while it has a part along
    // its last direction, so a motion that reverses sticks first. A driven motion slips whenever it
    // moves.
    const FrictionState before = state_of(variables);
    FrictionState after = sticking;
    Vector3 direction;
    if (before == sticking && !is_driven && force.norm() > (1 + limit_tolerance) * limit(arguments))
    {
      after = starting;
      direction = force / force.norm();
    }
    else if (const Vector3 last = vector_at(variables, first_direction);
             (is_driven ? slip.norm() : slip * last) > negligible_motion)
    {
      after = sliding;
      direction = slip / slip.norm();
    }
    variables[0] = after;
    std::copy_n(direction.begin_raw(), 3, &variables[first_direction]);
    return after != before;
  }

  void
  Friction::accept(const Arguments &arguments, const std::span<double> variables) const
  {
    const Vector3 motions = values_of(arguments.motions);
    std::copy_n(motions.begin_raw(), 3, &variables[first_anchor]);

    // The next step begins with s = 0, so a slip goes on by starting in its last direction.
    variables[0] = is_slipping(variables) ? starting : sticking;
    if (is_driven)
      std::fill_n(&variables[first_direction], 3, 0);
  }

  double
  Friction::share_before_missed_slip(const Arguments &start,
                                     const Arguments &end,
                                     const std::span<const double> variables,
                                     const double negligible_force) const
  {
    // The forces are taken to change linearly over the step.
    const Vector3 first = values_of(start.normal_forces);
    const Vector3 last = values_of(end.normal_forces);
    const Vector3 change = last - first;
    if (is_driven || !(first * change < 0 && last * change > 0))
      return 1;
    const auto limit_at = [&](const double share)
    { return slip_force + coefficient * (first + share * change).norm(); };
    const double lightest = -(first * change) / change.norm_square();
    const double tolerance = negligible_dip * std::max(limit(start), limit(end)) + negligible_force;

    // A force that ends up slipping does not tell how far it would have slipped on the way. A
    // pressing force that only turns seems to dip too, so short steps pass.
    if (is_slipping(variables))
      return first * last < std::cos(largest_turn) * first.norm() * last.norm() &&
                 std::min(limit(start), limit(end)) - limit_at(lightest) > tolerance ?
               lightest :
               1;

    const auto excess_at = [&](const double share)
    {
      return ((1 - share) * values_of(start.forces) + share * values_of(end.forces)).norm() -
             limit_at(share);
    };
    const double worst = std::ranges::max(std::array{lightest, 0.25, 0.5, 0.75}, {}, excess_at);
    return excess_at(worst) > tolerance ? worst : 1;
  }

  bool
  Friction::is_slipping(const std::span<const double> variables)
  {
    return state_of(variables) != sticking;
  }
} // namespace Tenon::internal
