#include "section/law/isotropic_law.h"
#include "section/law/scalar_problems.h"

namespace Tenon::internal
{
  namespace
  {
    /// The places of the strains 11, 22, 12 and 33 in a Voigt::Vector.
    constexpr std::array<Index, 4> normal_components = {0, 1, 3, 2};

    /// The slopes are the number 1, and then both derivatives of each extra mode. This returns the
    /// one that is the derivative of a mode in the direction @p d, or -1 if that is zero.
    Index
    slope_of(const Index mode, const Index d)
    {
      return mode >= 3 ? 2 * mode - 5 + d : mode == d + 1 ? 0 : -1;
    }

    /// The number of the product of two factors, in the order 00, 10, 11, 20 and so on.
    Index
    product_number(const Index a, const Index b)
    {
      return std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b);
    }

    /// The functions phi are the products of the slopes, and then those of the modes.
    Index
    n_slope_products(const Index n_modes)
    {
      return product_number(2 * n_modes - 5, 0);
    }

    /// The Kronecker product of @p moduli and @p products, times three blocks of rows.
    MatrixXd
    times_both(const Eigen::Matrix3d &moduli, const MatrixXd &products, const MatrixXd &blocks)
    {
      const Index r = products.rows();
      MatrixXd result = MatrixXd::Zero(blocks.rows(), blocks.cols());
      for (Index j = 0; j < 3; ++j)
      {
        const MatrixXd block = products * blocks.middleRows(j * r, r);
        for (Index i = 0; i < 3; ++i)
          result.middleRows(i * r, r) += moduli(i, j) * block;
      }
      return result;
    }

