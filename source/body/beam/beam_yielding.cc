// The parts of Beam that serve materials with history.

#include "body/beam/beam.h"
#include "body/beam/section_points.h"
#include "body/beam/yielding_cell.h"
#include "material/response.h"
#include "section/plastic/residual_stress.h"

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// The arc lengths between which each point of a cell stands for the beam.
    std::vector<double>
    tributary_bounds(const BeamCell &cell)
    {
      std::vector<double> bounds = {cell.start};
      for (const double weight : cell.unit->weights)
        bounds.push_back(bounds.back() + weight * cell.length());
      return bounds;
    }

    double
    overlap_of(const double *interval, const double start, const double end)
    {
      return std::max(0., std::min(interval[1], end) - std::max(interval[0], start));
    }

    void
    add_share(const FibreLaw::PointState &state, const double share, MaterialPoint &point)
    {
      for (unsigned int c = 0; c < 3; ++c)
      {
        point.stress[(c + 2) % 3][2] += share * state.stress[c];
        point.green_strain[(c + 2) % 3][2] += share * state.strain[c] / (c == 0 ? 1 : 2);
      }
      for (unsigned int d = 0; d < 2; ++d)
        point.green_strain[d][d] += share * state.lateral_strain;
      point.plastic_strain += share * state.plastic_strain;
      point.is_first_order = true;
    }
  } // namespace

  bool
  Beam::can_yield() const
  {
    return !stations.empty();
  }

  std::size_t
  Beam::n_cell_history(const unsigned int index) const
  {
    return follows_yielding() ? YieldingCell::block_size(*fibre_laws[0]) * cells[index].n_points() :
                                0;
  }

  YieldingCell
  Beam::yielding_cell(const CellInput &input) const
  {
    const BeamCell &cell = cells[input.cell];
    std::vector<const FibreLaw *> own(cell.n_points());
    for (Index q = 0; q < cell.n_points(); ++q)
      own[q] = fibre_laws[place_of(cell, q)];
    return {cell, std::move(own), input.history};
  }

  MatrixXd
  Beam::acting_plastic_strains(const YieldingCell &yielded, const CellInput &input) const
  {
    // They are weighted like the strains, so the method and Rayleigh's damping act on the elastic
    // strains alone.
    const MatrixXd &end = yielded.plastic_strains;
    if (input.step == nullptr)
      return end;
    const double share = input.step->weights.end();
    return share * end + (1 - share) * yielded.accepted_plastic_strains() -
           MatrixXd::Map(&input.step->lag[strains.size() * cells[input.cell].n_nodes()], end.rows(),
                         end.cols());
  }

  void
  Beam::soften(const YieldingCell &yielded,
               const BeamKernel &kernel,
               const BeamCell &cell,
               MatrixXd &material_part) const
  {
    const Index k = yielded.plastic_strains.rows();
    thread_local MatrixXd derivatives;
    derivatives.resize(material_part.rows(), k * cell.n_points());
    for (Index q = 0; q < cell.n_points(); ++q)
      kernel.derivative_times(q, 1, stations[place_of(cell, q)]->coordinates.spread,
                              derivatives.middleCols(k * q, k));
    material_part.noalias() -= yielded.times_softening(derivatives) * derivatives.transpose();
  }

  EnergyTerms
  Beam::plastic_energy(const CellInput &input,
                       const MatrixXd &end,
                       const MatrixXd &change,
                       const MatrixXd &lag) const
  {
    // The elastic terms have the coordinates g where the resultants g - p belong.
    YieldingCell yielded = yielding_cell(input);
    std::vector<double> stored(YieldingCell::n_stored_values(*fibre_laws[0], end.cols()));
    yielded.solve(end, stored);
    const auto product = [&](const MatrixXd &a, const MatrixXd &b)
    { return a.cwiseProduct(b).colwise().sum().dot(yielded.weights); };
    const MatrixXd g = yielded.coordinates_of(end);
    const MatrixXd &p = yielded.plastic_strains;
    EnergyTerms terms{product(p, p / 2 - g)};
    if (input.step == nullptr)
      return terms;

    const MatrixXd dg = yielded.coordinates_of(change);
    const MatrixXd dp = p - yielded.accepted_plastic_strains();
    const MatrixXd lag_of_g = yielded.coordinates_of(lag);
    const MatrixXd acting = acting_plastic_strains(yielded, input);
    const double share_of_start = 1 - input.step->weights.end();
    terms.of_change = product(dp, dp - 2 * dg);
    terms.of_lag = -product(lag_of_g, dp) - product(p - share_of_start * dp - acting, dg - dp);
    terms.dissipated = product(g - share_of_start * dg - lag_of_g - acting, dp);
    return terms;
  }

  double
  Beam::utilization(const DofValues &displacement, const double factor, double least) const
  {
    const RowMajorMatrix values = can_yield() ? nodal_values(displacement) : RowMajorMatrix();
    for (const BeamCell &cell : std::span(cells).first(can_yield() ? cells.size() : 0))
    {
      BeamKernel &kernel = kernel_on(cell, &values(cell.first_node, 0));
      MatrixXd &table = kernel.point_strains;
      kernel.project(table);
      if (const MatrixXd free =
            free_strains(cell, displacement.heating, displacement.constant_factor);
          free.size() > 0)
        table -= free;
      if (stations.size() == 1)
      {
        const MatrixXd states = factor * stations[0]->coordinates.from_strains * table;
        least = stations[0]->gauge.utilization(
          cell.n_elements == 1 ? states * cell.unit->on_lattice : states, least);
      }
      for (Index q = 0; q < cell.n_points() && stations.size() > 1; ++q)
      {
        const PlasticSection::Station &station = *stations[place_of(cell, q)];
        least = station.gauge.utilization(factor * station.coordinates.from_strains * table.col(q),
                                          least);
      }
    }
    return least;
  }

  Yielding
  Beam::yielding(const unsigned int index, const std::span<const double> history) const
  {
    Yielding sum;
    const BeamCell &cell = cells[index];
    const std::vector<double> bounds = tributary_bounds(cell);
    std::vector<double> peaks;
    for (Index q = 0; q < cell.n_points() && follows_yielding(); ++q)
    {
      const FibreLaw &law = *fibre_laws[place_of(cell, q)];
      Yielding own = law.yielding(&history[q * YieldingCell::block_size(law)]);
      own.dissipated *= bounds[q + 1] - bounds[q];
      own.s = cell.arc_length(q);
      sum.add(own);
      peaks.push_back(own.plastic_strain);
    }

    // The depth is that of the rectangle with the same radius of gyration.
    const double depth = std::min(std::sqrt(12.) * laws->principal_radii[1], axis.length());
    const double start = std::max(cell.start, std::min(sum.s - depth / 2, cell.end - depth));
    for (std::size_t q = 0; q < peaks.size(); ++q)
      sum.spread_strain +=
        peaks[q] * overlap_of(&bounds[q], start, start + depth) / std::min(depth, cell.length());
    return sum;
  }

  std::optional<double>
  Beam::overload(const unsigned int index,
                 const std::span<const double> accepted,
                 const std::span<const double> history) const
  {
    // Over the root of the axial rigidity, the resultants are about the same measure of stress all
    // along a taper.
    const BeamCell &cell = cells[index];
    const Index n_primary = fibre_laws[0]->coordinates.n_primary;
    const auto history_at = [&](const Index q)
    { return &history[q * YieldingCell::block_size(*fibre_laws[0])]; };
    MatrixXd resultants(n_primary, cell.n_points());
    for (Index q = 0; q < cell.n_points(); ++q)
      resultants.col(q) = fibre_laws[0]->resultants_in(history_at(q)).head(n_primary) /
                          std::sqrt(sections.laws_at(cell.arc_length(q))->mode_products(0, 0));

    std::optional<double> largest;
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      const FibreLaw &law = *fibre_laws[0];
      if (!law.has_yielded(history_at(q)))
        continue;
      largest = largest.value_or(0);

      // The work of the resultants on this point's flow may have its peak beside the
      // point.
      const double *earlier = &accepted[q * YieldingCell::block_size(law)];
      const VectorXd flow = (law.state_in(history_at(q)) - law.resultants_in(history_at(q)) -
                             law.state_in(earlier) + law.resultants_in(earlier))
                              .head(n_primary);
      const Eigen::RowVectorXd at_points = flow.transpose() * resultants;
      constexpr double least_flow = 1e-4;
      if (!(at_points[q] > 0 && flow.norm() > least_flow * law.resultants_in(history_at(q)).norm()))
        continue;
      const Index before = std::max<Index>(q - 1, 0);
      const Index after = std::min(q + 1, cell.n_points() - 1);
      const Eigen::RowVectorXd between = at_points * cell.unit->on_lattice;
      const double at_neighbours = std::max({at_points[before], at_points[q], at_points[after]});
      for (Index i = 0; i < between.size(); ++i)
        if (const double x = static_cast<double>(i) / static_cast<double>(between.size() - 1);
            x > cell.unit->points[before] && x < cell.unit->points[after])
          largest = std::max(*largest, between[i] / at_neighbours - 1);
    }
    return largest;
  }

  MatrixXd
  Beam::shares_in(const Beam &source) const
  {
    const auto bounds_of = [](const Beam &beam)
    {
      std::vector<double> all = {0};
      for (const BeamCell &cell : beam.cells)
        std::ranges::copy(std::span<const double>(tributary_bounds(cell)).subspan(1),
                          std::back_inserter(all));
      return all;
    };
    const std::vector<double> from = bounds_of(source);
    const std::vector<double> to = bounds_of(*this);
    return MatrixXd::NullaryExpr(
      length_of(from) - 1, length_of(to) - 1,
      [&](const Index r, const Index q)
      { return overlap_of(&from[r], to[q], to[q + 1]) / (to[q + 1] - to[q]); });
  }

  MatrixXd
  Beam::split_off_plastic_strains(const unsigned int index,
                                  const std::span<const double> variables,
                                  MatrixXd &table) const
  {
    const BeamCell &cell = cells[index];
    const auto [of_element, of_sections] = YieldingCell::plastic_strains_in(
      *cell.unit, *fibre_laws[0], variables.subspan(strains.size() * cell.n_nodes()));
    MatrixXd plastic(table.rows(), table.cols());
    for (Index q = 0; q < table.cols(); ++q)
    {
      const MatrixXd &to_strains = stations[place_of(cell, q)]->coordinates.to_strains;
      table.col(q) -= to_strains * of_element.col(q);
      plastic.col(q) = to_strains * of_sections.col(q);
    }
    return plastic;
  }

  void
  Beam::take_history(const Beam &source,
                     const std::span<const double> given,
                     const std::span<double> own) const
  {
    const FibreLaw &law = *fibre_laws[0];
    const MatrixXd shares = shares_in(source);
    const auto before = MatrixXd::Map(given.data(), YieldingCell::block_size(law), shares.rows());
    auto after = MatrixXd::Map(own.data(), before.rows(), shares.cols());
    after = before * shares;

    // Paths cannot be averaged, so a point gets that of the yielded one which has the largest share
    // in it.
    const Eigen::ArrayXd has_yielded =
      Eigen::ArrayXd::NullaryExpr(shares.rows(), [&](const Index r)
                                  { return law.has_yielded(before.col(r).data()) ? 1. : 1e-9; });
    for (Index q = 0; q < after.cols(); ++q)
    {
      Index leading = 0;
      (has_yielded * shares.col(q).array()).maxCoeff(&leading);
      law.copy_path(before.col(leading).data(), &after(0, q));
    }
  }

  void
  Beam::remove_plastic_strains(const BeamCell &cell,
                               const DofValues &displacement,
                               MatrixXd &table) const
  {
    if (!follows_yielding() || !displacement.history)
      return;
    const auto blocks = MatrixXd::Map(displacement.history(&cell - cells.data()).data(),
                                      YieldingCell::block_size(*fibre_laws[0]), cell.n_points());
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      const YieldCoordinates &coordinates = stations[place_of(cell, q)]->coordinates;
      table.col(q) -= coordinates.to_strains * blocks.col(q).tail(coordinates.size());
    }
  }

  void
  Beam::add_inelastic_state(const std::vector<double> &arc_lengths,
                            SectionPoints &points,
                            const DofValues &displacement,
                            std::vector<MaterialPoint> &sampled) const
  {
    const std::size_t n = points.cells.size();
    for (std::size_t i = 0; i < n && laws->residual_stress; ++i)
    {
      const double stress =
        laws->residual_stress->at(*points.cells[i].region, points.cells[i].points[0].position);
      for (std::size_t k = i; k < sampled.size(); k += n)
        sampled[k].stress[2][2] += stress;
    }

    // What yielding adds balances itself over the section, and is interpolated between two of the
    // cell's points.
    std::map<const double *, std::vector<FibreLaw::PointState>> known;
    for (std::size_t k = 0; k < arc_lengths.size() && follows_yielding() && displacement.history;
         ++k)
    {
      const BeamCell &cell = *std::ranges::lower_bound(cells.begin(), cells.end() - 1,
                                                       arc_lengths[k], {}, &BeamCell::end);
      const VectorXd &places = cell.unit->points;
      const double x = (arc_lengths[k] - cell.start) / cell.length();
      const Index right =
        std::lower_bound(places.begin() + 1, places.end() - 1, x) - places.begin();
      const double share_of_right = (x - places[right - 1]) / (places[right] - places[right - 1]);
      std::vector<double> strengths;
      for (const auto &[q, share] :
           {std::pair(right - 1, 1 - share_of_right), std::pair(right, share_of_right)})
      {
        const FibreLaw &law = *fibre_laws[place_of(cell, q)];
        const double *history =
          &displacement.history(&cell - cells.data())[q * YieldingCell::block_size(law)];
        if (!law.has_yielded(history))
          continue;
        if (!known.contains(history))
          known[history] = law.states_at(points.fibres(sections.typical, law), history);
        strengths.resize(n);
        for (std::size_t i = 0; const FibreLaw::PointState &state : known[history])
        {
          strengths[i] = std::max(strengths[i], state.von_mises);
          add_share(state, share, sampled[k * n + i++]);
        }
      }

      // Interpolation must not take a stress past what the material has reached on either side.
      for (std::size_t i = 0; i < strengths.size(); ++i)
        if (const auto &material = points.cells[i].region->inelastic)
          if (const std::optional<double> first = material->yield_stress())
            limit_stress(std::max(*first, strengths[i]), sampled[k * n + i].stress);
    }
  }
} // namespace Tenon::internal
