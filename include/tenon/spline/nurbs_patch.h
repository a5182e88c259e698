#pragma once

#include <tenon/spline/spline_basis.h>

#include <deal.II/base/point.h>

#include <array>

namespace Tenon
{
  /// A planar NURBS surface. Control points are numbered with the first direction running fastest.
  class NurbsPatch
  {
  public:
    /// The rational functions that do not vanish at a point, and the map there.
    struct Values
    {
      std::vector<unsigned int> functions;
      std::vector<double> values;
      /// With respect to the parameters.
      std::vector<dealii::Tensor<1, 2>> gradients;
      dealii::Point<2> position;
      /// Entry (i, j) is the derivative of coordinate i by parameter j.
      dealii::Tensor<2, 2> jacobian;
    };

    /// Empty weights mean all 1. Throws an InputError if the counts do not match the bases.
    NurbsPatch(std::array<SplineBasis, 2> bases,
               std::vector<dealii::Point<2>> control_points,
               std::vector<double> weights = {});

    /// The patch between corners in the order (0, 0), (1, 0), (0, 1), (1, 1) of the parameters.
    static NurbsPatch bilinear(const std::array<dealii::Point<2>, 4> &corners);

    Values evaluate(const dealii::Point<2> &parameters) const;

    /// At a fraction of the knot range along a side, numbered as for side().
    Values evaluate_on_side(unsigned int side_number, double fraction) const;

    /// The same surface with this degree in both directions, and each element subdivided.
    NurbsPatch refined(unsigned int degree,
                       unsigned int n_subdivisions,
                       Spacing spacing = Spacing::uniform) const;

    /// The same surface with the first parameter run backwards.
    NurbsPatch flipped() const;

    /// The parameters at the given fractions of the two knot ranges.
    dealii::Point<2> parameters_at(double fraction_1, double fraction_2) const;

    /// The control points along a side. Sides are numbered as deal.II numbers a cell's faces.
    std::vector<unsigned int> side(unsigned int side_number) const;

    std::array<SplineBasis, 2> bases;
    std::vector<dealii::Point<2>> control_points;
    std::vector<double> weights;
  };
} // namespace Tenon
