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
      const VectorXd axial = axial_rows(q).lazyProduct(green.col(q));
      MatrixXd &slope = slopes.emplace_back(MatrixXd::Zero(green.rows(), beam.n_modes));
      for (Index a = 0; a < beam.n_modes; ++a)
        for (Index b = 0; b < beam.n_modes; ++b)
          slope.col(a) +=
            axial[b] * sections[q]->from_strains.col(strain_between_rates(beam, a, b));
      squares.col(q) = slope.lazyProduct(axial) / 2;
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
      result.middleCols(k * q, k).noalias() =
        (rows.middleCols(k * q, k) * axial_rows(q).transpose()) *
        (-moments_of(q, on_squares.col(q)) * axial_rows(q));
    return result;
  }
} // namespace Tenon::internal
