#include <tenon/base/exceptions.h>

#include "body/beam/engineering_strains.h"

namespace Tenon::internal
{
  namespace
  {
    Index
    strain_between_rates(const BeamStrains &beam, const Index a, const Index b)
    {
      return beam.between(beam.derivative(std::min(a, b)), beam.derivative(std::max(a, b)));
    }
  } // namespace

  EngineeringStrains::EngineeringStrains(const UnitCell &unit,
                                         std::vector<const YieldCoordinates *> given,
                                         const MatrixXd &green)
    : projection(unit.projections[1].matrix)
    , sections(std::move(given))
  {
    // The squares are projected like the strains from which they are taken.
    const BeamStrains &beam = sections[0]->law.strains.beam_strains;
    MatrixXd squares(green.rows(), green.cols());
    for (Index q = 0; q < green.cols(); ++q)
    {
      VectorXd &axial = coefficients.emplace_back(axial_rows(q).lazyProduct(green.col(q)));
      const double stretch = std::sqrt(1 + 2 * axial[0]);
      if (!(stretch > 0))
        throw StepFailure("a yielding beam is crushed");
      axial[0] *= 2 * stretch / (1 + stretch);
      axial /= stretch;
      MatrixXd &jacobian =
        jacobians.emplace_back(MatrixXd::Identity(beam.n_modes, beam.n_modes) / stretch);
      jacobian.col(0).tail(beam.n_modes - 1) = -axial.tail(beam.n_modes - 1) / (stretch * stretch);

      MatrixXd &slope = slopes.emplace_back(MatrixXd::Zero(green.rows(), beam.n_modes));
      for (Index a = 0; a < beam.n_modes; ++a)
        for (Index b = 0; b < beam.n_modes; ++b)
          slope.col(a) +=
            axial[b] * sections[q]->from_strains.col(strain_between_rates(beam, a, b));
      squares.col(q) = slope.lazyProduct(axial) / 2;
      slope = slope.lazyProduct(jacobian).eval();
    }
    strains = green - squares * projection.transpose();
  }

  MatrixXd
  EngineeringStrains::changes(const MatrixXd &rows) const
  {
    const Index k = strains.rows();
    MatrixXd squares(rows.rows(), rows.cols());
    for (Index q = 0; q < strains.cols(); ++q)
      squares.middleCols(k * q, k).noalias() =
        (rows.middleCols(k * q, k) * axial_rows(q).transpose()) * slopes[q].transpose();
    MatrixXd result = rows;
    MatrixXd::Map(result.data(), k * rows.rows(), strains.cols()).noalias() -=
      MatrixXd::Map(squares.data(), k * rows.rows(), strains.cols()) * projection.transpose();
    return result;
  }

  MatrixXd
  EngineeringStrains::forces(const MatrixXd &rows) const
  {
    const Index k = strains.rows();
    const MatrixXd on_squares =
      MatrixXd::Map(rows.data(), k * rows.rows(), strains.cols()) * projection;
    MatrixXd result = rows;
    for (Index q = 0; q < strains.cols(); ++q)
      result.middleCols(k * q, k).noalias() -=
        (MatrixXd::Map(&on_squares(0, q), rows.rows(), k) * slopes[q]) * axial_rows(q);
    return result;
  }

  MatrixXd
  EngineeringStrains::moments_of(const Index point, const VectorXd &force) const
  {
    const BeamStrains &beam = sections[point]->law.strains.beam_strains;
    return MatrixXd::NullaryExpr(
      beam.n_modes, beam.n_modes,
      [&](const Index a, const Index b)
      { return force.dot(sections[point]->from_strains.col(strain_between_rates(beam, a, b))); });
  }

  MatrixXd
  EngineeringStrains::turning(const MatrixXd &table, const MatrixXd &rows) const
  {
    const Index k = strains.rows();
    const MatrixXd on_squares = table * projection;
    MatrixXd result(rows.rows(), rows.cols());
    for (Index q = 0; q < strains.cols(); ++q)
    {
      const MatrixXd moments = moments_of(q, on_squares.col(q));
      MatrixXd hessian =
        jacobians[q].transpose().lazyProduct(moments.lazyProduct(jacobians[q]).eval());

      // The coefficients have second derivatives only together with the stretch of the axis.
      const VectorXd &e = coefficients[q];
      const VectorXd pull = moments.lazyProduct(e) / std::pow(1 + e[0], 3);
      hessian.col(0) -= pull;
      hessian.row(0) -= pull.transpose();
      hessian(0, 0) += pull[0] + 3 * (pull.dot(e) - pull[0] * e[0]) / (1 + e[0]);
      result.middleCols(k * q, k).noalias() =
        (rows.middleCols(k * q, k) * axial_rows(q).transpose()) * (-hessian * axial_rows(q));
    }
    return result;
  }
} // namespace Tenon::internal
