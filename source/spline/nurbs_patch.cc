#include <tenon/base/exceptions.h>
#include <tenon/spline/nurbs_patch.h>

#include "base/dense.h"

#include <fmt/format.h>

namespace Tenon
{
  using dealii::Point;
  using internal::MatrixXd;

  namespace
  {
    /// The matrix that maps coefficients in a basis to those in a finer one. The finer basis
    /// contains each coarse function, so interpolating it is exact.
    MatrixXd
    refinement_matrix(const SplineBasis &coarse, const SplineBasis &fine)
    {
      const std::vector<double> points = fine.greville_points();
      std::vector<double> data(points.size() * coarse.n_functions());
      for (std::size_t row = 0; row < points.size(); ++row)
      {
        const SplineBasis::Values values =
          coarse.evaluate(coarse.element_at(points[row]), points[row]);
        for (unsigned int i = 0; i <= coarse.degree(); ++i)
          data[(values.first_function + i) * points.size() + row] = values.values[i];
      }
      fine.interpolate(data);
      return MatrixXd::Map(data.data(), fine.n_functions(), coarse.n_functions());
    }
  } // namespace

  NurbsPatch::NurbsPatch(std::array<SplineBasis, 2> spline_bases,
                         std::vector<Point<2>> points,
                         std::vector<double> point_weights)
    : bases(std::move(spline_bases))
    , control_points(std::move(points))
    , weights(std::move(point_weights))
  {
    const unsigned int n = bases[0].n_functions() * bases[1].n_functions();
    if (control_points.size() != n)
      throw ValueError(
        "Control points",
        fmt::format("the degrees and knots call for {} x {} points, but there are {}.",
                    bases[0].n_functions(), bases[1].n_functions(), control_points.size()));
    if (weights.empty())
      weights.assign(n, 1.);
    if (weights.size() != n || *std::ranges::min_element(weights) <= 0)
      throw ValueError("Weights", fmt::format("expected {} positive weights, one per point.", n));
  }

  NurbsPatch
  NurbsPatch::bilinear(const std::array<Point<2>, 4> &corners)
  {
    static const SplineBasis linear = SplineBasis::uniform(1, 1);
    return {{linear, linear}, {corners.begin(), corners.end()}};
  }

  NurbsPatch::Values
  NurbsPatch::evaluate(const Point<2> &parameters) const
  {
    const SplineBasis::Values u =
      bases[0].evaluate(bases[0].element_at(parameters[0]), parameters[0]);
    const SplineBasis::Values v =
      bases[1].evaluate(bases[1].element_at(parameters[1]), parameters[1]);

    Values result;
    const std::size_t n = u.values.size() * v.values.size();
    result.functions.resize(n);
    result.values.resize(n);
    result.gradients.resize(n);
    const unsigned int row_length = bases[0].n_functions();
    double sum = 0;
    Eigen::Vector2d sum_gradient = Eigen::Vector2d::Zero();
    for (unsigned int j = 0, k = 0; j < v.values.size(); ++j)
      for (unsigned int i = 0; i < u.values.size(); ++i, ++k)
      {
        const unsigned int function = (v.first_function + j) * row_length + u.first_function + i;
        const double weight = weights[function];
        const Eigen::Vector2d gradient(weight * (u.derivatives[i] * v.values[j]),
                                       weight * (u.values[i] * v.derivatives[j]));
        result.functions[k] = function;
        sum += result.values[k] = weight * u.values[i] * v.values[j];
        Eigen::Vector2d::Map(&result.gradients[k][0]) = gradient;
        sum_gradient += gradient;
      }

    // The rational functions are R_k = w_k N_k / W with W = sum_k w_k N_k, and so grad R_k = (w_k
    // grad N_k - R_k grad W) / W. The gradients sum to zero, so measuring from one control point
    // changes nothing in the Jacobian but the round-off.
    const auto point_of = [&](const std::size_t k)
    {
      return Eigen::Vector2d(control_points[result.functions[k]][0],
                             control_points[result.functions[k]][1]);
    };
    const Eigen::Vector2d start = point_of(0);
    Eigen::Vector2d position = Eigen::Vector2d::Zero();
    Eigen::Matrix2d jacobian = Eigen::Matrix2d::Zero();
    for (std::size_t k = 0; k < n; ++k)
    {
      const double value = result.values[k] /= sum;
      auto stored = Eigen::Vector2d::Map(&result.gradients[k][0]);
      const Eigen::Vector2d gradient = (stored - value * sum_gradient) / sum;
      stored = gradient;
      position += value * point_of(k);
      jacobian.noalias() += (point_of(k) - start) * gradient.transpose();
    }
    result.position = Point<2>(position[0], position[1]);
    result.jacobian =
      dealii::Tensor<2, 2>({{jacobian(0, 0), jacobian(0, 1)}, {jacobian(1, 0), jacobian(1, 1)}});
    return result;
  }

