#include "body/axial_splines.h"
#include "structure/bedding.h"

#include <boost/math/tools/roots.hpp>

namespace Tenon::internal
{
  namespace
  {
    /// The factors in q of the changes of the axis point and the two directors, as columns.
    Eigen::Matrix3d
    factors_in_section(const unsigned int component, const Matrix3 &frame)
    {
      Eigen::Matrix3d factors = Eigen::Matrix3d::Zero();
      if (component < 3)
      {
        factors(component, 0) = 1;
        return factors;
      }

      // For the frame T and the changes d_a of the directors, the rotation is
      // T_1 (T_3 . d_2) - T_2 (T_3 . d_1) + T_3 (T_2 . d_1 - T_1 . d_2) / 2.
      const Vector3 share = transpose(frame)[component - 3];
      factors.col(1) = to_eigen(Vector3(share[2] / 2 * frame[1] - share[1] * frame[2]));
      factors.col(2) = to_eigen(Vector3(share[0] * frame[2] - share[2] / 2 * frame[0]));
      return factors;
    }
  } // namespace

  Bedding::Bedding(const Foundation &foundation, const Beam &beam, Axis axis)
    : foundation(foundation)
    , basis(beam.splines())
    , axis(std::move(axis))
    , dofs_per_node(beam.n_dofs() / basis.n_functions())
  {
  }

  Constraint::Layout
  Bedding::layout() const
  {
    Layout result;
    result.follows_time_steps = true;
    for (DofIndex node = 0; node < basis.n_functions(); ++node)
      for (DofIndex first = node * dofs_per_node; first < node * dofs_per_node + 9; first += 3)
        result.body_vectors.push_back({{{first, first + 1, first + 2}, 1.}});
    return result;
  }

  Eigen::Matrix3d
  Bedding::forces_on(const Foundation &foundation,
                     const Matrix3 &frame,
                     const Eigen::Matrix3d &change)
  {
    Eigen::Matrix3d forces = Eigen::Matrix3d::Zero();
    for (unsigned int i = 0; i < 6; ++i)
      if (const std::optional<double> &stiffness = foundation.stiffness[i])
      {
        const Eigen::Matrix3d factors = factors_in_section(i, frame);
        if (const double q = factors.cwiseProduct(change).sum(); foundation.one_way[i] * q <= 0)
          forces -= *stiffness * q * factors;
      }
    return forces;
  }

  VectorXd
  Bedding::factors(const unsigned int component, const unsigned int element, const double s) const
  {
    const std::vector<double> splines = basis.evaluate(element, s).values;
    const Eigen::Matrix3d in_section =
      factors_in_section(component, component < 3 ? Matrix3() : axis.frame(s));
    return MatrixXd(in_section.reshaped() * as_vector(splines).transpose()).reshaped();
  }

  double
  Bedding::motion(const State &state,
                  const unsigned int component,
                  const unsigned int element,
                  const double s) const
  {
    const VectorXd weights = factors(component, element, s);
    const Vector3 *vectors = &state.body_vectors[3UL * basis.first_function_on(element)];
    double q = 0;
    for (Index i = 0; i < weights.size(); ++i)
      q += weights[i] * vectors[i / 3][i % 3];
    return q;
  }

  std::vector<std::array<double, 2>>
  Bedding::contacts(const State &state,
                    const unsigned int component,
                    const unsigned int element) const
  {
    const double start = basis.breakpoints()[element];
    const double end = basis.breakpoints()[element + 1];
    const int sign = foundation.one_way[component];
    if (sign == 0)
      return {{start, end}};

    // A polynomial of degree p has at most p zeros. A contact that fits between these samples is
    // too shallow to carry anything.
    const unsigned int n = 4 * basis.degree();
    const auto side = [&](const double s)
    { return sign * motion(state, component, element, s) <= 0 ? -1. : 1.; };
    std::vector<std::array<double, 2>> found;
    double last_side = side(start);
    if (last_side < 0)
      found.push_back({start, end});
    for (unsigned int i = 1; i <= n; ++i)
    {
      const double s = std::lerp(start, end, 1. * i / n);
      if (const double own = side(s); std::exchange(last_side, own) == own)
        continue;
      const double zero = boost::math::tools::bisect(side, std::lerp(start, end, (i - 1.) / n), s,
                                                     [&](const double a, const double b)
                                                     { return b - a < 1e-10 * axis.length(); })
                            .first;
      if (last_side < 0)
        found.push_back({zero, end});
      else
        found.back()[1] = zero;
    }
    std::erase_if(found,
                  [](const std::array<double, 2> &stretch) { return stretch[0] == stretch[1]; });
    return found;
  }

