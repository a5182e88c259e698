#include "body/axial_splines.h"

#include <deal.II/base/quadrature_lib.h>

namespace Tenon::internal
{
  RowMajorMatrix
  interpolate_at_rest(const Axis &axis, const SplineBasis &basis, const Index n_modes)
  {
    AssertIndexRange(2, n_modes);
    const std::vector<double> points = basis.greville_points();
    std::vector<double> data(points.size() * 3 * n_modes);
    auto table = MatrixXd::Map(data.data(), length_of(points), 3 * n_modes);
    for (Index i = 0; i < table.rows(); ++i)
    {
      const Matrix3 frame = axis.frame(points[i]);
      table.row(i).head<9>() << to_eigen(axis.position(points[i])).transpose(),
        to_eigen(frame[0]).transpose(), to_eigen(frame[1]).transpose();
    }
    basis.interpolate(data);
    return table;
  }

  std::pair<double, double>
  interpolation_errors(const Axis &axis, const SplineBasis &basis)
  {
    const RowMajorMatrix nodes = interpolate_at_rest(axis, basis, 3);
    const unsigned int n = (basis.degree() + 2) * basis.n_elements();
    std::pair<double, double> errors;
    for (unsigned int i = 0; i < n; ++i)
    {
      const double s = (i + 0.5) / n * axis.length();
      const SplineBasis::Values shape = basis.evaluate(basis.element_at(s), s);
      const VectorXd value =
        nodes.middleRows(shape.first_function, basis.degree() + 1).transpose() *
        as_vector(shape.values);
      const Matrix3 frame = axis.frame(s);
      errors = {std::max(errors.first, (to_tensor(value.head<3>()) - axis.position(s)).norm()),
                std::max({errors.second, (to_tensor(value.segment<3>(3)) - frame[0]).norm(),
                          (to_tensor(value.tail<3>()) - frame[1]).norm()})};
    }
    return errors;
  }

  unsigned int
  node_at_station(const SplineBasis &basis, const double s)
  {
    const SplineBasis::Values at_station = basis.evaluate(basis.element_at(s), s);
    return at_station.first_function +
           (std::ranges::max_element(at_station.values) - at_station.values.begin());
  }

  std::vector<std::pair<double, double>>
  load_quadrature(const SplineBasis &basis,
                  const unsigned int element,
                  const double start,
                  const double end)
  {
    AssertIndexRange(element, basis.n_elements());
    std::vector<std::pair<double, double>> points;
    const double from = std::max(start, basis.breakpoints()[element]);
    const double to = std::min(end, basis.breakpoints()[element + 1]);
    if (start == end && basis.element_at(start) == element)
      points.emplace_back(start, 1);
    if (from < to)
    {
      const dealii::QGauss<1> gauss(basis.degree() + 1);
      for (unsigned int q = 0; q < gauss.size(); ++q)
        points.emplace_back(std::lerp(from, to, gauss.point(q)[0]), gauss.weight(q) * (to - from));
    }
    return points;
  }

  Body::Condition
  ElementResolution::judge() const
  {
    // Without a projection, the part of the axis's tangent that splines of degree p - 1 miss is a
    // false strain. Each degree reduces it by the factor gain. From degree 3 on, the false shear of
    // small deflections is gone, and only the false stretch of a finite turn remains.
    const double gain = (turn + 3 * fraction_of_member) / 6;
    const double false_strain =
      0.29 * (degree < 3 ? std::pow(gain, degree - 1) : turn / 6 * std::pow(gain, degree - 2));

    // The element locks if the energy of that strain passes this share of the energy of bending.
    constexpr double largest_false_energy = 0.02;
    const bool locks =
      turn > 0 && std::pow(false_strain * locking_slenderness, 2) > largest_false_energy;

    // Beyond this turn, errors pass 0.1 % and false instabilities appear.
    constexpr double largest_turn_per_degree = 0.4;
    return locks || turn > largest_turn_per_degree * degree ? Body::Condition::under_resolved :
                                                              Body::Condition::sound;
  }
} // namespace Tenon::internal
