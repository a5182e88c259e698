#include "section/patch_grid.h"
#include "section/tile.h"

#include <deal.II/base/quadrature_lib.h>

#include <cstring>
#include <map>

namespace Tenon::internal
{
  /// A matrix in which the entries of each column lie in consecutive rows.
  struct ColumnBand
  {
    /// Append the column that has @p entry(row) in the rows [begin, end).
    template <typename Function>
    void
    append(const Index begin, const Index end, const Function &entry)
    {
      first_rows.push_back(begin);
      for (Index row = begin; row < end; ++row)
        entries.push_back(entry(row));
      starts.push_back(length_of(entries));
    }

    std::vector<Index> first_rows;
    std::vector<Index> starts = {0};
    std::vector<double> entries;
  };

  namespace
  {
    /// Set @p result to the matrix @p given, which has @p n rows, times the band.
    TENON_TILE_KERNEL void
    multiply_by_band(const double *given, const Index n, const ColumnBand &band, double *result)
    {
      for (std::size_t column = 0; column < band.first_rows.size(); ++column, result += n)
      {
        const double *entries = band.entries.data() + band.starts[column];
        const Index n_entries = band.starts[column + 1] - band.starts[column];
        const double *from = given + n * band.first_rows[column];

        // The last block of eight rows overlaps the one before it, so that none is left over.
        for (Index block = 0; block < n && n >= 8; block += 8)
        {
          const Index i = std::min(block, n - 8);
          Four upper = {};
          Four lower = {};
          for (Index k = 0; k < n_entries; ++k)
          {
            Four part;
            std::memcpy(&part, from + k * n + i, sizeof(Four));
            upper += entries[k] * part;
            std::memcpy(&part, from + k * n + i + 4, sizeof(Four));
            lower += entries[k] * part;
          }
          std::memcpy(result + i, &upper, sizeof(Four));
          std::memcpy(result + i + 4, &lower, sizeof(Four));
        }
        for (Index i = 0; i < n && n < 8; ++i)
        {
          double sum = 0;
          for (Index k = 0; k < n_entries; ++k)
            sum += entries[k] * from[k * n + i];
          result[i] = sum;
        }
      }
    }

    /// The product (given first)^T second.
    PatchGrid::Field
    multiply_by_bands(const PatchGrid::Field &given,
                      const ColumnBand &first,
                      const ColumnBand &second)
    {
      thread_local std::vector<double> room;
      const Index n_rows = given.rows();
      const Index n_columns = length_of(first.first_rows);
      room.resize(std::max<std::size_t>(room.size(), 2 * n_rows * n_columns));
      double *transposed = room.data() + n_rows * n_columns;
      multiply_by_band(given.data(), n_rows, first, room.data());
      MatrixXd::Map(transposed, n_columns, n_rows) =
        MatrixXd::Map(room.data(), n_rows, n_columns).transpose();
      PatchGrid::Field result(n_columns, length_of(second.first_rows));
      multiply_by_band(transposed, n_columns, second, result.data());
      return result;
    }

    /// The points and the weights of the mesh's quadrature along one side of an element.
    const std::array<std::vector<double>, 2> &
    gauss_rule_of(const SectionMesh &mesh)
    {
      thread_local std::map<unsigned int, std::array<std::vector<double>, 2>> rules;
      const unsigned int n = mesh.patches[0].bases[0].degree() + 1;
      std::array<std::vector<double>, 2> &rule = rules[n];
      if (rule[0].empty())
      {
        const dealii::QGauss<1> gauss(n);
        for (const dealii::Point<1> &point : gauss.get_points())
          rule[0].push_back(point[0]);
        rule[1] = gauss.get_weights();
      }
      return rule;
    }
  } // namespace

