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
      const Index tangent = strains.derivative(0);
      MatrixXd e = MatrixXd::Zero(strains.size(), 6);
      e(strains.between(d_1, tangent), 0) = 1;
      e(strains.between(d_2, tangent), 1) = 1;
      e(strains.between(tangent, tangent), 2) = 1;
      e(strains.between(tangent, strains.derivative(2)), 3) = 1;
      e(strains.between(tangent, strains.derivative(1)), 4) = -1;
      e(strains.between(d_2, strains.derivative(1)), 5) = 1;
      e(strains.between(d_1, strains.derivative(2)), 5) = -1;

      const std::vector<Index> in_plane = {strains.between(d_1, d_1), strains.between(d_1, d_2),
                                           strains.between(d_2, d_2)};
      const MatrixXd &D = law.tangent_at_rest;
      const MatrixXd contraction = solve_dense(D(in_plane, in_plane), D(in_plane, Eigen::all) * e);
      e(in_plane, Eigen::all) = -contraction;
      return e;
    }

    double
    integral_of_square(const SectionMesh &mesh, const VectorXd &nodal_values)
    {
      double integral = 0;
      for (const SectionMesh::Cell &cell : mesh.cells)
        for (const SectionMesh::Sample &point : cell.points)
          integral +=
            point.area * std::pow(nodal_values(cell.nodes).dot(as_vector(point.values)), 2);
      return integral;
    }
  } // namespace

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
      shear_rigidity += cell.material->transverse_shear_modulus() * cell.area();
      for (const SectionMesh::Sample &point : cell.points)
      {
        const dealii::Tensor<1, 2> r = point.position - centroid;

        result.second_moments[0] += point.area * r[0] * r[0];
        result.second_moments[1] += point.area * r[1] * r[1];
        result.second_moments[2] += point.area * r[0] * r[1];
      }
    }
    const double shear_modulus = shear_rigidity / result.area;

    const SectionLaw &law = laws.at({});
    const MatrixXd unit_strains = classical_strains(law);
    const MatrixXd stiffness = unit_strains.transpose() * law.tangent_at_rest * unit_strains;
    for (Index i = 0; i < 6; ++i)
      for (Index j = 0; j < 6; ++j)
        result.stiffness[i][j] = (stiffness(i, j) + stiffness(j, i)) / 2;

    // A force through the shear centre causes no twist.
    const MatrixXd C = inverse_of(stiffness);
    result.shear_center = origin_as_drawn + dealii::Point<2>(-C(5, 1) / C(5, 5), C(5, 0) / C(5, 5));
    result.torsion_constant = 1 / (shear_modulus * C(5, 5));
    for (Index d = 0; d < 2; ++d)
      result.shear_areas[d] = 1 / (shear_modulus * (C(d, d) - C(d, 5) * C(d, 5) / C(5, 5)));

    // The warping under a pure torque, taken where the material is still linear.
    const double twist = 1e-8 / std::sqrt(result.area);
    result.warping_constant = integral_of_square(
      mesh, laws.strains.nodal_warping(
              law.enhanced_parameters(unit_strains * C.col(5) * (twist / C(5, 5))) / twist));
    return result;
  }
} // namespace Tenon::internal
