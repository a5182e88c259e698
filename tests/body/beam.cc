#include "body/beam/beam.h"
#include "support/differentiation.h"
#include "support/models.h"

#include <deal.II/base/quadrature_lib.h>

namespace Tenon::Testing
{
  using Eigen::Index;
  using Eigen::MatrixXd;
  using Eigen::VectorXd;

  namespace
  {
    /// A skew, curved and pretwisted beam of two quadratic elements, off its section's centroid.
    struct CurvedBeam
    {
      CurvedBeam(const Formulation formulation,
                 const bool with_extra_mode,
                 const Overrides &overrides = {})
        : geometry{Axis({.start = vec(0.1, 0, 0),
                         .end = vec(1, 0.5, 0.3),
                         .through = vec(0.6, 0.1, 0.2),
                         .twist = 0.7}),
                   section_of(angle_keys(0.2), overrides), 2, 2, formulation}
        , laws(with_extra_mode ? std::make_shared<internal::SectionLaws>(internal::SectionStrains(
                                   geometry.section->mesh,
                                   Enhancement::strains,
                                   internal::as_vector(Random(7).numbers(
                                     geometry.section->mesh->node_positions.size(), 0.1)))) :
                                 internal::laws_of(*geometry.section))
        , beam(geometry, laws)
        , n_modes(with_extra_mode ? 4 : 3)
        , at_rest(4 * 3 * n_modes)
      {
        std::vector<double> columns(9 * 4);
        for (std::size_t i = 0; i < 4; ++i)
        {
          const double s = basis.greville_points()[i] * geometry.axis.length();
          const std::array<Vector3, 3> y = {geometry.axis.position(s), geometry.axis.frame(s)[0],
                                            geometry.axis.frame(s)[1]};
          for (unsigned int c = 0; c < 9; ++c)
            columns[4UL * c + i] = y[c / 3][c % 3];
        }
        basis.interpolate(columns);
        for (std::size_t k = 0; k < columns.size(); ++k)
          at_rest[k % 4 * 3 * n_modes + k / 4] = columns[k];
      }

      /// The force and the tangent of the whole beam, with converged iteration variables.
      std::pair<VectorXd, MatrixXd>
      assemble(const std::vector<double> &u) const
      {
        VectorXd force = VectorXd::Zero(beam.n_dofs());
        MatrixXd tangent = MatrixXd::Zero(beam.n_dofs(), beam.n_dofs());
        for (unsigned int cell = 0; cell < beam.n_cells(); ++cell)
        {
          const std::vector<DofIndex> dofs = beam.cell_dofs(cell);
          const auto n = static_cast<unsigned int>(dofs.size());
          const std::span<const double> own(&u[dofs[0]], n);
          std::vector<double> variables(beam.n_cell_variables(cell));
          beam.predict_variables(cell, own, std::vector<double>(n), variables);
          Body::CopyData copy{dealii::FullMatrix<double>(n), dealii::Vector<double>(n)};
          std::any scratch;
          for (int pass = 0; pass < 2; ++pass)
            beam.assemble_cell(cell, own, variables, scratch, copy);
          force.segment(dofs[0], n) += internal::as_vector(copy.internal_force);
          tangent.block(dofs[0], dofs[0], n, n) +=
            MatrixXd::Map(&copy.tangent(0, 0), n, n).transpose();
        }
        return {force, tangent};
      }

      /// The strains at a point, from their definition.
      std::vector<Dual>
      strains_at(const double xi, const std::vector<Dual> &u) const
      {
        const SplineBasis::Values shape = basis.evaluate(basis.element_at(xi), xi);
        const std::vector<Dual> X(at_rest.begin(), at_rest.end());
        std::vector<DualVector> V(2 * n_modes - 1);
        std::vector<DualVector> v(V.size());
        for (std::size_t i = 0; i < V.size(); ++i)
          for (std::size_t k = 0; k < 3; ++k)
          {
            const bool director = i + 1 < n_modes;
            const double weight =
              director ? shape.values[k] : shape.derivatives[k] / geometry.axis.length();
            const std::size_t first =
              3 * ((shape.first_function + k) * n_modes + (director ? i + 1 : i + 1 - n_modes));
            V[i] = V[i].plus(weight, DualVector(X, first));
            v[i] = v[i].plus(weight, DualVector(X, first)).plus(weight, DualVector(u, first));
          }

        std::vector<Dual> e;
        for (std::size_t i = 0; i < V.size(); ++i)
          for (std::size_t j = i; j < V.size(); ++j)
            e.emplace_back((v[i].dot(v[j]) - V[i].dot(V[j])) / (i == j ? 2. : 1.));
        return e;
      }

