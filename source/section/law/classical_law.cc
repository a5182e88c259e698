#include "section/law/classical_law.h"

namespace Tenon::internal
{
  namespace
  {
    using Eigen::Matrix3Xd;
    using Eigen::Vector3d;

    /// The change of the strains, to first order, under a change of the vectors V. Both matrices
    /// have a column per vector.
    VectorXd
    strains_under(const BeamStrains &strains, const Matrix3Xd &at_rest, const Matrix3Xd &change)
    {
      const MatrixXd products = at_rest.transpose() * change;
      VectorXd e(strains.size());
      for (Index k = 0; k < e.size(); ++k)
      {
        const auto [i, j] = strains.pairs[k];
        e[k] = i == j ? products(i, i) : products(i, j) + products(j, i);
      }
      return e;
    }

    /// Relates the components of A to the beam strains. They are the strains between one of the
    /// first two directors and any director.
    struct InPlaneStrains
    {
      InPlaneStrains(const BeamStrains &strains,
                     const VectorXd &centroid,
                     const Vector3d &curvature)
      {
        const Index n_directors = strains.n_modes - 1;
        Matrix3Xd at_rest = Matrix3Xd::Zero(3, strains.n_vectors());
        at_rest(2, strains.derivative(0)) = 1;
        for (const Index a : {1, 2})
        {
          at_rest.col(BeamStrains::director(a)) = Vector3d::Unit(a - 1);
          at_rest.col(strains.derivative(a)) = curvature.cross(Vector3d::Unit(a - 1));
        }
        const auto strains_for = [&](const Matrix3Xd &directors, const Matrix3Xd &derivatives)
        {
          // The centroid stays in place, since that is the point which links hold.
          Matrix3Xd change(3, strains.n_vectors());
          change << directors, -derivatives * centroid, derivatives;
          return strains_under(strains, at_rest, change);
        };

        for (MatrixXd *table : {&uniform, &growing, &values, &rates})
          table->setZero(strains.size(), 2 * n_directors - 1);
        for (Index a = 0, k = 0; a < 2; ++a)
          for (Index b = a; b < n_directors; ++b, ++k)
          {
            Matrix3Xd &motion = motions.emplace_back(Matrix3Xd::Zero(3, n_directors));
            motion(a, b) = a != b && b < 2 ? 0.5 : 1;
            if (b < 2)
              motion(b, a) = motion(a, b);
            uniform.col(k) = strains_for(motion, -motion.colwise().cross(curvature));
            growing.col(k) = strains_for(0 * motion, motion);
            values(strains.between(a, b), k) = 1;
            rates(strains.between(a, strains.derivative(b + 1)), k) = 1;
            rates(strains.between(b, strains.derivative(a + 1)), k) = 1;
          }
      }

      /// The change of the directors for a unit of each component.
      std::vector<Matrix3Xd> motions;

      /// The beam strains under a unit of each component, and of its derivative.
      MatrixXd uniform;
      MatrixXd growing;

      /// Their transposes take the components and their derivatives from the beam strains.
      MatrixXd values;
      MatrixXd rates;
    };
  } // namespace

  ClassicalLaw::ClassicalLaw(const BeamStrains &strains,
                             const MatrixXd &director_tangent,
                             const MatrixXd &mode_products,
                             const Vector3 &curvature)
  {
    const Index n_directors = strains.n_modes - 1;
    const double axial_rigidity = mode_products(0, 0);
    const VectorXd centroid = mode_products.col(0).tail(n_directors) / axial_rigidity;
    const MatrixXd moments = mode_products.bottomRightCorner(n_directors, n_directors) -
                             axial_rigidity * centroid * centroid.transpose();
    const InPlaneStrains in_plane(strains, centroid, to_eigen(curvature));

    // The right factor of the projection removes the strains that come with the derivative of A.
    // The left one replaces A by the contraction that leaves no stress conjugate to it.
    const MatrixXd identity = MatrixXd::Identity(strains.size(), strains.size());
    const MatrixXd stresses = in_plane.uniform.transpose() * director_tangent;
    projection =
      (identity - in_plane.uniform * inverse_of_definite(stresses * in_plane.uniform) * stresses) *
      (identity - in_plane.growing * in_plane.rates.transpose());

    rigid_share = (identity - in_plane.uniform * in_plane.values.transpose()) *
                  (identity - in_plane.growing * in_plane.rates.transpose());

    // A itself gets the axial rigidity. Without a stiffness of its derivative too, it would buckle
    // in short waves under compression. That stiffness is about the one of shear, and holds up to
    // the following compressive strain.
    const Index n = length_of(in_plane.motions);
    constexpr double largest_stable_strain = 0.4;
    MatrixXd of_values(n, n);
    MatrixXd of_rates(n, n);
    for (Index i = 0; i < n; ++i)
      for (Index j = 0; j < n; ++j)
      {
        const MatrixXd products = in_plane.motions[i].transpose() * in_plane.motions[j];
        of_values(i, j) = axial_rigidity * products.trace();
        of_rates(i, j) = largest_stable_strain * products.cwiseProduct(moments).sum();
      }
    material_stiffness = projection.transpose() * director_tangent * projection;
    rate_stiffness = in_plane.rates * of_rates * in_plane.rates.transpose();
    const MatrixXd sum = material_stiffness +
                         in_plane.values * of_values * in_plane.values.transpose() + rate_stiffness;
    tangent = (sum + sum.transpose()) / 2;
  }
} // namespace Tenon::internal
