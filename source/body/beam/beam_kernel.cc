#include "body/beam/beam_kernel.h"

namespace Tenon::internal
{
  BeamKernel &
  BeamKernel::on(const BeamCell &cell, const BeamStrains &strains)
  {
    thread_local BeamKernel kernel;
    kernel.cell = &cell;
    kernel.strains = &strains;
    return kernel;
  }

  inline double
  BeamKernel::shape(const Index vector, const Index node, const Index point) const
  {
    return strains->is_derivative(vector) ? cell->unit->derivatives(node, point) / cell->length() :
                                            cell->unit->values(node, point);
  }

  void
  BeamKernel::interpolate(const double *nodal_values, MatrixXd &vectors) const
  {
    const Index stride = 3 * strains->n_modes;
    const double inverse_length = 1 / cell->length();
    vectors.setZero(2 * stride - 3, cell->n_points());
    for (Index q = 0; q < vectors.cols(); ++q)
    {
      double *directors = &vectors(0, q);
      double *derivatives = directors + stride - 3;
      const double *node = nodal_values + stride * cell->first_node_at(q);
      for (Index a = 0; a <= cell->unit->degree; ++a, node += stride)
      {
        const double value = cell->unit->values(a, q);
        const double slope = cell->unit->derivatives(a, q) * inverse_length;
        for (Index i = 3; i < stride; ++i)
          directors[i - 3] += value * node[i];
        for (Index i = 0; i < stride; ++i)
          derivatives[i] += slope * node[i];
      }
    }
  }

  void
  BeamKernel::add_form(const MatrixXd &a, const MatrixXd &b)
  {
    for (Index q = 0; q < a.cols(); ++q)
    {
      const auto dot = [x = &a(0, q), y = &b(0, q)](const Index i, const Index j)
      { return x[3 * i] * y[3 * j] + x[3 * i + 1] * y[3 * j + 1] + x[3 * i + 2] * y[3 * j + 2]; };
      double *strain = &point_strains(0, q);
      for (const auto &[i, j] : strains->pairs)
        *strain++ += i == j ? dot(i, i) : dot(i, j) + dot(j, i);
    }
  }

  void
  BeamKernel::set_state(const double *at_rest, const double *displacement)
  {
    unprojected_resultants.resize(0, 0);
    interpolate(at_rest, present);
    interpolate(displacement, change);
    // For the vectors V at rest and their change u, the strains are exactly form(V + u / 2, u).
    point_strains.setZero(strains->size(), cell->n_points());
    add_form(present += change / 2, change);
    present += change / 2;
  }

  void
  BeamKernel::set_start(const double *at_rest, const double *start)
  {
    present.swap(projected);
    point_strains.swap(start_strains);
    set_state(at_rest, start);
    point_strains.swap(start_strains);
    present = (present + projected) / 2;
  }

  void
  BeamKernel::add_increment(const double *increment)
  {
    interpolate(increment, change);
    add_form(present, change);
  }

  void
  BeamKernel::project(MatrixXd &table, const bool transposed)
  {
    AssertDimension(table.rows(), strains->size());
    AssertDimension(table.cols(), cell->n_points());
    const MatrixXd &of_directors = cell->unit->projections[0].matrix;
    const MatrixXd &of_others = cell->unit->projections[1].matrix;
    if (transposed)
      projected.noalias() = table * of_others;
    else
      projected.noalias() = table * of_others.transpose();
    for (Index k = 0; k < table.rows(); ++k)
      if (!strains->is_derivative(strains->pairs[k][1]))
        for (Index q = 0; q < table.cols(); ++q)
          projected(k, q) = transposed ? table.row(k).dot(of_directors.col(q)) :
                                         table.row(k).dot(of_directors.row(q));
    table.swap(projected);
  }

  void
  BeamKernel::unproject(MatrixXd &resultants)
  {
    project(resultants, true);
    if (unprojected_resultants.size() > 0)
      resultants += unprojected_resultants;
  }