  /// The B-splines of one direction at the points. Each array is indexed by orders of derivatives.
  struct PatchGrid::Line
  {
    Line(const SplineBasis &basis,
         const std::vector<double> &fractions,
         const std::vector<double> &unit_weights)
      : knots(basis.knots())
      , fractions(fractions)
      , weights(basis.n_elements() * fractions.size())
    {
      const Index p = basis.degree();
      const Index n = basis.n_functions();
      std::vector<SplineBasis::Values> points;
      std::vector<Index> begins(n, weights.size());
      std::vector<Index> ends(n);
      for (Index q = 0; q < weights.size(); ++q)
      {
        const unsigned int element = q / fractions.size();
        const double *breaks = &basis.breakpoints()[element];
        points.push_back(basis.evaluate(
          element, std::lerp(breaks[0], breaks[1], fractions[q % fractions.size()])));
        weights[q] = unit_weights[q % fractions.size()] * (breaks[1] - breaks[0]);
        for (Index i = points[q].first_function; i <= points[q].first_function + p; ++i)
          std::tie(begins[i], ends[i]) = std::pair(std::min(begins[i], q), q + 1);
      }
      const auto shape = [&](const int order, const Index i, const Index q) {
        return (order == 0 ? points[q].values :
                             points[q].derivatives)[i - points[q].first_function];
      };

      for (const int s : {0, 1})
      {
        for (Index q = 0; q < weights.size(); ++q)
          to_points[s].append(points[q].first_function, points[q].first_function + p + 1,
                              [&](const Index i) { return shape(s, i, q); });
        for (Index i = 0; i < n; ++i)
          to_functions[s].append(begins[i], ends[i], [&](const Index q) { return shape(s, i, q); });
      }
      for (int orders = 0; orders < 4; ++orders)
        for (Index k = 0; k < n * (2 * p + 1); ++k)
        {
          const Index i = k / (2 * p + 1);
          const Index j = i + k % (2 * p + 1) - p;
          const bool exists = j >= 0 && j < n;
          const Index begin = exists ? begins[std::max(i, j)] : 0;
          const Index end = exists ? ends[std::min(i, j)] : 0;
          const auto product = [&](const Index q)
          { return shape(orders / 2, i, q) * shape(orders % 2, j, q); };
          to_pairs[orders].append(begin, end, product);
          if (j <= i)
            to_lower_pairs[orders].append(begin, end, product);
        }
      for (Index k = 0; k < n * (2 * p + 1); ++k)
        overlaps.push_back(to_pairs[0].starts[k + 1] > to_pairs[0].starts[k] ? 1 : 0);
    }

    std::vector<double> knots;
    std::vector<double> fractions;
    VectorXd weights;
    std::array<ColumnBand, 2> to_points;
    std::array<ColumnBand, 2> to_functions;

    /// For each function i, its products with the functions from i - p to i + p, or only up to i.
    std::array<ColumnBand, 4> to_pairs;
    std::array<ColumnBand, 4> to_lower_pairs;
    /// Whether the two functions of each column of to_pairs share an element.
    std::vector<char> overlaps;
  };

  std::shared_ptr<const PatchGrid::Line>
  PatchGrid::line_of(const SplineBasis &basis,
                     const std::vector<double> &fractions,
                     const std::vector<double> &weights)
  {
    thread_local std::vector<std::shared_ptr<const Line>> recent;
    for (const std::shared_ptr<const Line> &line : recent)
      if (line->knots == basis.knots() && line->fractions == fractions)
        return line;
    constexpr std::size_t most_lines = 64;
    if (recent.size() == most_lines)
      recent.clear();
    return recent.emplace_back(std::make_shared<Line>(basis, fractions, weights));
  }

  PatchGrid::PatchGrid(const SectionMesh &mesh, const unsigned int patch)
    : PatchGrid(mesh, patch, gauss_rule_of(mesh)[0], gauss_rule_of(mesh)[1])
  {
  }

  PatchGrid::PatchGrid(const SectionMesh &mesh,
                       const unsigned int patch,
                       const std::vector<double> &fractions)
    : PatchGrid(mesh, patch, fractions, std::vector<double>(fractions.size()))
  {
  }

