// The parts of Brick that serve materials with history.

#include "body/brick/brick.h"
#include "material/response.h"
#include "section/law/section_law.h"
#include "section/plastic/residual_stress.h"

#include <numeric>

namespace Tenon::internal
{
  bool
  Brick::can_yield() const
  {
    return section->can_yield();
  }

  const Material *
  Brick::inelastic_in(const unsigned int cell) const
  {
    return section->cells[cells[cell].section_cell].region->inelastic.get();
  }

  std::size_t
  Brick::n_cell_history(const unsigned int cell) const
  {
    const Material *material = inelastic_in(cell);
    return material == nullptr ?
             0 :
             YieldingPoints::block_size(*material) *
               section->cells[cells[cell].section_cell].points.size() * (basis.degree() + 1);
  }

  double
  Brick::residual_stress_at(const SectionMesh::Cell &across, const std::size_t point) const
  {
    const auto &residual = laws_of(*whole_section)->residual_stress;
    return residual ? residual->at(*across.region, across.points[point].position) : 0;
  }

  std::optional<YieldingPoints>
  Brick::yielding_points(const CellInput &input,
                         const std::vector<Kinematics> &points,
                         const std::span<const double> predicted) const
  {
    const Material *material = inelastic_in(input.cell);
    if (material == nullptr)
      return {};
    const BrickCell &cell = cells[input.cell];
    const SectionMesh::Cell &across = section->cells[cell.section_cell];
    const double middle = std::midpoint(basis.breakpoints()[cell.axial_element],
                                        basis.breakpoints()[cell.axial_element + 1]);
    std::vector<YieldingPoints::Point> given;
    MatrixXd polynomials(length_of(points), 6);
    for (Index q = 0; q < polynomials.rows(); ++q)
    {
      const double s = stations[cell.axial_element][q / across.points.size()].s;
      const dealii::Point<2> &zeta = across.points[q % across.points.size()].position;
      const Voigt::Vector thermal =
        across.region->filling.material->thermal_expansion *
        input.heating.in_member(s, middle, zeta, whole_section->origin) *
        Voigt::Vector(1, 1, 1, 0, 0, 0);
      given.push_back(
        {points[q].strain - thermal,
         (predicted.empty() ? points[q].strain : Voigt::Vector::Map(&predicted[6 * q])) - thermal,
         points[q].volume, residual_stress_at(across, q % across.points.size())});
      polynomials.row(q) << 1, s - middle, zeta[0], zeta[1], zeta[0] * (s - middle),
        zeta[1] * (s - middle);
    }

    // These follow the change of volume under a moment that varies along the cell, if the splines
    // do.
    const bool is_curved_along = basis.degree() > 1;
    const bool is_curved_across = section->patches[0].bases[0].degree() > 1;
    std::vector<Index> used = {0};
    if (is_curved_along)
      used.push_back(1);
    if (is_curved_across)
      used.insert(used.end(), {2, 3});
    if (is_curved_across && basis.degree() > 2)
      used.insert(used.end(), {4, 5});
    return YieldingPoints(*material, std::move(given), polynomials(Eigen::all, used), input);
  }

  void
  Brick::add_volume_stiffness(const BrickKernel &kernel,
                              const std::vector<Kinematics> &points,
                              const MatrixXd &weights,
                              const double factor,
                              dealii::FullMatrix<double> &tangent)
  {
    const auto n = static_cast<Index>(tangent.m());
    MatrixXd derivatives(n, weights.cols());
    std::vector<BrickKernel::Gradient> fluxes(points.size());
    for (Index j = 0; j < weights.cols(); ++j)
    {
      for (Index q = 0; q < weights.rows(); ++q)
        fluxes[q] = weights(q, j) * points[q].F * points[q].inverse_jacobian.transpose();
      kernel.integrate(fluxes, &derivatives(0, j));
    }
    MatrixXd::Map(&tangent(0, 0), n, n).noalias() += factor * derivatives * derivatives.transpose();
  }

  MaterialPoint
  Brick::sample(const unsigned int cell,
                const SectionMesh::Cell &across,
                const std::size_t point,
                const double s,
                const std::vector<double> &cell_values,
                const DofValues &displacement) const
  {
    MaterialPoint sampled =
      evaluate(cells[cell], across, point, s, cell_values, displacement.heating);
    sampled.stress[2][2] += residual_stress_at(across, point);
    const Material *material = inelastic_in(cell);
    if (material == nullptr || !displacement.history)
      return sampled;
    const std::vector<Station> &along = stations[cells[cell].axial_element];
    const std::vector<SectionMesh::Sample> &gauss = section->cells[cells[cell].section_cell].points;
    const auto layer = std::ranges::min_element(
      along, {}, [&](const Station &station) { return std::abs(station.s - s); });
    const auto nearest = std::ranges::min_element(
      gauss, {},
      [&](const SectionMesh::Sample &other)
      { return other.position.distance_square(across.points[point].position); });
    YieldingPoints::show(*material, displacement.history(cell),
                         (layer - along.begin()) * gauss.size() + (nearest - gauss.begin()),
                         sampled);
    return sampled;
  }

  double
  Brick::utilization(const DofValues &displacement, const double factor, double least) const
  {
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      const std::optional<double> limit =
        inelastic_in(c) != nullptr ? inelastic_in(c)->yield_stress() : std::nullopt;
      if (!limit)
        continue;
      const SectionMesh::Cell &probes = laws_of(*whole_section)->probes()[cells[c].section_cell];
      const std::vector<double> values = values_on(c, displacement);
      const double *ends = &basis.breakpoints()[cells[c].axial_element];
      for (const double s : {ends[0], std::midpoint(ends[0], ends[1]), ends[1]})
        for (std::size_t q = 0; q < probes.points.size(); ++q)
        {
          dealii::SymmetricTensor<2, 3> stress =
            factor * evaluate(cells[c], probes, q, s, values, displacement.heating).stress;
          stress[2][2] += residual_stress_at(probes, q);
          least = std::max(least, von_mises_of(stress) / *limit);
        }
    }
    return least;
  }

  Yielding
  Brick::yielding(const unsigned int cell, const std::span<const double> history) const
  {
    if (history.empty())
      return {};
    const std::vector<Station> &along = stations[cells[cell].axial_element];
    const SectionMesh::Cell &across = section->cells[cells[cell].section_cell];
    std::vector<double> volumes;
    for (const Station &station : along)
      for (const SectionMesh::Sample &point : across.points)
        volumes.push_back(
          Kinematics(station, point.position, BrickKernel::Gradient::Zero()).volume *
          station.weight * point.area);
    Yielding sum = YieldingPoints::yielding(*inelastic_in(cell), history, volumes);
    sum.s = std::midpoint(along.front().s, along.back().s);
    return sum;
  }
} // namespace Tenon::internal