  NurbsPatch::Values
  NurbsPatch::evaluate_on_side(const unsigned int side_number, const double fraction) const
  {
    AssertIndexRange(side_number, 4);
    const double across = side_number % 2;
    return evaluate(side_number < 2 ? parameters_at(across, fraction) :
                                      parameters_at(fraction, across));
  }

  NurbsPatch
  NurbsPatch::refined(const unsigned int degree,
                      const unsigned int n_subdivisions,
                      const Spacing spacing) const
  {
    std::array<SplineBasis, 2> fine = {bases[0].refined(degree, n_subdivisions, spacing),
                                       bases[1].refined(degree, n_subdivisions, spacing)};
    const MatrixXd along_1 = refinement_matrix(bases[0], fine[0]);
    const MatrixXd along_2 = refinement_matrix(bases[1], fine[1]);

    // The homogeneous coordinates (w x, w y, w) are polynomial splines, so they are the ones to
    // refine.
    std::array<MatrixXd, 3> homogeneous;
    for (unsigned int c = 0; c < 3; ++c)
    {
      MatrixXd coarse(along_1.cols(), along_2.cols());
      for (Eigen::Index k = 0; k < coarse.size(); ++k)
        coarse(k) = weights[k] * (c < 2 ? control_points[k][c] : 1);
      homogeneous[c] = along_1 * coarse * along_2.transpose();
    }

    std::vector<Point<2>> fine_points;
    std::vector<double> fine_weights;
    for (Eigen::Index k = 0; k < homogeneous[2].size(); ++k)
    {
      const double weight = fine_weights.emplace_back(homogeneous[2](k));
      fine_points.emplace_back(homogeneous[0](k) / weight, homogeneous[1](k) / weight);
    }
    return {std::move(fine), std::move(fine_points), std::move(fine_weights)};
  }

  NurbsPatch
  NurbsPatch::flipped() const
  {
    NurbsPatch result = *this;
    result.bases[0] = bases[0].reversed();
    const unsigned int n = bases[0].n_functions();
    for (unsigned int start = 0; start < weights.size(); start += n)
    {
      std::reverse(result.control_points.begin() + start,
                   result.control_points.begin() + start + n);
      std::reverse(result.weights.begin() + start, result.weights.begin() + start + n);
    }
    return result;
  }

  Point<2>
  NurbsPatch::parameters_at(const double fraction_1, const double fraction_2) const
  {
    return {std::lerp(bases[0].knots().front(), bases[0].knots().back(), fraction_1),
            std::lerp(bases[1].knots().front(), bases[1].knots().back(), fraction_2)};
  }

  std::vector<unsigned int>
  NurbsPatch::side(const unsigned int side_number) const
  {
    AssertIndexRange(side_number, 4);
    const unsigned int across = side_number / 2;
    const std::array<unsigned int, 2> strides = {1, bases[0].n_functions()};
    const unsigned int first =
      (side_number % 2) * (bases[across].n_functions() - 1) * strides[across];

    std::vector<unsigned int> points(bases[1 - across].n_functions());
    for (unsigned int i = 0; i < points.size(); ++i)
      points[i] = first + i * strides[1 - across];
    return points;
  }
} // namespace Tenon
