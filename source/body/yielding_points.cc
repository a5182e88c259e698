#include "body/yielding_points.h"
#include "material/response.h"

namespace Tenon::internal
{
  namespace
  {
    /// The matrix Q for which e^T Q e is the stress times the square of the strain e.
    Voigt::Matrix
    stretching_of(const Voigt::Vector &stress)
    {
      Voigt::Matrix Q;
      for (Index k = 0; k < 6; ++k)
      {
        const Voigt::Vector halves(1, 1, 1, 0.5, 0.5, 0.5);
        Q.col(k) = halves.cwiseProduct(Voigt::symmetric_part(
          Voigt::stress_matrix(stress) * Voigt::stress_matrix(halves[k] * Voigt::Vector::Unit(k))));
      }
      return Q;
    }
  } // namespace

  Yielding
  YieldingPoints::yielding(const Material &material,
                           const std::span<const double> history,
                           const std::vector<double> &volumes)
  {
    Yielding sum;
    double mean = 0;
    for (std::size_t q = 0; q < volumes.size(); ++q)
    {
      Yielding own = material.yielding(
        history.subspan(q * block_size(material), material.n_history_variables()));
      own.dissipated *= volumes[q];
      mean += volumes[q] * own.plastic_strain;
      sum.add(own);
    }
    sum.spread_strain = mean / as_vector(volumes).sum();
    return sum;
  }

  void
  YieldingPoints::show(const Material &material,
                       const std::span<const double> history,
                       const std::size_t point,
                       MaterialPoint &sample)
  {
    // Beside a point that has flowed, the strain holds some of that flow, so the whole cell is
    // shown by its points.
    const Index n = material.n_history_variables();
    const auto blocks = MatrixXd::Map(history.data(), n + 12, length_of(history) / (n + 12));
    if (blocks.topRows(n).isZero(0))
    {
      // A corner of the cell may have yielded before any of its points.
      if (const std::optional<double> strength = material.yield_stress())
        limit_stress(*strength, sample.stress);
      return;
    }
    const auto own = blocks.col(static_cast<Index>(point));
    Voigt::Vector::Map(sample.stress.begin_raw()) = own.tail<6>();
    sample.plastic_strain =
      material.yielding({own.data(), material.n_history_variables()}).plastic_strain;
    sample.is_first_order = true;
  }

  YieldingPoints::YieldingPoints(const Material &material,
                                 std::vector<Point> given,
                                 const MatrixXd &polynomials,
                                 const Body::CellInput &input)
    : input(input)
    , points(std::move(given))
    , moduli(Voigt::tangent_matrix(material.respond({}).tangent))
    , blocks(MatrixXd::Map(
        input.history.data(), static_cast<Index>(block_size(material)), length_of(points)))
    , linearized(6, blocks.cols())
    , losses(points.size())
  {
    const Voigt::Vector unit(1, 1, 1, 0, 0, 0);
    const Index n = blocks.cols();
    MatrixXd dropped = MatrixXd::Zero(n, 2);
    volume_weights.resize(n, 0);
    if (material.yield_stress())
    {
      bulk_modulus = unit.dot(moduli * unit) / 9;
      VectorXd roots(n);
      for (Index q = 0; q < n; ++q)
      {
        roots[q] = std::sqrt(points[q].volume);
        dropped.row(q) << unit.dot(points[q].predicted), unit.dot(points[q].strain);
      }
      const MatrixXd Q = (roots.asDiagonal() * polynomials).householderQr().householderQ() *
                         MatrixXd::Identity(n, polynomials.cols());
      dropped -=
        roots.cwiseInverse().asDiagonal() * Q * (Q.transpose() * roots.asDiagonal() * dropped);
      volume_weights = std::sqrt(bulk_modulus) * roots.asDiagonal() * Q;
    }

    const Voigt::Matrix compliance = inverse_of_definite(moduli);
    const std::size_t n_own = material.n_history_variables();
    for (Index q = 0; q < n; ++q)
    {
      const Point &point = points[q];
      const Voigt::Vector strain = point.predicted + point.residual_stress * compliance.col(2);
      Material::Output output{.history = {&blocks(0, q), n_own}};
      material.evaluate(
        {Voigt::strain_tensor(strain), input.history.subspan(q * blocks.rows(), n_own)}, output);
      Voigt::Vector plastic = (1 - lasting_stiffness) *
                              (strain - compliance * Voigt::stress_vector(output.response.stress));
      losses[q] =
        (1 - lasting_stiffness) * (moduli - Voigt::tangent_matrix(output.response.tangent));
      const Voigt::Vector stress = moduli * (strain - plastic - dropped(q, 0) / 3 * unit);
      if (const auto accepted = VectorXd::Map(&input.history[q * blocks.rows()], blocks.rows());
          !accepted.head(static_cast<Index>(n_own)).isZero(0))
      {
        const Voigt::Matrix stretching =
          stretching_of(accepted.tail<6>() - point.residual_stress * Voigt::Vector::Unit(2));
        plastic += compliance * (stretching * (strain - compliance * accepted.tail<6>()));
        losses[q] += stretching;
      }
      blocks.col(q).tail<12>() << plastic + dropped(q, 0) / 3 * unit, stress;
      linearized.col(q) = plastic + compliance * (losses[q] * (point.strain - point.predicted)) +
                          dropped(q, 1) / 3 * unit;
      losses[q] += bulk_modulus * unit * unit.transpose();
    }
  }

