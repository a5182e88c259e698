#include "body/beam/track.h"

#include <Eigen/Cholesky>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// Bernstein's polynomials of a degree at @p x, and below them their first two derivatives.
    Eigen::Matrix3Xd
    bernstein_table(const Index degree, const double x)
    {
      // Each degree follows from the one before by B_i <- (1 - x) B_i + x B_(i-1).
      Eigen::Matrix3Xd table = Eigen::Matrix3Xd::Zero(3, degree + 1);
      table(0, 0) = 1;
      for (Index n = 1; n <= degree; ++n)
        for (Index i = n; i >= 0; --i)
        {
          Eigen::Vector3d step = -table.col(i);
          if (i > 0)
            step += table.col(i - 1);
          table.col(i) += x * step + Eigen::Vector3d(0, step[0], 2 * step[1]);
        }
      return table;
    }

    /// The compliances of a piece of a member, in which @p bending is a share of length^3 / (E I).
    SectionVector
    compliances_of(const Section &section, const double length, const double bending)
    {
      SectionVector per_length =
        inverse_of_definite(MatrixXd::Map(section.properties().stiffness[0].data(), 6, 6))
          .diagonal();
      per_length[0] += bending * length * length * per_length[4];
      per_length[1] += bending * length * length * per_length[3];
      return length * per_length;
    }

    SectionMatrix
    combine(const std::vector<SectionMatrix> &coefficients, const Eigen::RowVectorXd &weights)
    {
      SectionMatrix sum = SectionMatrix::Zero();
      for (Index i = 0; i < weights.size(); ++i)
        sum += weights[i] * coefficients[i];
      return sum;
    }
  } // namespace

  Track::Place
  Track::Place::widened(const Index first, const Index end) const
  {
    Place wide{first, Eigen::Matrix3Xd::Zero(3, end - first), compliance};
    wide.weights.middleCols(first_node - first, weights.cols()) = weights;
    return wide;
  }

  Track::Track(const MemberGeometry &geometry, std::shared_ptr<const Beam> beam)
    : beam(std::move(beam))
    , length(geometry.axis.length())
    , typical_compliance(compliances_of(*geometry.section, length / 16, 0.01))
  {
    const std::vector<double> &ends = this->beam->splines().breakpoints();
    AssertDimension(this->beam->n_cells() + 1, ends.size());
    least_compliance =
      2 * overlap * compliances_of(*geometry.section, length / geometry.n_elements, 0.01);
    for (unsigned int e = 0; e + 1 < ends.size(); ++e)
      if (e > 0 && !geometry.end_section &&
          std::abs(element_length(e) / element_length(e - 1) - 1) < 1e-9)
        compliances.push_back(compliances.back());
      else
      {
        compliances.push_back(std::make_shared<Coefficients>(
          fit({geometry, this->beam->section_laws(), ends[e], ends[e + 1]}, geometry.degree)));
        make_definite(*compliances.back());
      }
  }

  Track::Coefficients
  Track::fit(const SplitElement &element, const unsigned int degree)
  {
    // For a plain beam, C is a polynomial of twice the degree. Warping needs a little more.
    const Index n = 2 * degree + 2;
    MatrixXd polynomials(n - 1, n - 1);
    MatrixXd samples(n - 1, 36);
    for (Index k = 1; k < n; ++k)
    {
      const double x =
        (1 - std::cos(std::numbers::pi * static_cast<double>(k) / static_cast<double>(n))) / 2;
      polynomials.row(k - 1) = bernstein_table(n, x).row(0).segment(1, n - 1);
      samples.row(k - 1) = element.compliance(x).reshaped();
    }
    const MatrixXd inner = solve_dense(polynomials, samples);
    Coefficients coefficients(n + 1, SectionMatrix::Zero());
    for (Index k = 1; k < n; ++k)
      coefficients[k] = inner.row(k - 1).reshaped(6, 6);
    return coefficients;
  }

  void
  Track::make_definite(const Coefficients &coefficients)
  {
    // The projection of the strains makes an element a little too soft against some forces, so that
    // C is negative for those. The places gather at the ends, where C is smallest.
    constexpr int n_places = 200;
    constexpr double margin = 0.75;
    for (int k = 0; k <= n_places; ++k)
    {
      const double x = 0.5 - (0.5 + overlap) * std::cos(std::numbers::pi * k / n_places);
      const SectionMatrix missed =
        combine(coefficients, bernstein_table(length_of(coefficients) - 1, x).row(0));
      AssertThrow(missed.allFinite(), dealii::ExcInternalError());
      while (SectionMatrix(missed + SectionMatrix(margin * least_compliance.asDiagonal()))
               .llt()
               .info() != Eigen::Success)
      {
        least_compliance.head<2>() *= 1.5;
        least_compliance.tail<4>() *= 1.05;
      }
    }
  }

  Track::Place
  Track::at(const double s, const unsigned int element) const
  {
    const SplineBasis &basis = beam->splines();
    const double size = element_length(element);
    const double fraction = (s - basis.breakpoints()[element]) / size;
    const double x = std::clamp(fraction, -overlap, 1 + overlap);
    const bool is_beyond = std::abs(fraction - x) > 1e-9;
    const Eigen::Vector3d rates(1, 1 / size, is_beyond ? 0 : 1 / (size * size));

    Place place{basis.first_function_on(element), bernstein_table(basis.degree(), x), {}};
    place.weights.row(0) += (fraction - x) * place.weights.row(1);
    place.weights = rates.asDiagonal() * place.weights;

    const Coefficients &coefficients = *compliances[element];
    const Eigen::Matrix3Xd polynomials = bernstein_table(length_of(coefficients) - 1, x);
    for (Index k = 0; k < 3; ++k)
      place.compliance[k] =
        combine(coefficients, (k > 0 && is_beyond ? 0 : rates[k]) * polynomials.row(k));
    place.compliance[0].diagonal() += least_compliance;
    return place;
  }

  unsigned int
  Track::element_at(const double s, const double earlier) const
  {
    const SplineBasis &basis = beam->splines();
    const auto holding = [&](const double place)
    { return basis.element_at(place > 0 ? std::min(place, length) : 0); };
    const unsigned int element = holding(earlier);
    const double fraction = (s - basis.breakpoints()[element]) / element_length(element);
    return std::abs(fraction - 0.5) <= 0.5 + overlap ? element : holding(s);
  }

  double
  Track::element_length(const unsigned int element) const
  {
    const std::vector<double> &ends = beam->splines().breakpoints();
    return ends[element + 1] - ends[element];
  }

  Eigen::Matrix<double, 9, Eigen::Dynamic>
  Track::at_rest(const Place &place) const
  {
    const Index n_nodes = beam->splines().n_functions();
    return MatrixXd::Map(beam->values_at_rest(), beam->n_dofs() / n_nodes, n_nodes)
      .block(0, place.first_node, 9, place.weights.cols());
  }

  double
  track_excess(const Beam &beam,
               const std::span<const SlidingLoad> loads,
               const std::span<const double> displacement,
               const std::span<const Beam::CellFields> fields)
  {
    // Each of these causes errors of about 0.05 %: the square of an element's turn, N h^2 / (E I)
    // for its axial force, and the product of two joints' moments over that of the member.
    constexpr double allowed_squared_turn = 0.02;
    constexpr double allowed_axial_force = 1;
    constexpr double allowed_product = 5e-3;

    const BeamStrains &strains = beam.first_law().strains.beam_strains;
    const auto largest = [&](const Beam::CellFields &own, const Index mode)
    {
      return own.resultants.row(strains.between(strains.derivative(0), strains.derivative(mode)))
        .lpNorm<Eigen::Infinity>();
    };
    double moment = 0;
    for (const Beam::CellFields &own : fields)
      moment = std::max({moment, largest(own, 1), largest(own, 2)});

    double excess = 0;
    std::map<unsigned int, double> moments_on_cells;
    for (const SlidingLoad &load : loads)
    {
      const double s = std::clamp(load.s, 0., fields.back().cell->end);
      const unsigned int index = beam.splines().element_at(s);
      const BeamCell &cell = *fields[index].cell;
      const Index per_node = beam.n_dofs() / beam.splines().n_functions();
      const double turn =
        beam.element_turn(index, displacement.subspan(cell.first_node * per_node));
      const SectionProperties &section =
        beam.section_laws().section_at(std::midpoint(cell.start, cell.end)).properties();
      const double axial_force = largest(fields[index], 0) * cell.length() * cell.length() /
                                 (section.axial_modulus * section.principal_moments[1]);
      excess =
        std::max(excess, turn * turn / allowed_squared_turn + axial_force / allowed_axial_force);

      const double own = load.moment.norm() + load.force.norm() * cell.length() / 10;
      double &others = moments_on_cells[index];
      if (own * others > 0)
        excess = std::max(excess, own * others / std::pow(std::max({moment, own, others}), 2) /
                                    allowed_product);
      others += own;
    }
    return excess;
  }
} // namespace Tenon::internal
