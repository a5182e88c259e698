#include "body/brick/brick_kernel.h"

namespace Tenon::internal
{
  namespace
  {
    /// The pairs (a, b) of derivatives, in four classes by whether a and b are along the axis.
    constexpr std::array<std::array<Index, 2>, 9> derivative_pairs = {
      {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {0, 2}, {1, 2}, {2, 0}, {2, 1}, {2, 2}}};
    constexpr std::array<Index, 5> class_starts = {0, 4, 6, 8, 9};

    /// Symmetry leaves six pairs i <= k of components.
    constexpr Index n_component_pairs = 6;

    constexpr Index
    component_pair(const Index i, const Index k)
    {
      return k * (k + 1) / 2 + i;
    }
  } // namespace

  void
  BrickKernel::reinit(const SectionMesh::Cell &section_cell, const AxialShapes &axial_shapes)
  {
    axial = &axial_shapes;
    const Index n_points = length_of(section_cell.points);
    coefficients.resize(axial->values.rows() * n_component_pairs,
                        length_of(derivative_pairs) * n_points);
    if (std::exchange(cell, &section_cell) == &section_cell)
      return;

    has_products = false;
    for (MatrixXd &factor : factors)
      factor.resize(n_points, length_of(cell->nodes));
    for (Index q = 0; q < n_points; ++q)
      for (Index node = 0; node < length_of(cell->nodes); ++node)
      {
        factors[0](q, node) = cell->points[q].gradients[node][0];
        factors[1](q, node) = cell->points[q].gradients[node][1];
        factors[2](q, node) = cell->points[q].values[node];
      }
  }

  std::vector<BrickKernel::Gradient>
  BrickKernel::gradients(const double *nodal_values) const
  {
    const Index n_nodes = factors[0].cols();
    const Index n_points = factors[0].rows();
    const auto layers = MatrixXd::Map(nodal_values, 3 * n_nodes, axial->values.cols());
    const std::array<MatrixXd, 2> sections = {layers * axial->values.transpose(),
                                              layers * axial->derivatives.transpose()};

    std::vector<Gradient> result(axial->values.rows() * n_points);
    for (Index k = 0; k < axial->values.rows(); ++k)
      for (Index a = 0; a < 3; ++a)
      {
        const auto nodal = Eigen::Matrix3Xd::Map(&sections[a / 2](0, k), 3, n_nodes);
        for (Index q = 0; q < n_points; ++q)
          result[k * n_points + q].col(a) = nodal.lazyProduct(factors[a].row(q).transpose());
      }
    return result;
  }

  void
  BrickKernel::integrate(const std::vector<Gradient> &fluxes, double *nodal_forces) const
  {
    AssertDimension(fluxes.size(), axial->values.rows() * factors[0].rows());
    const Index n_nodes = factors[0].cols();
    const Index n_points = factors[0].rows();
    std::array<MatrixXd, 2> sections;
    sections.fill(MatrixXd::Zero(3 * n_nodes, axial->values.rows()));
    for (Index k = 0; k < axial->values.rows(); ++k)
      for (Index a = 0; a < 3; ++a)
        for (Index node = 0; node < n_nodes; ++node)
        {
          Eigen::Vector3d sum = Eigen::Vector3d::Zero();
          for (Index q = 0; q < n_points; ++q)
            sum += factors[a](q, node) * fluxes[k * n_points + q].col(a);
          sections[a / 2].block<3, 1>(3 * node, k) += sum;
        }
    MatrixXd::Map(nodal_forces, 3 * n_nodes, axial->values.cols()) =
      sections[0] * axial->values + sections[1] * axial->derivatives;
  }

  void
  BrickKernel::submit_moduli(const Index point, const Moduli &moduli)
  {
    AssertIndexRange(point, axial->values.rows() * factors[0].rows());
    const Index n_points = factors[0].rows();
    for (Index k = 0; k < 3; ++k)
      for (Index i = 0; i <= k; ++i)
      {
        double *row = &coefficients(point / n_points * n_component_pairs + component_pair(i, k),
                                    point % n_points);
        for (const auto &[a, b] : derivative_pairs)
        {
          *row = moduli(i + 3 * a, k + 3 * b);
          row += n_points;
        }
      }
  }

  void
  BrickKernel::tabulate_products()
  {
    const Index n_nodes = factors[0].cols();
    products.resize(coefficients.cols(), n_nodes * n_nodes);
    Index row = 0;
    for (const auto &[a, b] : derivative_pairs)
      for (Index q = 0; q < factors[0].rows(); ++q)
        RowMajorMatrix::Map(&products(row++, 0), n_nodes, n_nodes) =
          factors[a].row(q).transpose() * factors[b].row(q);
    has_products = true;
  }

  void
  BrickKernel::integrate_moduli(double *matrix)
  {
    if (!has_products)
      tabulate_products();
    const Index n = factors[0].cols();
    const Index n_points = factors[0].rows();
    const Index n_layers = axial->values.cols();
    const Index n_axial_points = axial->values.rows();

    // First sum over the section, for each class of derivatives and each axial point.
    section_sums.resize(4 * coefficients.rows(), n * n);
    RowMajorMatrix axial_products(n_layers * n_layers, 4 * n_axial_points);
    for (Index c = 0; c < 4; ++c)
    {
      const Index first = class_starts[c] * n_points;
      const Index size = class_starts[c + 1] * n_points - first;
      section_sums.middleRows(c * coefficients.rows(), coefficients.rows()).noalias() =
        coefficients.middleCols(first, size) * products.middleRows(first, size);

      const MatrixXd &left = c / 2 == 0 ? axial->values : axial->derivatives;
      const MatrixXd &right = c % 2 == 0 ? axial->values : axial->derivatives;
      for (Index j = 0; j < n_layers; ++j)
        for (Index l = 0; l < n_layers; ++l)
          axial_products.row(j * n_layers + l).segment(c * n_axial_points, n_axial_points) =
            left.col(j).cwiseProduct(right.col(l));
    }

    // Then sum along the axis.
    full_sums.noalias() =
      axial_products *
      RowMajorMatrix::Map(section_sums.data(), 4 * n_axial_points, n_component_pairs * n * n);

    for (Index j = 0; j < n_layers; ++j)
      for (Index l = 0; l < n_layers; ++l)
        copy_block(j, l, matrix);
  }

  void
  BrickKernel::copy_block(const Index j, const Index l, double *matrix) const
  {
    const Index n = factors[0].cols();
    const Index n_layers = axial->values.cols();
    const Index size = 3 * n * n_layers;
    for (Index i = 0; i < 3; ++i)
      for (Index k = 0; k < 3; ++k)
      {
        // The pairs i > k are the transposes of others.
        const double *source = i <= k ? &full_sums(j * n_layers + l, component_pair(i, k) * n * n) :
                                        &full_sums(l * n_layers + j, component_pair(k, i) * n * n);
        const Index row_stride = i <= k ? n : 1;
        const Index column_stride = i <= k ? 1 : n;
        for (Index row = 0; row < n; ++row)
        {
          double *target = matrix + (3 * (j * n + row) + i) * size + 3 * l * n + k;
          for (Index column = 0; column < n; ++column)
            target[3 * column] = source[row * row_stride + column * column_stride];
        }
      }
  }
} // namespace Tenon::internal
