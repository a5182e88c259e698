#include <tenon/base/exceptions.h>
#include <tenon/spline/spline_basis.h>

#include <deal.II/base/exceptions.h>

#include <boost/container/small_vector.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

extern "C" void dgbsv_(const int *n,
                       const int *kl,
                       const int *ku,
                       const int *nrhs,
                       double *ab,
                       const int *ldab,
                       int *ipiv,
                       double *b,
                       const int *ldb,
                       int *info);

namespace Tenon
{
  SplineBasis::SplineBasis(const unsigned int degree, std::vector<double> knots)
    : polynomial_degree(degree)
    , knot_vector(std::move(knots))
  {
    if (!std::ranges::is_sorted(knot_vector) || knot_vector.empty() ||
        knot_vector.front() == knot_vector.back())
      throw InputError("the knots must ascend.");

    for (auto knot = knot_vector.begin(); knot != knot_vector.end();)
    {
      const auto next = std::upper_bound(knot, knot_vector.end(), *knot);
      const bool at_end = knot == knot_vector.begin() || next == knot_vector.end();
      if (at_end ? next - knot != degree + 1 : next - knot > std::max(degree, 1U))
        throw InputError(
          fmt::format("with degree {0}, the first and last knot must stand {1} times and the "
                      "others at most {0} times, but {2} stands {3} times.",
                      degree, degree + 1, *knot, next - knot));
      distinct_knots.push_back(*knot);
      if (next != knot_vector.end())
        first_functions.push_back(next - knot_vector.begin() - 1 - degree);
      knot = next;
    }
    extract_bezier_elements();
  }

  void
  SplineBasis::extract_bezier_elements()
  {
    // Bernstein coefficient k is the blossom with k arguments at the element's end and the others
    // at its start. The recursion of Cox and de Boor gives it, with one argument per level.
    const std::size_t p = polynomial_degree;
    extraction_operators.resize(n_elements() * (p + 1) * (p + 1));
    for (unsigned int e = 0; e < n_elements(); ++e)
      for (std::size_t k = 0; k <= p; ++k)
      {
        const auto entry = [&](const std::size_t i) -> double &
        { return extraction_operators[(e * (p + 1) + i) * (p + 1) + k]; };
        entry(0) = 1;
        for (std::size_t d = 1; d <= p; ++d)
          for (std::size_t i = d; i-- > 0;)
          {
            const double x = distinct_knots[d <= k ? e + 1 : e];
            const double left = knot_vector[first_functions[e] + p + i + 1 - d];
            const double right = knot_vector[first_functions[e] + p + i + 1];
            const double share = entry(i) / (right - left);
            entry(i) = (right - x) * share;
            entry(i + 1) += (x - left) * share;
          }
      }
  }

  std::span<const double>
  SplineBasis::extraction_operator(const unsigned int element) const
  {
    AssertIndexRange(element, n_elements());
    const std::size_t size = (polynomial_degree + 1) * (polynomial_degree + 1);
    return std::span(extraction_operators).subspan(element * size, size);
  }

  SplineBasis
  SplineBasis::on_breakpoints(const unsigned int degree, const std::vector<double> &breakpoints)
  {
    Assert(!breakpoints.empty(), dealii::ExcEmptyObject());
    std::vector<double> knots(degree, breakpoints.front());
    knots.insert(knots.end(), breakpoints.begin(), breakpoints.end());
    knots.insert(knots.end(), degree, breakpoints.back());
    return {degree, std::move(knots)};
  }

  SplineBasis
  SplineBasis::uniform(const unsigned int degree, const unsigned int n_elements)
  {
    return on_breakpoints(degree, {0., 1.}).refined(degree, n_elements);
  }

  unsigned int
  SplineBasis::degree() const
  {
    return polynomial_degree;
  }

  unsigned int
  SplineBasis::n_functions() const
  {
    return knot_vector.size() - polynomial_degree - 1;
  }

  unsigned int
  SplineBasis::n_elements() const
  {
    return first_functions.size();
  }

  const std::vector<double> &
  SplineBasis::knots() const
  {
    return knot_vector;
  }

  const std::vector<double> &
  SplineBasis::breakpoints() const
  {
    return distinct_knots;
  }

  unsigned int
  SplineBasis::element_at(const double x) const
  {
    const auto inner = distinct_knots.begin() + 1;
    return std::upper_bound(inner, distinct_knots.end() - 1, x) - inner;
  }