    /// The independent conditions of SectionStrains::orthogonality_conditions() in the plane, as
    /// coefficients of the functions phi for the strains 11, 22 and 12.
    MatrixXd
    supplied_strains(const Index n_modes, const MatrixXd &loads)
    {
      const Index r = loads.cols();
      const Index m = n_modes - 1;
      MatrixXd supplied = MatrixXd::Zero(3 * r, 2 * m);
      for (Index a = 0; a < m; ++a)
        for (const Index d : {0, 1})
          if (const Index slope = slope_of(a + 1, d); slope >= 0)
          {
            supplied(d * r + product_number(slope, 0), d * m + a) = 1;
            supplied(2 * r + product_number(slope, 0), (1 - d) * m + a) = 0.5;
          }
      MatrixXd nodal(3 * loads.rows(), 2 * m);
      for (Index c = 0; c < 3; ++c)
        nodal.middleRows(c * loads.rows(), loads.rows()) = loads * supplied.middleRows(c * r, r);
      return supplied(Eigen::all, independent_columns(nodal.colwise().normalized(),
                                                      SectionStrains::dependence_tolerance));
    }
  } // namespace

  bool
  IsotropicLaw::applies_to(const SectionStrains &strains)
  {
    return strains.enhancement == Enhancement::strains && strains.mesh->is_linear() &&
           has_one_isotropic_material(*strains.mesh);
  }

  IsotropicLaw::IsotropicLaw(const SectionStrains &strains)
    : tangent(MatrixXd::Zero(strains.beam_strains.size(), strains.beam_strains.size()))
    , strains(strains)
    , moduli(Voigt::tangent_matrix(strains.mesh->cells[0].respond({}, {}).tangent))
  {
    sort_strains();
    const Index n_nodes = length_of(strains.mesh->node_positions);
    const Index r = compatible[0].rows();
    const Index k = length_of(shears);
    MatrixXd normal_loads = MatrixXd::Zero(n_nodes, r);
    MatrixXd normal_products = MatrixXd::Zero(r, r);
    MatrixXd shear_loads = MatrixXd::Zero(n_nodes, k);
    MatrixXd shear_products = MatrixXd::Zero(k, k);
    const std::vector<PatchGrid> grids = grids_of(*strains.mesh);
    for (const PatchGrid &grid : grids)
    {
      const Functions f = functions_on(grid);
      const auto field = [&](const MatrixXd &table, const Index column)
      {
        return PatchGrid::Field(
          PatchGrid::Field::Map(&table(0, column), grid.area.rows(), grid.area.cols()));
      };
      for (Index i = 0; i < r; ++i)
        grid.integrate(field(f.normal, i), normal_loads.col(i));
      for (Index i = 0; i < k; ++i)
        grid.integrate(PatchGrid::VectorField{field(f.shear[0], i), field(f.shear[1], i)},
                       shear_loads.col(i));

      const auto add_products = [&](const MatrixXd &table, MatrixXd &sums)
      {
        const MatrixXd weighted = flattened(grid.area).matrix().asDiagonal() * table;
        sums.noalias() += table.transpose() * weighted;
      };
      add_products(f.normal, normal_products);
      for (const MatrixXd &component : f.shear)
        add_products(component, shear_products);
    }
    relieve_in_plane(grids, normal_loads, normal_products);
    relieve_shear(grids, shear_loads, shear_products);
    tangent = MatrixXd((tangent + tangent.transpose()) / 2);
  }

  void
  IsotropicLaw::sort_strains()
  {
    const BeamStrains &beam = strains.beam_strains;
    const Index first_of_modes = n_slope_products(beam.n_modes);
    compatible.fill(MatrixXd::Zero(first_of_modes + product_number(beam.n_modes, 0), beam.size()));
    for (Index k = 0; k < beam.size(); ++k)
    {
      const auto [i, j] = beam.pairs[k];
      const Index a = beam.mode_of(i);
      const Index b = beam.mode_of(j);
      if (beam.is_derivative(i))
        compatible[3](first_of_modes + product_number(a, b), k) = 1;
      else if (beam.is_derivative(j))
        shears.push_back(k);
      else
        for (const auto &[d, e] : {std::array<Index, 2>{0, 0}, {0, 1}, {1, 0}, {1, 1}})
          if (slope_of(a, d) >= 0 && slope_of(b, e) >= 0)
            compatible[d == e ? d : 2](product_number(slope_of(a, d), slope_of(b, e)), k) += 1;
    }
  }

  IsotropicLaw::Functions
  IsotropicLaw::functions_on(const PatchGrid &grid) const
  {
    const BeamStrains &beam = strains.beam_strains;
    const Eigen::ArrayXXd modes = strains.modes_on(grid);
    Eigen::ArrayXXd slopes(modes.rows(), 2 * beam.n_modes - 5);
    slopes.col(0).setOnes();
    for (Index a = 3; a < beam.n_modes; ++a)
    {
      const PatchGrid::VectorField gradient = grid.gradients(strains.extra_modes.col(a - 3));
      for (const Index d : {0, 1})
        slopes.col(slope_of(a, d)) = flattened(gradient[d]);
    }

    Functions f;
    f.normal.resize(modes.rows(), compatible[0].rows());
    Index column = 0;
    for (const Eigen::ArrayXXd *factors : {&std::as_const(slopes), &modes})
      for (Index a = 0; a < factors->cols(); ++a)
        for (Index b = 0; b <= a; ++b)
          f.normal.col(column++) = factors->col(a) * factors->col(b);
    for (const Index d : {0, 1})
    {
      f.shear[d].setZero(modes.rows(), length_of(shears));
      for (Index k = 0; k < length_of(shears); ++k)
      {
        const auto [i, j] = beam.pairs[shears[k]];
        if (const Index slope = slope_of(beam.mode_of(i), d); slope >= 0)
          f.shear[d].col(k) = slopes.col(slope) * modes.col(beam.mode_of(j));
      }
    }
    return f;
  }

  void
  IsotropicLaw::relieve_in_plane(const std::vector<PatchGrid> &grids,
                                 const MatrixXd &loads,
                                 const MatrixXd &products)
  {
    // Let t be the in-plane strain beyond the free contraction, and C its moduli. Twice the energy
    // is then (t + a) . C (t + a) + E E_33^2. So the enhanced strain a is the projection of
    // -t + C^-1 S m, where the multipliers m make it orthogonal to the supplied strains S.
    const Eigen::Matrix4d all = moduli(normal_components, normal_components);
    const Eigen::Matrix3d C = all.topLeftCorner<3, 3>();
    const Eigen::Vector3d contraction = C.inverse() * all.col(3).head<3>();
    const double E = all(3, 3) - contraction.dot(all.col(3).head<3>());
    const Index r = loads.cols();
    MatrixXd t(3 * r, tangent.cols());
    for (Index c = 0; c < 3; ++c)
      t.middleRows(c * r, r) = compatible[c] + contraction[c] * compatible[3];

    projections = solve_projection(*strains.mesh, grids, loads);
    const MatrixXd projected = loads.transpose() * projections;
    const MatrixXd S = supplied_strains(strains.beam_strains.n_modes, loads);
    n_conditions += S.cols();
    const MatrixXd yielding = times_both(C.inverse(), MatrixXd::Identity(r, r), S);
    const MatrixXd conditions = times_both(Eigen::Matrix3d::Identity(), projected, S).transpose();
    const MatrixXd held = yielding * inverse_of_definite(conditions * yielding) * (conditions * t);
    for (Index c = 0; c < 3; ++c)
      enhanced[c] = (held - t).middleRows(c * r, r);
    tangent += t.transpose() * times_both(C, products - projected, t) +
               held.transpose() * times_both(C, projected, held) +
               E * compatible[3].transpose() * products * compatible[3];
  }

  void
  IsotropicLaw::relieve_shear(const std::vector<PatchGrid> &grids,
                              const MatrixXd &loads,
                              const MatrixXd &products)
  {
    // The warping must be orthogonal to every mode. A constant sees to the first, and the others
    // take multipliers, whose loads are balanced once their means are removed.
    const MatrixXd weighted = strains.weighted_modes(grids, {});
    const VectorXd mean = weighted.col(0) / weighted.col(0).sum();
    const Index m = weighted.cols() - 1;
    n_conditions += weighted.cols();
    const MatrixXd conditions =
      weighted.rightCols(m) - mean * weighted.rightCols(m).colwise().sum();
    MatrixXd columns(loads.rows(), m + loads.cols());
    columns << conditions, -loads;
    const MatrixXd solved = solve_laplace(*strains.mesh, grids, columns);
    const MatrixXd violations = conditions.transpose() * solved;
    warping = solved.rightCols(loads.cols()) -
              solved.leftCols(m) *
                (inverse_of_definite(violations.leftCols(m)) * violations.rightCols(loads.cols()));
    warping.rowwise() -= Eigen::RowVectorXd(mean.transpose() * warping);
    tangent(shears, shears) += moduli(4, 4) * (products + loads.transpose() * warping);
  }

  MatrixXd
  IsotropicLaw::parameters(const MatrixXd &e) const
  {
    MatrixXd a(strains.n_parameters(), e.cols());
    for (Index c = 0; c < 4; ++c)
      a(Eigen::seqN(c, warping.rows(), 4), Eigen::all) =
        c < 3 ? MatrixXd(projections * (enhanced[c] * e)) :
                MatrixXd(warping * MatrixXd(e(shears, Eigen::all)));
    return a;
  }

  ProbeTable
  IsotropicLaw::probe_table() const
  {
    const SectionMesh &mesh = *strains.mesh;
    const unsigned int n = n_probe_intervals(mesh);
    std::vector<double> fractions;
    for (unsigned int i = 0; i <= n; ++i)
      fractions.push_back(fraction_inside(i, n));
    const Index n_probes = length_of(mesh.cells) * (n + 1) * (n + 1);
    const Index r = projections.cols();

    // The first block has the functions phi and their projections. The others have the two shears.
    ProbeTable table;
    table.blocks.resize(3);
    table.blocks[0].features.resize(n_probes, 2 * r);
    const Eigen::Matrix<double, 5, 6> deviator = deviator_components() * moduli;
    for (Index row = 0; row < 3; ++row)
    {
      MatrixXd &mix = table.blocks[0].mixes.emplace_back(MatrixXd::Zero(2 * r, tangent.cols()));
      for (Index c = 0; c < 4; ++c)
        mix.topRows(r) += deviator(row, normal_components[c]) * compatible[c];
      for (Index c = 0; c < 3; ++c)
        mix.bottomRows(r) += deviator(row, normal_components[c]) * enhanced[c];
    }
    for (const Index d : {0, 1})
    {
      table.blocks[1 + d].features.resize(n_probes, warping.cols());
      table.blocks[1 + d].mixes.emplace_back(
        deviator(3 + d, 4 + d) *
        MatrixXd::Identity(tangent.rows(), tangent.cols())(shears, Eigen::all));
    }

    for (unsigned int p = 0; p < mesh.patches.size(); ++p)
    {
      const PatchGrid grid(mesh, p, fractions);
      const Functions f = functions_on(grid);
      const auto rows_of = [&, first = length_of(table.positions)](const Index block)
      { return table.blocks[block].features.middleRows(first, f.normal.rows()); };
      rows_of(0).leftCols(r) = f.normal;
      for (Index i = 0; i < r; ++i)
        rows_of(0).col(r + i) = flattened(grid.values(projections.col(i)));
      for (Index k = 0; k < warping.cols(); ++k)
      {
        const PatchGrid::VectorField gradient = grid.gradients(warping.col(k));
        for (const Index d : {0, 1})
          rows_of(1 + d).col(k) = f.shear[d].col(k) + flattened(gradient[d]).matrix();
      }
      for (Index q = 0; q < f.normal.rows(); ++q)
        table.positions.emplace_back(grid.position[0](q), grid.position[1](q));
    }
    table.axial_moduli.assign(n_probes, mesh.regions[0]->axial_modulus);
    return table;
  }
} // namespace Tenon::internal