  void
  BeamKernel::pack_strains(double *coefficients) const
  {
    const MatrixXd &of_directors = cell->unit->projections[0].coefficients;
    const MatrixXd &of_others = cell->unit->projections[1].coefficients;
    auto packed = MatrixXd::Map(coefficients, strains->size(), cell->n_nodes());
    packed.setZero().leftCols(of_others.rows()).noalias() = point_strains * of_others.transpose();
    for (Index k = 0; k < packed.rows(); ++k)
      if (!strains->is_derivative(strains->pairs[k][1]))
        packed.row(k) = point_strains.row(k).lazyProduct(of_directors.transpose());
  }

  void
  BeamKernel::unpack_strains(const double *coefficients, MatrixXd &table) const
  {
    const MatrixXd &of_directors = cell->unit->projections[0].values;
    const MatrixXd &of_others = cell->unit->projections[1].values;
    const auto packed = MatrixXd::Map(coefficients, strains->size(), cell->n_nodes());
    table.noalias() = packed.leftCols(of_others.cols()) * of_others.transpose();
    for (Index k = 0; k < packed.rows(); ++k)
      if (!strains->is_derivative(strains->pairs[k][1]))
        table.row(k) = packed.row(k).lazyProduct(of_directors.transpose());
  }

  void
  BeamKernel::integrate(MatrixXd &resultants, double *nodal_forces)
  {
    unproject(resultants);
    const Index stride = 3 * strains->n_modes;
    std::fill_n(nodal_forces, stride * cell->n_nodes(), 0);
    change.setZero(present.rows(), present.cols());
    for (Index q = 0; q < present.cols(); ++q)
    {
      // The force that is conjugate to V_i is sum_j r_ij V_j. The shape functions take it to the
      // nodes.
      const double *resultant = &resultants(0, q);
      for (const auto &[i, j] : strains->pairs)
      {
        change.block<3, 1>(3 * i, q) += *resultant * present.block<3, 1>(3 * j, q);
        if (i != j)
          change.block<3, 1>(3 * j, q) += *resultant * present.block<3, 1>(3 * i, q);
        ++resultant;
      }
      for (Index a = 0; a <= cell->unit->degree; ++a)
        for (Index i = 0; i < strains->n_vectors(); ++i)
          Eigen::Vector3d::Map(nodal_forces + stride * (cell->first_node_at(q) + a) +
                               3 * strains->mode_of(i)) +=
            shape(i, a, q) * change.block<3, 1>(3 * i, q);
    }
  }

  void
  BeamKernel::tabulate_derivatives()
  {
    const Index n_vectors = strains->n_vectors();
    const Index block = 3 * cell->n_nodes();
    products.setZero(2 * n_vectors * block, cell->n_points());
    for (Index q = 0; q < products.cols(); ++q)
      for (Index kind = 0; kind < 2; ++kind)
        for (Index a = 0; a <= cell->unit->degree; ++a)
        {
          const double factor = shape(kind * strains->derivative(0), a, q);
          double *first = &products(kind * n_vectors * block + 3 * (cell->first_node_at(q) + a), q);
          for (Index j = 0; j < n_vectors; ++j)
            Eigen::Vector3d::Map(first + j * block) = factor * present.block<3, 1>(3 * j, q);
        }

    // The first rows hold a spline times a director. They belong to the strains between two
    // directors, which have a projection of their own.
    const Index of_directors = (strains->n_modes - 1) * block;
    const Index of_others = products.rows() - of_directors;
    projected_products.resizeLike(products);
    projected_products.topRows(of_directors).noalias() =
      products.topRows(of_directors) * cell->unit->projections[0].matrix.transpose();
    projected_products.bottomRows(of_others).noalias() =
      products.bottomRows(of_others) * cell->unit->projections[1].matrix.transpose();
  }

  void
  BeamKernel::derivative_times(const Index point,
                               const double factor,
                               const MatrixXd &spread,
                               Eigen::Ref<MatrixXd> result) const
  {
    AssertIndexRange(point, cell->n_points());
    AssertDimension(spread.rows(), 2 * strains->n_vectors());
    AssertDimension(result.size(), 3 * cell->n_nodes() * spread.cols());
    AssertDimension(result.outerStride(), result.rows());
    const Index block = 3 * cell->n_nodes();
    MatrixXd::Map(result.data(), block, spread.cols()).noalias() =
      factor * MatrixXd::Map(&projected_products(0, point), block, spread.rows()) * spread;
  }

