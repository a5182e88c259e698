#include "body/axial_splines.h"

namespace Tenon::internal
{
  RowMajorMatrix
  interpolate_at_rest(const Axis &axis, const SplineBasis &basis, const Index n_modes)
  {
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

  unsigned int
  node_at_station(const SplineBasis &basis, const double s)
  {
    const SplineBasis::Values at_station = basis.evaluate(basis.element_at(s), s);
    return at_station.first_function +
           (std::ranges::max_element(at_station.values) - at_station.values.begin());
  }

  Body::Condition
  judge_resolution(const unsigned int degree, const double turn, const double locking_slenderness)
  {
    // Splines one degree lower miss a turning tangent by this fraction of the turn. Where strains
    // are not projected, that is a false stretch, whose energy competes with that of bending.
    const double false_strain = 0.29 * std::pow(turn / 6, degree - 1);
    const bool locks = turn > 0 && std::pow(false_strain * locking_slenderness, 2) > 0.02;

    // Beyond this turn, errors pass 0.1 % and false instabilities appear.
    return locks || turn > 0.4 * degree ? Body::Condition::under_resolved : Body::Condition::sound;
  }
} // namespace Tenon::internal
