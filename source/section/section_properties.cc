#include "section/section_properties.h"

namespace Tenon::internal
{
  namespace
  {
    /// The beam strains for unit shears, stretch and curvatures, with the section free to contract.
    MatrixXd
    classical_strains(const SectionLaw &law)
    {
      const BeamStrains &strains = law.strains.beam_strains;
      const Index d_1 = BeamStrains::director(1);
      const Index d_2 = BeamStrains::director(2);
      MatrixXd e = strains.classical();
      const std::vector<Index> in_plane = {strains.between(d_1, d_1), strains.between(d_1, d_2),
                                           strains.between(d_2, d_2)};
      const MatrixXd &D = law.tangent_at_rest;
      const MatrixXd contraction = solve_dense(D(in_plane, in_plane), D(in_plane, Eigen::all) * e);
      e(in_plane, Eigen::all) = -contraction;
      return e;
    }

    double
    weighted_integral_of_square(const SectionMesh &mesh, const VectorXd &nodal_values)
    {
      double integral = 0;
      for (const SectionMesh::Cell &cell : mesh.cells)
        for (const SectionMesh::Sample &point : cell.points)
          integral += cell.region->axial_modulus * point.area *
                      std::pow(nodal_values(cell.nodes).dot(as_vector(point.values)), 2);
      return integral;
    }

    void
    find_principal_axes(const MatrixXd &products, SectionProperties &result)
    {
      const Eigen::Matrix2d about_centroid =
        (products.block<2, 2>(1, 1) -
         products.block<2, 1>(1, 0) * products.block<1, 2>(0, 1) / products(0, 0)) /
        result.axial_modulus;
      const double mean = about_centroid.trace() / 2;
      const auto beyond_round_off = [&](const double x)
      { return std::abs(x) < 1e-9 * mean ? 0 : x; };
      const double x = beyond_round_off(about_centroid(1, 1) - mean);
      const double y = beyond_round_off(-about_centroid(0, 1));
      result.principal_moments = {mean + std::hypot(x, y), mean - std::hypot(x, y)};
      result.principal_angle = std::atan2(y, x) / 2;
    }
  } // namespace

  MatrixXd
  classical_stiffness(const SectionLaw &law)
  {
    const MatrixXd unit_strains = classical_strains(law);
    return unit_strains.transpose() * law.tangent_at_rest * unit_strains;
  }

  SectionProperties
  compute_properties(const SectionLaws &laws, const dealii::Point<2> &origin_as_drawn)
  {
    const SectionMesh &mesh = *laws.strains.mesh;
    SectionProperties result{};
    const dealii::Point<2> centroid(laws.mode_products(0, 1) / laws.mode_products(0, 0),
                                    laws.mode_products(0, 2) / laws.mode_products(0, 0));
    result.centroid = origin_as_drawn + centroid;

    double shear_rigidity = 0;
    for (const SectionMesh::Cell &cell : mesh.cells)
    {
      result.area += cell.area();
      shear_rigidity += cell.region->shear_modulus * cell.area();
      for (const SectionMesh::Sample &point : cell.points)
      {
        const dealii::Tensor<1, 2> r = point.position - centroid;

        result.second_moments[0] += point.area * r[0] * r[0];
        result.second_moments[1] += point.area * r[1] * r[1];
        result.second_moments[2] += point.area * r[0] * r[1];
      }
    }
    const double shear_modulus = result.shear_modulus = shear_rigidity / result.area;
    result.axial_modulus = laws.mode_products(0, 0) / result.area;
    find_principal_axes(laws.mode_products, result);

    const SectionLaw &law = laws.at({});
    const MatrixXd unit_strains = classical_strains(law);
    MatrixXd stiffness = classical_stiffness(law);
    if (!laws.strains.enhancement)
    {
      // The stress is uniaxial under stretch and bending, as free in-plane strains would make it.
      const Eigen::Matrix3d axial{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}};
      stiffness.block<3, 3>(2, 2) = axial * laws.mode_products * axial.transpose();
    }
    for (Index i = 0; i < 6; ++i)
      for (Index j = 0; j < 6; ++j)
        result.stiffness[i][j] = (stiffness(i, j) + stiffness(j, i)) / 2;

    // A force through the shear centre causes no twist.
    const MatrixXd C = inverse_of_definite(stiffness);
    result.shear_center = origin_as_drawn + dealii::Point<2>(-C(5, 1) / C(5, 5), C(5, 0) / C(5, 5));
    result.torsion_constant = 1 / (shear_modulus * C(5, 5));
    for (Index d = 0; d < 2; ++d)
      result.shear_areas[d] = 1 / (shear_modulus * (C(d, d) - C(d, 5) * C(d, 5) / C(5, 5)));

    const VectorXd warping = laws.strains
                               .nodal_displacements(law.linear_parameters(
                                 law.elastic_strains(unit_strains * C.col(5) / C(5, 5))))
                               .row(2);
    result.warping_function.assign(warping.begin(), warping.end());
    result.warping_constant = weighted_integral_of_square(mesh, warping) / result.axial_modulus;
    return result;
  }
} // namespace Tenon::internal
