#include "section/law/section_strains.h"

namespace Tenon::internal
{
  SectionStrains::SectionStrains(std::shared_ptr<const SectionMesh> mesh,
                                 const std::optional<Enhancement> enhancement,
                                 const MatrixXd &extra_modes)
    : mesh(std::move(mesh))
    , enhancement(enhancement)
    , fields_per_node(!enhancement                        ? 1 :
                      enhancement == Enhancement::strains ? 4 :
                                                            3)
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

  Eigen::Matrix3Xd
  SectionStrains::nodal_displacements(const VectorXd &a) const
  {
    AssertDimension(a.size(), n_parameters());
    const Index n = enhancement == Enhancement::displacements ? 3 : 1;
    Eigen::Matrix3Xd displacements = Eigen::Matrix3Xd::Zero(3, length_of(mesh->node_positions));
    displacements.bottomRows(n) = a.reshaped(fields_per_node, displacements.cols()).bottomRows(n);
    return displacements;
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
      // The vectors g_i are the gradients of zeta1, zeta2 and s in the body at rest.
      const double stretch = fibre_stretch(point.position, curvature);
      const Vector3d g_1(1, 0, curvature[2] * point.position[1] / stretch);
      const Vector3d g_2(0, 1, -curvature[2] * point.position[0] / stretch);
      const Vector3d g_3(0, 0, 1 / stretch);

      // The deformation gradient is F = sum_i V_i h_i^T, where h_i is grad pi_a for the director
      // y_a and pi_a g_3 for the derivative y_a'. So the compatible strain is the sum of e_k
      // sym(h_i h_j^T) over the pairs (i, j).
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

      // The enhanced strains follow, in the pattern of Gamma in Eq. (A.7) of the paper. On a curved
      // member the warping displacement is stretch * w, which shears the section by
      // stretch^2 * grad w.
      const Voigt::Vector e_11 = Voigt::symmetric_product(g_1, g_1);
      const Voigt::Vector e_22 = Voigt::symmetric_product(g_2, g_2);
      const Voigt::Vector e_12 = Voigt::symmetric_product(g_1, g_2);
      const Voigt::Vector e_13 = stretch * stretch * Voigt::symmetric_product(g_1, g_3);
      const Voigt::Vector e_23 = stretch * stretch * Voigt::symmetric_product(g_2, g_3);
      for (std::size_t i = 0; i < cell.nodes.size(); ++i)
      {
        if (enhancement == Enhancement::strains)
          for (const Voigt::Vector &strain : {e_11, e_22, e_12})
            append(point.values[i] * strain);
        else if (enhancement)
          for (const Index d : {0, 1})
            append(Voigt::symmetric_product(Vector3d::Unit(d), point.gradients[i][0] * g_1 +
                                                                 point.gradients[i][1] * g_2) +
                   point.values[i] *
                     Voigt::symmetric_product(to_eigen(curvature).cross(Vector3d::Unit(d)), g_3));
        append(point.gradients[i][0] * e_13 + point.gradients[i][1] * e_23);
      }
      row += 6;
    }
  }

  MatrixXd
  SectionStrains::cell_values(const SectionMesh::Cell &cell,
                              const Eigen::Ref<const MatrixXd> &e,
                              const Eigen::Ref<const MatrixXd> &a) const
  {
    AssertDimension(e.rows(), beam_strains.size());
    AssertDimension(a.rows(), n_parameters());
    AssertDimension(a.cols(), e.cols());
    MatrixXd values(e.rows() + fields_per_node * length_of(cell.nodes), e.cols());
    values.topRows(e.rows()) = e;
    for (Index i = 0; i < length_of(cell.nodes); ++i)
      values.middleRows(e.rows() + fields_per_node * i, fields_per_node) =
        a.middleRows(fields_per_node * cell.nodes[i], fields_per_node);
    return values;
  }

  Eigen::Matrix3d
  SectionStrains::in_plane_strains(const SectionMesh::Sample &point, const std::size_t i) const
  {
    if (enhancement == Enhancement::strains)
      return point.values[i] * Eigen::Matrix3d::Identity();
    const dealii::Tensor<1, 2> &g = point.gradients[i];
    return (Eigen::Matrix3d() << g[0], 0, 0, 0, g[1], 0, g[1], g[0], 0).finished();
  }

  MatrixXd
  SectionStrains::weighted_modes(const Vector3 &curvature) const
  {
    return weighted_modes(grids_of(*mesh), curvature);
  }

  Eigen::ArrayXXd
  SectionStrains::modes_on(const PatchGrid &grid) const
  {
    Eigen::ArrayXXd modes(grid.area.size(), beam_strains.n_modes);
    modes.col(0).setOnes();
    for (const Index d : {0, 1})
      modes.col(1 + d) = flattened(grid.position[d]);
    for (Index a = 0; a < extra_modes.cols(); ++a)
      modes.col(3 + a) = flattened(grid.values(extra_modes.col(a)));
    return modes;
  }

  MatrixXd
  SectionStrains::weighted_modes(const std::vector<PatchGrid> &grids,
                                 const Vector3 &curvature) const
  {
    MatrixXd weighted = MatrixXd::Zero(length_of(mesh->node_positions), beam_strains.n_modes);
    for (const PatchGrid &grid : grids)
    {
      const Eigen::ArrayXXd modes = modes_on(grid);
      const PatchGrid::Field weight =
        grid.region->axial_modulus *
        (1 + curvature[0] * grid.position[1] - curvature[1] * grid.position[0]);
      for (Index a = 0; a < modes.cols(); ++a)
        grid.integrate(weight * PatchGrid::Field::Map(&modes(0, a), weight.rows(), weight.cols()),
                       weighted.col(a));
    }
    return weighted;
  }

  MatrixXd
  SectionStrains::rigid_conditions(const Vector3 &curvature) const
  {
    const MatrixXd weighted = weighted_modes(curvature);
    const auto field = [&](const Index f)
    { return Eigen::seqN(f, weighted.rows(), fields_per_node); };

    // The warping is orthogonal to every mode. In-plane displacements have no mean and no mean
    // rotation.
    const Index m = weighted.cols();
    const bool moves_in_plane = enhancement == Enhancement::displacements;
    MatrixXd conditions = MatrixXd::Zero(n_parameters(), m + (moves_in_plane ? 3 : 0));
    conditions(field(fields_per_node - 1), Eigen::seqN(0, m)) = weighted;
    if (moves_in_plane)
    {
      conditions(field(0), m) = weighted.col(0);
      conditions(field(1), m + 1) = weighted.col(0);
      conditions(field(0), m + 2) = -weighted.col(2);
      conditions(field(1), m + 2) = weighted.col(1);
    }
    return conditions.colwise().normalized();
  }

  MatrixXd
  SectionStrains::orthogonality_conditions(const Vector3 &curvature) const
  {
    MatrixXd rigid = rigid_conditions(curvature);
    if (!enhancement)
      return rigid;

    // The director of mode a supplies the in-plane strains sym(grad pi_a e_1) and sym(grad pi_a
    // e_2). For the paper's modes these are the three constant strains, which gives its Eq. (A.8a).
    const Index m = beam_strains.n_modes - 1;
    MatrixXd conditions = MatrixXd::Zero(n_parameters(), 2 * m);
    MatrixXd supplied = MatrixXd::Zero(3, 2 * m);
    for (const SectionMesh::Cell &cell : mesh->cells)
      for (const SectionMesh::Sample &point : cell.points)
      {
        const Eigen::Matrix3Xd modes = cell.region->axial_modulus * point.area *
                                       fibre_stretch(point.position, curvature) *
                                       modes_at(cell, point).bottomRows(m).transpose();
        supplied.row(0).head(m) = modes.row(1);
        supplied.row(1).tail(m) = modes.row(2);
        supplied.row(2) << modes.row(2) / 2, modes.row(1) / 2;
        for (std::size_t i = 0; i < cell.nodes.size(); ++i)
          conditions.middleRows(fields_per_node * cell.nodes[i], fields_per_node - 1) +=
            in_plane_strains(point, i)
              .leftCols(fields_per_node - 1)
              .transpose()
              .lazyProduct(supplied);
      }
    conditions.colwise().normalize();

    // Some conditions repeat others, as both directors supply the same constant shear.
    const std::vector<Index> independent = independent_columns(conditions, dependence_tolerance);
    MatrixXd all(n_parameters(), length_of(independent) + rigid.cols());
    all << conditions(Eigen::all, independent), rigid;
    return all;
  }

  std::vector<Index>
  SectionStrains::anchors() const
  {
    if (enhancement != Enhancement::displacements)
      return {fields_per_node - 1};
    // Hold the first node, and stop the rotation about it at the node that is furthest away.
    const std::vector<dealii::Point<2>> &nodes = mesh->node_positions;
    const auto furthest = std::ranges::max_element(
      nodes, {}, [&](const dealii::Point<2> &p) { return p.distance_square(nodes[0]); });
    const dealii::Tensor<1, 2> lever = *furthest - nodes[0];
    return {0, 1, 2,
            3 * (furthest - nodes.begin()) + (std::abs(lever[0]) > std::abs(lever[1]) ? 1 : 0)};
  }

  bool
  has_one_isotropic_material(const SectionMesh &mesh)
  {
    return mesh.is_homogeneous_and_isotropic() && mesh.regions[0]->material->is_isotropic();
  }
} // namespace Tenon::internal