  void
  BeamKernel::defect_derivative_times(const Index point,
                                      const double factor,
                                      const MatrixXd &spread,
                                      Eigen::Ref<MatrixXd> result) const
  {
    const Index block = 3 * cell->n_nodes();
    auto table = MatrixXd::Map(result.data(), block, spread.cols()).setZero();
    for (Index column = 0; column < spread.cols(); ++column)
      for (Index row = 0; row < spread.rows(); ++row)
        if (spread(row, column) != 0)
          table.col(column) +=
            factor * spread(row, column) *
            (products.col(point) - projected_products.col(point)).segment(row * block, block);
  }

  void
  BeamKernel::sum_geometric_stiffness(MatrixXd &resultants)
  {
    // The second variation of the strains gives sum_ij r_ij dV_i . dV_j, which is the same for each
    // of the three components. So one scalar per pair of nodal vectors is enough. Only the pairs
    // i <= j are summed here, and finish_tangent() adds the transpose.

    unproject(resultants);
    const Index n_modes = strains->n_modes;
    scalar_stiffness.setZero(n_modes * cell->n_nodes(), n_modes * cell->n_nodes());
    const Index n_shapes = cell->unit->degree + 1;
    const Index n_vectors = strains->n_vectors();
    partial_sums.resize(n_shapes * n_modes);
    for (Index q = 0; q < resultants.cols(); ++q)
    {
      const double *values = &cell->unit->values(0, q);
      const double *slopes = &cell->unit->derivatives(0, q);
      const double inverse_length = 1 / cell->length();
      const Index offset = n_modes * cell->first_node_at(q);
      const double *resultant = &resultants(0, q);
      for (Index i = 0; i < n_vectors; ++i)
      {
        // First sum over the vectors j >= i, then multiply by the shape functions of vector i.
        double *sums = partial_sums.setZero().data();
        for (Index j = i; j < n_vectors; ++j, ++resultant)
        {
          const bool is_slope = strains->is_derivative(j);
          const double factor = *resultant * (i == j ? 0.5 : 1) * (is_slope ? inverse_length : 1);
          for (Index b = 0; b < n_shapes; ++b)
            sums[n_modes * b + strains->mode_of(j)] += factor * (is_slope ? slopes : values)[b];
        }
        for (Index a = 0; a < n_shapes; ++a)
          scalar_stiffness.col(offset + n_modes * a + strains->mode_of(i))
            .segment(offset, partial_sums.size()) +=
            (strains->is_derivative(i) ? inverse_length * slopes[a] : values[a]) * partial_sums;
      }
    }
  }

  void
  BeamKernel::finish_tangent(const MatrixXd &material_part, MatrixXd &resultants, double *tangent)
  {
    const Index n_modes = strains->n_modes;
    const Index n = material_part.rows();
    // The material part goes by mode, node and component, and the tangent by node, mode and
    // component.
    places.clear();
    for (Index mode = 0; mode < n_modes; ++mode)
      for (Index first = 3 * mode; first < n; first += 3 * n_modes)
        places.insert(places.end(), {first, first + 1, first + 2});
    for (Index j = 0; j < n; ++j)
      for (Index i = j; i < n; ++i)
        tangent[places[i] * n + places[j]] = tangent[places[j] * n + places[i]] =
          material_part(i, j);

    sum_geometric_stiffness(resultants);
    for (Index j = 0; j < n / 3; ++j)
      for (Index i = 0; i < n / 3; ++i)
      {
        const double entry = scalar_stiffness(i, j) + scalar_stiffness(j, i);
        for (Index d = 0; d < 3; ++d)
          tangent[(3 * j + d) * n + 3 * i + d] += entry;
      }
  }
} // namespace Tenon::internal