  PatchGrid::PatchGrid(const SectionMesh &mesh,
                       const unsigned int patch,
                       const std::vector<double> &fractions,
                       const std::vector<double> &weights)
    : region(mesh.cells[mesh.cell_at({patch, mesh.patches[patch].parameters_at(0, 0)})].region)
    , surface(&mesh.patches[patch])
    , nodes(&mesh.patch_nodes[patch])
    , lines{line_of(surface->bases[0], fractions, weights),
            line_of(surface->bases[1], fractions, weights)}
  {
    const auto point_weights = Field::Map(surface->weights.data(), surface->bases[0].n_functions(),
                                          surface->bases[1].n_functions());
    // Refining a polynomial patch leaves round-off in its weights.
    const bool is_rational = (point_weights - 1).abs().maxCoeff() > 1e-14;
    VectorField growth;
    if (is_rational)
    {
      first_kind = 0;
      reciprocal = expand(point_weights, 0).inverse();
      growth = {expand(point_weights, 1) * reciprocal, expand(point_weights, 2) * reciprocal};
    }

    // Measuring from one control point changes nothing but the round-off.
    std::array<VectorField, 2> jacobian;
    Field coefficients(point_weights.rows(), point_weights.cols());
    for (unsigned int d = 0; d < 2; ++d)
    {
      const double start = surface->control_points[0][d];
      for (Index k = 0; k < coefficients.size(); ++k)
        coefficients(k) = point_weights(k) * (surface->control_points[k][d] - start);
      position[d] = expand(coefficients, 0);
      for (const int j : {0, 1})
      {
        jacobian[d][j] = expand(coefficients, j + 1);
        if (is_rational)
          jacobian[d][j] = (jacobian[d][j] - position[d] * growth[j]) * reciprocal;
      }
      if (is_rational)
        position[d] *= reciprocal;
      position[d] += start;
    }

    area = jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0];
    const Field scale = is_rational ? Field(reciprocal / area) : Field(area.inverse());
    for (Index j = 0; j < area.cols(); ++j)
      area.col(j) *= lines[1]->weights[j] * lines[0]->weights.array();
    factors[1] = {std::move(jacobian[1][1] *= scale), std::move(jacobian[0][1] *= -scale)};
    factors[2] = {std::move(jacobian[1][0] *= -scale), std::move(jacobian[0][0] *= scale)};
    for (unsigned int d = 0; d < 2 && is_rational; ++d)
      factors[0][d] = -growth[0] * factors[1][d] - growth[1] * factors[2][d];
  }

  PatchGrid::Field
  PatchGrid::expand(const Field &coefficients, const int kind) const
  {
    return multiply_by_bands(coefficients.transpose(), lines[0]->to_points[kind % 2],
                             lines[1]->to_points[kind / 2]);
  }

  PatchGrid::Field
  PatchGrid::reduce(const Field &f, const int kind) const
  {
    return multiply_by_bands(f, lines[1]->to_functions[kind / 2], lines[0]->to_functions[kind % 2]);
  }

  PatchGrid::Field
  PatchGrid::reduce_pairs(const Field &f, const int first, const int second) const
  {
    return multiply_by_bands(f, lines[1]->to_lower_pairs[2 * (first / 2) + second / 2],
                             lines[0]->to_pairs[2 * (first % 2) + second % 2]);
  }

  PatchGrid::Field
  PatchGrid::weighted_coefficients(const Eigen::Ref<const VectorXd> &nodal) const
  {
    Field coefficients(surface->bases[0].n_functions(), surface->bases[1].n_functions());
    for (Index k = 0; k < coefficients.size(); ++k)
      coefficients(k) = surface->weights[k] * nodal[(*nodes)[k]];
    return coefficients;
  }

  void
  PatchGrid::add_weighted(const Field &sums, Eigen::Ref<VectorXd> &nodal) const
  {
    // The sums have a row for each function of the second direction.
    for (Index j = 0, k = 0; j < sums.rows(); ++j)
      for (Index i = 0; i < sums.cols(); ++i, ++k)
        nodal[(*nodes)[k]] += surface->weights[k] * sums(j, i);
  }

  PatchGrid::Field
  PatchGrid::values(const Eigen::Ref<const VectorXd> &nodal) const
  {
    Field result = expand(weighted_coefficients(nodal), 0);
    if (first_kind == 0)
      result *= reciprocal;
    return result;
  }

  PatchGrid::VectorField
  PatchGrid::gradients(const Eigen::Ref<const VectorXd> &nodal) const
  {
    const Field coefficients = weighted_coefficients(nodal);
    Field part = expand(coefficients, 2);
    VectorField result = {part * factors[2][0], part * factors[2][1]};
    for (int kind = first_kind; kind < 2; ++kind)
    {
      part = expand(coefficients, kind);
      for (const int d : {0, 1})
        result[d] += part * factors[kind][d];
    }
    return result;
  }

  void
  PatchGrid::integrate(const Field &f, Eigen::Ref<VectorXd> nodal) const
  {
    add_weighted(reduce(first_kind == 0 ? Field(f * area * reciprocal) : Field(f * area), 0),
                 nodal);
  }

  void
  PatchGrid::integrate(const VectorField &f, Eigen::Ref<VectorXd> nodal) const
  {
    for (int kind = first_kind; kind < 3; ++kind)
      add_weighted(reduce(area * (f[0] * factors[kind][0] + f[1] * factors[kind][1]), kind), nodal);
  }

  void
  PatchGrid::mass_entries(std::vector<Entry> &entries) const
  {
    list_entries(reduce_pairs(first_kind == 0 ? Field(area * reciprocal.square()) : area, 0, 0),
                 entries);
  }

  void
  PatchGrid::laplace_entries(std::vector<Entry> &entries) const
  {
    const auto metric = [&](const int s, const int t) -> Field
    { return area * (factors[s][0] * factors[t][0] + factors[s][1] * factors[t][1]); };
    const VectorField along = {metric(1, 1), metric(2, 2)};
    Field pairs = reduce_pairs(along[0], 1, 1);
    pairs += reduce_pairs(along[1], 2, 2);

    // The parameter lines of a rectangle are orthogonal but for round-off.
    if (const Field mixed = metric(1, 2); (mixed.square() > 1e-24 * along[0] * along[1]).any())
      pairs += reduce_pairs(mixed, 1, 2) + reduce_pairs(mixed, 2, 1);
    for (int s = 0; s < 3 && first_kind == 0; ++s)
    {
      const Field f = metric(0, s);
      pairs += reduce_pairs(f, 0, s);
      if (s > 0)
        pairs += reduce_pairs(f, s, 0);
    }
    list_entries(pairs, entries);
  }

  void
  PatchGrid::list_entries(const Field &pairs, std::vector<Entry> &entries) const
  {
    const Index p = surface->bases[0].degree();
    const Index n = surface->bases[0].n_functions();
    const Index width = 2 * p + 1;
    const double *weights = surface->weights.data();
    const unsigned int *node = nodes->data();
    const char *overlaps = lines[0]->overlaps.data();
    entries.resize(pairs.size());
    Entry *next = entries.data();
    for (Index row = 0; row < pairs.rows(); ++row)
    {
      // The row holds the function i of the second direction, and one that lies this far before it.
      const Index i = row / (p + 1);
      const Index behind = p - row % (p + 1);
      if (lines[1]->overlaps[i * width + p - behind] == 0)
        continue;
      for (Index k = 0; k < n; ++k)
        for (Index offset = 0; offset < (behind == 0 ? p + 1 : width); ++offset)
          if (overlaps[k * width + offset] != 0)
          {
            const Index a = i * n + k;
            const Index b = a - behind * n + offset - p;
            // Where a side has collapsed, two control points are one node.
            const double copies = a != b && node[a] == node[b] ? 2 : 1;
            *next++ = {node[a], node[b],
                       copies * weights[a] * weights[b] * pairs(row, k * width + offset)};
          }
    }
    entries.resize(next - entries.data());
  }

  Matrix3
  PatchGrid::moments_about(const dealii::Point<2> &point) const
  {
    const auto x = position[0] - point[0];
    const auto y = position[1] - point[1];
    const double first_1 = (area * x).sum();
    const double first_2 = (area * y).sum();
    const double mixed = (area * x * y).sum();
    return Matrix3({{area.sum(), first_1, first_2},
                    {first_1, (area * x * x).sum(), mixed},
                    {first_2, mixed, (area * y * y).sum()}});
  }

  std::vector<PatchGrid>
  grids_of(const SectionMesh &mesh)
  {
    std::vector<PatchGrid> grids;
    grids.reserve(mesh.patches.size());
    for (unsigned int p = 0; p < mesh.patches.size(); ++p)
      grids.emplace_back(mesh, p);
    return grids;
  }
} // namespace Tenon::internal
