#include "section/law/given_law.h"
#include "section/law/scalar_problems.h"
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

    void
    find_principal_axes(const Eigen::Matrix2d &about_centroid, SectionProperties &result)
    {
      const double mean = about_centroid.trace() / 2;
      // If the principal moments are equal, round-off must not choose the angle.
      const auto beyond_round_off = [&](const double x)
      { return std::abs(x) < 1e-9 * mean ? 0 : x; };
      const double x = beyond_round_off(about_centroid(1, 1) - mean);
      const double y = beyond_round_off(-about_centroid(0, 1));
      result.principal_moments = {mean + std::hypot(x, y), mean - std::hypot(x, y)};
      result.principal_angle = std::atan2(y, x) / 2;
    }

    /// The constants that need no solution. The centroid is measured from the axis.
    SectionProperties
    integrate_shape(const std::vector<PatchGrid> &grids)
    {
      SectionProperties result{};
      Vector3 first_moments;
      for (const PatchGrid &grid : grids)
        first_moments += grid.region->axial_modulus *
                         Vector3({grid.area.sum(), (grid.area * grid.position[0]).sum(),
                                  (grid.area * grid.position[1]).sum()});
      result.centroid = dealii::Point<2>(first_moments[1], first_moments[2]) / first_moments[0];

      Matrix3 plain;
      Matrix3 weighted;
      double shear_rigidity = 0;
      for (const PatchGrid &grid : grids)
      {
        const Matrix3 moments = grid.moments_about(result.centroid);
        plain += moments;
        weighted += grid.region->axial_modulus * moments;
        shear_rigidity += grid.region->shear_modulus * moments[0][0];
      }
      result.area = plain[0][0];
      result.second_moments = {plain[1][1], plain[2][2], plain[1][2]};
      result.shear_modulus = shear_rigidity / result.area;
      result.axial_modulus = weighted[0][0] / result.area;
      find_principal_axes(to_eigen(weighted).bottomRightCorner<2, 2>() / result.axial_modulus,
                          result);
      return result;
    }

    /// The stiffness against stretch and bending under uniaxial stress, from the integrals of the
    /// axial modulus times pi_a pi_b.
    Eigen::Matrix3d
    uniaxial_stiffness(const Eigen::Matrix3d &products)
    {
      const Eigen::Matrix3d axial{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}};
      return axial * products * axial.transpose();
    }

    /// Set the stiffness and what follows from it, move the points to the coordinates as drawn, and
    /// return the compliance C.
    MatrixXd
    take_stiffness(const MatrixXd &stiffness,
                   const dealii::Point<2> &origin_as_drawn,
                   SectionProperties &result)
    {
      for (Index i = 0; i < 6; ++i)
        for (Index j = 0; j < 6; ++j)
          result.stiffness[i][j] = (stiffness(i, j) + stiffness(j, i)) / 2;

      // A force through the shear centre causes no twist, a pure torque gives G J = 1 / C_55, and
      // the shear areas are those for forces through the shear centre.
      MatrixXd C = inverse_of_definite(stiffness);
      result.centroid += origin_as_drawn;
      result.shear_center =
        origin_as_drawn + dealii::Point<2>(-C(5, 1) / C(5, 5), C(5, 0) / C(5, 5));
      result.torsion_constant = 1 / (result.shear_modulus * C(5, 5));
      for (Index d = 0; d < 2; ++d)
        result.shear_areas[d] =
          1 / (result.shear_modulus * (C(d, d) - C(d, 5) * C(d, 5) / C(5, 5)));
      return C;
    }

    void
    take_warping(const std::vector<PatchGrid> &grids,
                 const VectorXd &warping,
                 SectionProperties &result)
    {
      result.warping_function.assign(warping.begin(), warping.end());
      for (const PatchGrid &grid : grids)
        result.warping_constant += grid.region->axial_modulus / result.axial_modulus *
                                   (grid.area * grid.values(warping).square()).sum();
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
    const std::vector<PatchGrid> grids = grids_of(*laws.strains.mesh);
    SectionProperties result = integrate_shape(grids);
    const SectionLaw &law = laws.at({});
    MatrixXd stiffness = classical_stiffness(law);

    // Without in-plane fields the section cannot contract freely. With them, the stress under
    // stretch and bending would be uniaxial, so that block is set from the axial modulus.
    if (!laws.strains.enhancement)
      stiffness.block<3, 3>(2, 2) = uniaxial_stiffness(laws.mode_products);
    const MatrixXd C = take_stiffness(stiffness, origin_as_drawn, result);

    // The warping function is the axial displacement under the torque that causes a unit rate of
    // twist.
    const VectorXd twisted = law.elastic_strains(classical_strains(law) * C.col(5) / C(5, 5));
    take_warping(grids, laws.strains.nodal_displacements(law.linear_parameters(twisted)).row(2),
                 result);
    return result;
  }

  SectionProperties
  isotropic_properties(const SectionMesh &mesh, const dealii::Point<2> &origin_as_drawn)
  {
    // With r measured from the centroid, the shear is grad u + kappa (-r_2, r_1). The shear strains
    // s of the beam are the slopes of the plane that fits u best, s = W^T u. So u is kappa times
    // the torsion function, which has the slopes t, plus X F^-1 (s - kappa t). Here X solves
    // Laplace's equation under the loads W, and F = W^T X.
    const std::vector<PatchGrid> grids = grids_of(mesh);
    SectionProperties result = integrate_shape(grids);
    const Eigen::Vector2d c(result.centroid[0], result.centroid[1]);
    const auto [I_11, I_22, I_12] = result.second_moments;
    const Eigen::Matrix2d I{{I_11, I_12}, {I_12, I_22}};
    MatrixXd loads = MatrixXd::Zero(length_of(mesh.node_positions), 3);
    for (const PatchGrid &grid : grids)
    {
      PatchGrid::VectorField r = {grid.position[1] - c[1], grid.position[0] - c[0]};
      grid.integrate(r[1], loads.col(0));
      grid.integrate(r[0], loads.col(1));
      r[1] = -r[1];
      grid.integrate(r, loads.col(2));
    }
    loads.leftCols<2>() *= I.inverse();
    const MatrixXd solved = solve_laplace(mesh, grids, loads);
    const Eigen::Matrix3d work = loads.transpose().lazyProduct(solved);
    const Eigen::Vector2d t = work.col(2).head<2>();

    const Eigen::Matrix<double, 2, 3> slips{{1, 0, -c[1] - t[0]}, {0, 1, c[0] - t[1]}};
    Eigen::Matrix3d in_shear = slips.transpose() * work.topLeftCorner<2, 2>().inverse() * slips;
    in_shear(2, 2) += I.trace() - work(2, 2);
    const Eigen::Vector3d mean(1, c[0], c[1]);
    Eigen::Matrix3d moments = result.area * mean * mean.transpose();
    moments.bottomRightCorner<2, 2>() += I;
    MatrixXd stiffness = MatrixXd::Zero(6, 6);
    constexpr std::array<Index, 3> sheared = {0, 1, 5};
    stiffness(sheared, sheared) = result.shear_modulus * in_shear;
    stiffness.block<3, 3>(2, 2) = uniaxial_stiffness(result.axial_modulus * moments);
    take_stiffness(stiffness, origin_as_drawn, result);

    VectorXd warping = solved.col(2);
    for (Index node = 0; node < warping.size(); ++node)
      for (const unsigned int d : {0, 1})
        warping[node] -= t[d] * (mesh.node_positions[node][d] - c[d]);
    double integral = 0;
    for (const PatchGrid &grid : grids)
      integral += (grid.area * grid.values(warping)).sum();
    take_warping(grids, warping.array() - integral / result.area, result);
    return result;
  }

  SectionProperties
  given_properties(const SectionMesh &stand_in,
                   const dealii::Point<2> &origin_as_drawn,
                   const GivenLaw &law,
                   const std::array<double, 2> &moduli)
  {
    SectionProperties result = isotropic_properties(stand_in, origin_as_drawn);
    if (law.has_constants)
    {
      const double ratio = result.axial_modulus / moduli[0];
      result.area *= ratio;
      for (double &moment : result.second_moments)
        moment *= ratio;
      for (double &moment : result.principal_moments)
        moment *= ratio;
      result.axial_modulus = moduli[0];
      result.shear_modulus = moduli[1];
    }
    result.centroid -= origin_as_drawn;
    take_stiffness(law.stiffness, origin_as_drawn, result);
    result.warping_constant = law.warping_stiffness / result.axial_modulus;
    return result;
  }
} // namespace Tenon::internal