  Constraint::Linearization
  Bedding::linearize(const State &state) const
  {
    const auto turns = [](const std::optional<double> &spring) { return spring.has_value(); };
    const bool has_turning =
      std::any_of(foundation.stiffness.begin() + 3, foundation.stiffness.end(), turns);
    const unsigned int n = 9 * (basis.degree() + 1);

    // Over a step, the springs bear as they do halfway.
    const Step *step = state.step;
    const State bearing = step != nullptr ? step->middle(state) : State();
    const double weight = step != nullptr ? step->weights.end() : 1;
    const auto values_in = [&](const State &own, const unsigned int first)
    {
      return VectorXd(VectorXd::NullaryExpr(n, [&](const Index j)
                                            { return own.body_vectors[(first + j) / 3][j % 3]; }));
    };

    Linearization result;
    for (unsigned int element = 0; element < basis.n_elements(); ++element)
    {
      const MatrixXd stiffness = stiffness_of(step != nullptr ? bearing : state, element);
      const unsigned int first = 9 * basis.first_function_on(element);
      VectorXd motion = values_in(state, first);
      const bool is_bearing_kept =
        step == nullptr || std::ranges::count(foundation.one_way, 0) == 6;
      result.energy.stored +=
        motion.dot((is_bearing_kept ? stiffness : stiffness_of(state, element)) * motion) / 2;
      if (step != nullptr)
      {
        const VectorXd change = motion - values_in(step->start, first);
        const VectorXd lag = as_vector(step->lags).segment(first, n);
        result.energy += {0, change.dot(stiffness * change), lag.dot(stiffness * change)};
        motion -= (1 - weight) * change + lag;
      }

      const VectorXd forces = stiffness * motion;
      for (unsigned int i = 0; i < n; ++i)
      {
        for (unsigned int j = 0; j < n; ++j)
          if (i % 9 < 3 ? i % 9 == j % 9 : has_turning && j % 9 >= 3)
            result.hessian.push_back({first + i, first + j, weight * stiffness(i, j)});
        result.forces.emplace_back(first + i, forces[i]);
      }
    }
    return result;
  }

  MatrixXd
  Bedding::stiffness_of(const State &state, const unsigned int element) const
  {
    const Index n = 9L * (basis.degree() + 1);
    MatrixXd stiffness = MatrixXd::Zero(n, n);
    for (unsigned int i = 0; i < 6; ++i)
      if (const std::optional<double> &spring = foundation.stiffness[i])
        for (const auto &[start, end] : contacts(state, i, element))
          for (const auto &[s, weight] : load_quadrature(basis, element, start, end))
          {
            const VectorXd weights = factors(i, element, s);
            stiffness += *spring * weight * weights * weights.transpose();
          }
    return stiffness;
  }

  double
  Bedding::contact_length(const State &state) const
  {
    double length = 0;
    for (unsigned int element = 0; element < basis.n_elements(); ++element)
    {
      std::vector<std::array<double, 2>> common = {
        {basis.breakpoints()[element], basis.breakpoints()[element + 1]}};
      for (unsigned int i = 0; i < 6; ++i)
        for (const auto &[start, end] : std::exchange(common, {}))
          for (const auto &[own_start, own_end] : contacts(state, i, element))
            if (own_start < end && start < own_end)
              common.push_back({std::max(start, own_start), std::min(end, own_end)});
      for (const auto &[start, end] : common)
        length += end - start;
    }
    return length;
  }

  std::string
  Bedding::equation_name(const unsigned int /*equation*/) const
  {
    return "foundation";
  }
} // namespace Tenon::internal
