#pragma once

#include <span>
#include <vector>

namespace Tenon
{
  /// How an element is subdivided.
  enum class Spacing
  {
    uniform,
    /// Finer towards both ends, where the sizes go with the square of the uniform ones.
    graded
  };

  /// The B-splines of one degree on an open knot vector.
  class SplineBasis
  {
  public:
    /// The degree + 1 functions that do not vanish on an element, at one point.
    struct Values
    {
      unsigned int first_function;
      std::vector<double> values;
      std::vector<double> derivatives;
    };

    /// Throws an InputError unless the knots ascend, and repeat degree + 1 times at the ends only.
    SplineBasis(unsigned int degree, std::vector<double> knots);

    /// The smoothest basis on the elements between the given points.
    static SplineBasis on_breakpoints(unsigned int degree, const std::vector<double> &breakpoints);

    /// The smoothest basis on equal elements of [0, 1].
    static SplineBasis uniform(unsigned int degree, unsigned int n_elements);

    unsigned int degree() const;
    unsigned int n_functions() const;
    unsigned int n_elements() const;
    const std::vector<double> &knots() const;

    /// The distinct knots.
    const std::vector<double> &breakpoints() const;

    /// The element that holds @p x; at a breakpoint, the later one.
    unsigned int element_at(double x) const;

    unsigned int first_function_on(unsigned int element) const;

    /**
     * The Bezier extraction operator, row by row: entry (i, k) is the share of the element's
     * Bernstein polynomial k in its function i.
     */
    std::span<const double> extraction_operator(unsigned int element) const;

    Values evaluate(unsigned int element, double x) const;

    /// The averages of each function's inner knots, at which interpolation is well posed.
    std::vector<double> greville_points() const;

    /// A basis that contains this one, of at least this degree and with each element subdivided.
    SplineBasis refined(unsigned int new_degree,
                        unsigned int n_subdivisions,
                        Spacing spacing = Spacing::uniform) const;

    /// The same functions of the parameter run backwards.
    SplineBasis reversed() const;

    /**
     * Replace values at the Greville points by the coefficients of the splines that interpolate
     * them. @p data holds any number of splines, one after the other.
     */
    void interpolate(std::vector<double> &data) const;

  private:
    void extract_bezier_elements();

    unsigned int polynomial_degree;
    std::vector<double> knot_vector;
    std::vector<double> distinct_knots;
    std::vector<unsigned int> first_functions;
    std::vector<double> extraction_operators;
  };
} // namespace Tenon