  unsigned int
  SplineBasis::first_function_on(const unsigned int element) const
  {
    AssertIndexRange(element, n_elements());
    return first_functions[element];
  }

  SplineBasis::Values
  SplineBasis::evaluate(const unsigned int element, const double x) const
  {
    AssertIndexRange(element, n_elements());
    const unsigned int p = polynomial_degree;
    Values result{first_functions[element], std::vector<double>(p + 1), std::vector<double>(p + 1)};

    const double length = distinct_knots[element + 1] - distinct_knots[element];
    const double t = (x - distinct_knots[element]) / length;

    // De Casteljau's algorithm evaluates each function from its Bernstein coefficients. The last
    // two intermediate values give the derivative.
    boost::container::small_vector<double, 16> net(p + 1, boost::container::default_init);
    for (unsigned int i = 0; i <= p; ++i)
    {
      std::ranges::copy(extraction_operator(element).subspan(i * (p + 1), p + 1), net.begin());
      for (unsigned int level = p; level > 0; --level)
      {
        if (level == 1)
          result.derivatives[i] = p * (net[1] - net[0]) / length;
        for (unsigned int k = 0; k < level; ++k)
          net[k] = (1 - t) * net[k] + t * net[k + 1];
      }
      result.values[i] = net[0];
    }
    return result;
  }

  std::vector<double>
  SplineBasis::greville_points() const
  {
    std::vector<double> points(n_functions());
    for (unsigned int i = 0; i < points.size(); ++i)
    {
      const double *inner = &knot_vector[i + 1];
      points[i] = polynomial_degree == 0 ?
                    std::midpoint(knot_vector[i], *inner) :
                    std::accumulate(inner, inner + polynomial_degree, 0.) / polynomial_degree;
    }
    return points;
  }

  SplineBasis
  SplineBasis::refined(const unsigned int new_degree,
                       const unsigned int n_subdivisions,
                       const Spacing spacing) const
  {
    if (new_degree < polynomial_degree)
      throw InputError(
        fmt::format("the degree {} cannot be lowered to {}.", polynomial_degree, new_degree));

    std::vector<double> knots = knot_vector;
    for (const double knot : distinct_knots)
      knots.insert(knots.end(), new_degree - polynomial_degree, knot);
    for (unsigned int e = 0; e < n_elements(); ++e)
      for (unsigned int i = 1; i < n_subdivisions; ++i)
      {
        const double t = 1. * i / n_subdivisions;
        const double fraction =
          spacing == Spacing::graded ? t * t / (t * t + (1 - t) * (1 - t)) : t;
        knots.push_back(std::lerp(distinct_knots[e], distinct_knots[e + 1], fraction));
      }
    std::ranges::sort(knots);
    return {new_degree, std::move(knots)};
  }

  SplineBasis
  SplineBasis::reversed() const
  {
    std::vector<double> knots(knot_vector.rbegin(), knot_vector.rend());
    for (double &knot : knots)
      knot = knot_vector.front() + knot_vector.back() - knot;
    return {polynomial_degree, std::move(knots)};
  }

  void
  SplineBasis::interpolate(std::vector<double> &data) const
  {
    AssertDimension(data.size() % n_functions(), 0);
    // The matrix of the functions' values at the Greville points has p diagonals on each side. It
    // goes into LAPACK's band storage, with p more for the fill that pivoting causes.
    const std::size_t p = polynomial_degree;
    const std::size_t height = 3 * p + 1;
    std::vector<double> band(height * n_functions());
    const std::vector<double> points = greville_points();
    for (std::size_t row = 0; row < points.size(); ++row)
    {
      const Values at_point = evaluate(element_at(points[row]), points[row]);
      for (std::size_t i = 0; i <= p; ++i)
      {
        const std::size_t column = at_point.first_function + i;
        band[column * height + 2 * p + row - column] = at_point.values[i];
      }
    }

    const auto n = static_cast<int>(n_functions());
    const auto bandwidth = static_cast<int>(p);
    const auto leading_dimension = static_cast<int>(height);
    const auto n_splines = static_cast<int>(data.size() / n);
    std::vector<int> pivots(n);
    int info = 0;
    dgbsv_(&n, &bandwidth, &bandwidth, &n_splines, band.data(), &leading_dimension, pivots.data(),
           data.data(), &n, &info);
    if (info != 0)
      throw InputError("the knots are too close together to interpolate on.");
  }
} // namespace Tenon
