#include "section/section_strains.h"

namespace Tenon::internal
{
  SectionStrains::SectionStrains(std::shared_ptr<const SectionMesh> mesh,
                                 const MatrixXd &extra_modes)
    : mesh(std::move(mesh))
    , beam_strains(3 + extra_modes.cols())
    , extra_modes(extra_modes)
  {
  }

  Index
  SectionStrains::n_parameters() const
  {
    return fields_per_node * length_of(mesh->node_positions);
  }

  double
  SectionStrains::fibre_stretch(const dealii::Point<2> &zeta, const Vector3 &curvature)
  {
    return 1 + curvature[0] * zeta[1] - curvature[1] * zeta[0];
  }

  MatrixXd
  SectionStrains::nodal_modes() const
  {
    MatrixXd modes(mesh->node_positions.size(), beam_strains.n_modes);
    for (Index node = 0; node < modes.rows(); ++node)
      modes.row(node).head<3>() << 1, mesh->node_positions[node][0], mesh->node_positions[node][1];
    if (extra_modes.size() > 0)
      modes.rightCols(extra_modes.cols()) = extra_modes;
    return modes;
  }

  VectorXd
  SectionStrains::nodal_warping(const VectorXd &a) const
  {
    VectorXd weights = VectorXd::Zero(length_of(mesh->node_positions));
    for (const SectionMesh::Cell &cell : mesh->cells)
      for (const SectionMesh::Sample &point : cell.points)
        weights(cell.nodes) += point.area * as_vector(point.values);
    const VectorXd warping = a.reshaped(fields_per_node, weights.size()).row(warping_field);
    return warping.array() - warping.dot(weights) / weights.sum();
  }

  Eigen::MatrixX3d
  SectionStrains::modes_at(const SectionMesh::Cell &cell, const SectionMesh::Sample &point) const
  {
    Eigen::MatrixX3d modes = Eigen::MatrixX3d::Identity(beam_strains.n_modes, 3);
    modes(1, 0) = point.position[0];
    modes(2, 0) = point.position[1];
    for (Index a = 0; a < extra_modes.cols(); ++a)
      for (std::size_t i = 0; i < cell.nodes.size(); ++i)
        modes.row(3 + a) +=
          extra_modes(cell.nodes[i], a) *
          Eigen::RowVector3d(point.values[i], point.gradients[i][0], point.gradients[i][1]);
    return modes;
  }

  void
  SectionStrains::strain_operator(const SectionMesh::Cell &cell,
                                  const Vector3 &curvature,
                                  MatrixXd &result) const
  {
    using Eigen::Vector3d;
    result.resize(6 * length_of(cell.points),
                  beam_strains.size() + fields_per_node * length_of(cell.nodes));
    Eigen::Matrix3Xd h(3, beam_strains.n_vectors());
    Index row = 0;
    for (const SectionMesh::Sample &point : cell.points)
    {
      // The gradients of zeta1, zeta2 and s in the body at rest.
      const double stretch = fibre_stretch(point.position, curvature);
      const Vector3d g_1(1, 0, curvature[2] * point.position[1] / stretch);
      const Vector3d g_2(0, 1, -curvature[2] * point.position[0] / stretch);
      const Vector3d g_3(0, 0, 1 / stretch);

      // The deformation gradient is sum_i V_i h_i^T.
      const Eigen::MatrixX3d modes = modes_at(cell, point);
      for (Index i = 0; i < h.cols(); ++i)
      {
        const Index a = beam_strains.mode_of(i);
        h.col(i) = beam_strains.is_derivative(i) ? Vector3d(modes(a, 0) * g_3) :
                                                   Vector3d(modes(a, 1) * g_1 + modes(a, 2) * g_2);
      }

      Index column = 0;
      const auto append = [&](const Voigt::Vector &strain)
      { result.block<6, 1>(row, column++) = strain; };
      for (const auto &[i, j] : beam_strains.pairs)
        append(Voigt::symmetric_product(h.col(i), h.col(j)));

      // Warping by stretch * w along a curved axis shears by stretch^2 * grad w.
      const Voigt::Vector e_11 = Voigt::symmetric_product(g_1, g_1);
      const Voigt::Vector e_22 = Voigt::symmetric_product(g_2, g_2);
      const Voigt::Vector e_12 = Voigt::symmetric_product(g_1, g_2);
      const Voigt::Vector e_13 = stretch * stretch * Voigt::symmetric_product(g_1, g_3);
      const Voigt::Vector e_23 = stretch * stretch * Voigt::symmetric_product(g_2, g_3);
      for (std::size_t i = 0; i < cell.nodes.size(); ++i)
      {
        append(point.values[i] * e_11);
        append(point.values[i] * e_22);
        append(point.values[i] * e_12);
        append(point.gradients[i][0] * e_13 + point.gradients[i][1] * e_23);
      }
      row += 6;
    }
  }