  void
  YieldingPoints::write(Body::CellOutput &output) const
  {
    MatrixXd::Map(output.variables.last(linearized.size()).data(), 6, blocks.cols()) =
      blocks.middleRows<6>(blocks.rows() - 12);
    if (input.keeps_history)
      std::ranges::copy(blocks.reshaped(), output.history.begin());
  }

  Voigt::Vector
  YieldingPoints::weighted(const Index point, const Voigt::Vector &end) const
  {
    if (input.step == nullptr)
      return end;
    const double share = input.step->weights.end();
    return share * end +
           (1 - share) * Voigt::Vector::Map(&input.history[(point + 1) * blocks.rows() - 12]) -
           Voigt::Vector::Map(&input.step->lag.last(linearized.size())[6 * point]);
  }

  void
  YieldingPoints::relax(const Index point,
                        Voigt::Vector &stress,
                        Voigt::Vector &predicted_stress,
                        Voigt::Matrix &tangent) const
  {
    const double volume = points[point].volume;
    stress -= volume * moduli * weighted(point, linearized.col(point));
    predicted_stress -=
      volume * moduli * weighted(point, blocks.col(point).segment<6>(blocks.rows() - 12));
    tangent -= volume * losses[point];
  }

  EnergyTerms
  YieldingPoints::energy(const std::vector<Voigt::Vector> &changes) const
  {
    // The elastic terms have the strain e where e - p belongs.
    EnergyTerms terms;
    for (Index q = 0; q < blocks.cols(); ++q)
    {
      const auto product = [&](const Voigt::Vector &a, const Voigt::Vector &b)
      { return points[q].volume * a.dot(moduli * b); };
      const Voigt::Vector &e = points[q].strain;
      const Voigt::Vector p = linearized.col(q);
      terms.stored += product(p, p / 2 - e);
      if (input.step == nullptr)
        continue;
      const Voigt::Vector &de = changes[q];
      const Voigt::Vector dp = p - Voigt::Vector::Map(&input.history[(q + 1) * blocks.rows() - 12]);
      const Voigt::Vector lag = Voigt::Vector::Map(&input.step->lag[6 * q]);
      const Voigt::Vector acting = weighted(q, p);
      const double share_of_start = 1 - input.step->weights.end();
      terms.of_change += product(dp, dp - 2 * de);
      terms.of_lag -= product(lag, dp) + product(p - share_of_start * dp - acting, de - dp);
      terms.dissipated += product(e - share_of_start * de - lag - acting, dp);
    }
    return terms;
  }
} // namespace Tenon::internal