      Dual
      energy(const std::vector<Dual> &u) const
      {
        const dealii::QIterated<1> gauss(dealii::QGauss<1>(3), 2);
        const VectorXd weights = internal::as_vector(gauss.get_weights());
        std::vector<std::vector<Dual>> e;
        for (const auto &point : gauss.get_points())
          e.push_back(strains_at(point[0], u));

        std::array<MatrixXd, 2> projections = {MatrixXd::Identity(6, 6), MatrixXd::Identity(6, 6)};
        for (unsigned int drop = 0; drop < 2 && geometry.formulation == Formulation::locking_free;
             ++drop)
        {
          const SplineBasis lower = SplineBasis::uniform(2 - drop, 2);
          MatrixXd N = MatrixXd::Zero(6, lower.n_functions());
          for (unsigned int q = 0; q < 6; ++q)
            N.row(q).segment(q / 3, 3 - drop) =
              internal::as_vector(lower.evaluate(q / 3, gauss.point(q)[0]).values);
          projections[drop] = N * internal::solve_dense(N.transpose() * weights.asDiagonal() * N,
                                                        N.transpose() * weights.asDiagonal());
        }

        Dual sum = 0;
        for (unsigned int q = 0; q < 6; ++q)
        {
          const MatrixXd &D =
            laws->at(geometry.axis.curvature(gauss.point(q)[0] * geometry.axis.length()))
              .tangent_at_rest;
          std::vector<Dual> projected(D.rows(), Dual(0.));
          for (Index k = 0; k < D.rows(); ++k)
            for (unsigned int r = 0; r < 6; ++r)
              projected[k] += projections[laws->strains.beam_strains.pairs[k][1] + 1 <
                                              static_cast<Index>(n_modes) ?
                                            0 :
                                            1](q, r) *
                              e[r][k];
          for (Index k = 0; k < D.rows(); ++k)
          {
            Dual resultant = 0;
            for (Index l = 0; l < D.rows(); ++l)
              resultant += D(k, l) * projected[l];
            sum += weights[q] * geometry.axis.length() / 2 * projected[k] * resultant;
          }
        }
        return sum;
      }

      SplineBasis basis = SplineBasis::uniform(2, 2);
      MemberGeometry geometry;
      std::shared_ptr<const internal::SectionLaws> laws;
      internal::Beam beam;
      std::size_t n_modes;
      std::vector<double> at_rest;
    };
  } // namespace

  TEST(Beam, ForceAndTangentAgreeWithAutomaticDifferentiation)
  {
    for (const Formulation formulation : {Formulation::locking_free, Formulation::displacement})
      for (const bool with_extra_mode : {false, true})
      {
        const CurvedBeam curved(formulation, with_extra_mode);
        const std::vector<double> u = Random(8).numbers(curved.beam.n_dofs(), 0.2);
        const Dual energy = curved.energy(independent_variables(u));
        const auto [force, tangent] = curved.assemble(u);
        EXPECT_LT(relative_error(force, gradient_of(energy)), 1e-11);
        EXPECT_LT(relative_error(tangent, hessian_of(energy)), 1e-11);
      }
  }

  TEST(Beam, NeoHookeTangentIsTheDerivativeOfTheForce)
  {
    const CurvedBeam curved(Formulation::locking_free, false, {"Material m/Model=neo-Hooke"});
    const std::vector<double> u = Random(9).numbers(curved.beam.n_dofs(), 0.02);
    const std::vector<double> direction = Random(10).numbers(u.size(), 1e-6);
    std::vector<double> ahead = u;
    std::vector<double> behind = u;
    std::ranges::transform(u, direction, ahead.begin(), std::plus());
    std::ranges::transform(u, direction, behind.begin(), std::minus());
    EXPECT_LT(relative_error(curved.assemble(u).second * internal::as_vector(direction),
                             (curved.assemble(ahead).first - curved.assemble(behind).first) / 2),
              1e-7);
  }

  TEST(Beam, ARigidMotionCausesNoForce)
  {
    const CurvedBeam curved(Formulation::locking_free, true);
    const Rotation rotation(vec(1, -2, 0.5));
    std::vector<double> u(curved.at_rest.size());
    for (std::size_t i = 0; i < u.size(); i += 3)
    {
      const Vector3 shift = i / 3 % curved.n_modes == 0 ? vec(3, 1, 2) : Vector3();
      const Vector3 change =
        shift +
        rotation.change_of(vec(curved.at_rest[i], curved.at_rest[i + 1], curved.at_rest[i + 2]));
      std::copy_n(change.begin_raw(), 3, &u[i]);
    }
    const auto [force, tangent] = curved.assemble(u);
    EXPECT_LT(force.norm(), 1e-14 * tangent.norm());
  }

  TEST(Axis, ArcsAreTrimmedAndTwistedAsDocumented)
  {
    const Axis axis({.start = vec(2, 0, 0),
                     .end = vec(0, -2, 0),
                     .through = vec(0, 2, 0),
                     .start_trim = pi,
                     .end_trim = pi,
                     .twist = pi / 2});
    EXPECT_NEAR(axis.length(), pi, 1e-14);
    EXPECT_THAT(axis.position(0), Near(vec(0, 2, 0), 1e-14));
    EXPECT_THAT(axis.position(pi), Near(vec(-2, 0, 0), 1e-14));
    EXPECT_THAT(axis.frame(0)[0], Near(vec(0, -1, 0), 1e-14));
    EXPECT_THAT(axis.frame(0)[1], Near(vec(0, 0, 1), 1e-14));
    EXPECT_THAT(axis.frame(pi)[0], Near(vec(0, 0, 1), 1e-14));
    EXPECT_THAT(axis.curvature(0), Near(vec(0, 0.5, 0.5), 1e-14));
    EXPECT_THAT(axis.curvature(pi), Near(vec(0.5, 0, 0.5), 1e-14));
  }
} // namespace Tenon::Testing