  VectorXd
  SectionStrains::cell_values(const SectionMesh::Cell &cell, const VectorXd &e, const VectorXd &a)
  {
    VectorXd values(e.size() + fields_per_node * length_of(cell.nodes));
    values.head(e.size()) = e;
    for (Index i = 0; i < length_of(cell.nodes); ++i)
      values.segment<fields_per_node>(e.size() + fields_per_node * i) =
        a.segment<fields_per_node>(fields_per_node * cell.nodes[i]);
    return values;
  }

  MatrixXd
  SectionStrains::orthogonality_conditions(const Vector3 &curvature) const
  {
    // Mode a supplies the in-plane strains sym(grad pi_a e_1) and sym(grad pi_a e_2), and warps
    // like pi_a. The columns of mode 0, which has no gradient, serve to take out the mean warping.
    const Index m = beam_strains.n_modes;
    MatrixXd conditions = MatrixXd::Zero(n_parameters(), 3 * m);
    for (const SectionMesh::Cell &cell : mesh->cells)
    {
      const double modulus = cell.material->axial_modulus();
      for (const SectionMesh::Sample &point : cell.points)
      {
        const Eigen::Matrix3Xd modes = modes_at(cell, point).transpose();
        const double stretch = fibre_stretch(point.position, curvature);
        for (std::size_t i = 0; i < cell.nodes.size(); ++i)
        {
          const double weight = modulus * point.area * stretch * point.values[i];
          auto rows = conditions.middleRows<fields_per_node>(fields_per_node * cell.nodes[i]);
          rows.row(0).segment(0, m) += weight * modes.row(1);
          rows.row(2).segment(0, m) += weight / 2 * modes.row(2);
          rows.row(1).segment(m, m) += weight * modes.row(2);
          rows.row(2).segment(m, m) += weight / 2 * modes.row(1);
          rows.row(warping_field).segment(2 * m, m) += weight * modes.row(0);
        }
      }
    }

    // A constant warping strains nothing, so the conditions must not see it.
    const VectorXd mean = conditions.col(2 * m) / conditions.col(2 * m).sum();
    for (Index a = 0; a < m; ++a)
      conditions.col(2 * m + a) -= conditions.col(2 * m + a).sum() * mean;
    conditions.col(2 * m).setZero();

    for (Index c = 0; c < conditions.cols(); ++c)
      conditions.col(c).normalize();
    return conditions(Eigen::all, independent_columns(conditions, 1e-8));
  }

  MatrixXd
  SectionStrains::weighted_mode_products() const
  {
    MatrixXd products = MatrixXd::Zero(beam_strains.n_modes, beam_strains.n_modes);
    for (const SectionMesh::Cell &cell : mesh->cells)
    {
      const double modulus = cell.material->axial_modulus();
      for (const SectionMesh::Sample &point : cell.points)
      {
        const VectorXd modes = modes_at(cell, point).col(0);
        products += modulus * point.area * modes * modes.transpose();
      }
    }
    return products;
  }
} // namespace Tenon::internal
