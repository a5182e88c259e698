#include "body/brick/brick.h"
#include "support/differentiation.h"
#include "support/models.h"

#include <deal.II/base/quadrature_lib.h>

namespace Tenon::Testing
{
  namespace
  {
    MemberGeometry
    curved_geometry(const Overrides &overrides)
    {
      return {
        Axis({.start = {}, .end = vec(1, 0.5, 0.3), .through = vec(0.6, 0.1, 0.2), .twist = 0.7}),
        section_of(angle_keys(0.2), overrides), 2, 3};
    }

    /// The force and the tangent of one cell, with converged iteration variables.
    std::pair<Eigen::VectorXd, Eigen::MatrixXd>
    assemble(const Body &body, const unsigned int cell, const std::vector<double> &u)
    {
      std::vector<double> variables(body.n_cell_variables(cell));
      body.predict_variables(cell, u, std::vector<double>(u.size()), variables);
      Body::CopyData copy{dealii::FullMatrix<double>(u.size()), dealii::Vector<double>(u.size())};
      std::any scratch;
      body.assemble_cell(cell, u, variables, scratch, copy);
      return {internal::as_vector(copy.internal_force),
              internal::RowMajorMatrix::Map(&copy.tangent(0, 0), internal::length_of(u),
                                            internal::length_of(u))};
    }
  } // namespace

  TEST(Brick, ForceAndTangentAgreeWithAutomaticDifferentiation)
  {
    // One straight cell, linear across and quadratic along x, whose directions are y, z and x.
    const auto section =
      section_of("set Shape = patches\n set Degree = 1\n set Elements = 1\n subsection Patch p\n "
                 "set Control points = 0,0; 1,0.1; 0.2,0.8; 1.3,1\nend",
                 {"Material m/Model=neo-Hooke"});
    const internal::Brick brick({Axis({.start = {}, .end = vec(2, 0, 0)}), section, 2, 1},
                                MPI_COMM_SELF);
    const std::vector<double> values = Random(30).numbers(36, 0.1);
    const std::vector<Dual> u = independent_variables(values);

    Dual energy = 0;
    const dealii::QGauss<1> gauss(3);
    for (unsigned int k = 0; k < gauss.size(); ++k)
      for (const SectionMesh::Sample &point : section->mesh->cells[0].points)
      {
        const SplineBasis::Values along = SplineBasis::uniform(2, 1).evaluate(0, gauss.point(k)[0]);
        std::array<DualVector, 3> F = {DualVector(vec(0, 1, 0)), DualVector(vec(0, 0, 1)),
                                       DualVector(vec(1, 0, 0))};
        for (std::size_t node = 0; node < 12; ++node)
        {
          const Vector3 gradient = vec(along.values[node / 4] * point.gradients[node % 4][0],
                                       along.values[node / 4] * point.gradients[node % 4][1],
                                       along.derivatives[node / 4] / 2 * point.values[node % 4]);
          for (unsigned int a = 0; a < 3; ++a)
            F[a] = F[a].plus(gradient[a], DualVector(u, 3 * node));
        }
        const Dual log_J = log(F[0].dot(F[1].cross(F[2])));
        energy += 2 * gauss.weight(k) * point.area *
                  (200 * (F[0].dot(F[0]) + F[1].dot(F[1]) + F[2].dot(F[2])) - 400 * log_J +
                   200 * log_J * log_J);
      }

    const auto [force, tangent] = assemble(brick, 0, values);
    EXPECT_LT(relative_error(force, gradient_of(energy)), 1e-12);
    EXPECT_LT(relative_error(tangent, hessian_of(energy)), 1e-12);
  }

  TEST(Brick, TangentOfACurvedMemberIsTheDerivativeOfTheForce)
  {
    const internal::Brick brick(curved_geometry({"Section s/Degree=3"}), MPI_COMM_SELF);
    Random random(31);
    for (unsigned int cell = 0; cell < brick.n_cells(); cell += 4)
    {
      std::vector<double> ahead = random.numbers(brick.cell_dofs(cell).size(), 0.005);
      std::vector<double> behind = ahead;
      const std::vector<double> direction = random.numbers(ahead.size(), 1e-7);
      const Eigen::VectorXd predicted =
        assemble(brick, cell, ahead).second * internal::as_vector(direction);
      std::ranges::transform(ahead, direction, ahead.begin(), std::plus());
      std::ranges::transform(behind, direction, behind.begin(), std::minus());
      EXPECT_LT(relative_error(
                  predicted,
                  (assemble(brick, cell, ahead).first - assemble(brick, cell, behind).first) / 2),
                1e-8);
    }
  }

  TEST(Brick, PassesThePatchTestOnADistortedMesh)
  {
    const auto section =
      section_of("set Shape = Z\n set Width = 1\n set Height = 1.2\n set Thickness = 0.3\n set "
                 "Degree = 2\n set Elements = 3\n set Spacing = graded");
    const internal::Brick brick({Axis({.start = {}, .end = vec(2, 0, 0)}), section, 3, 3},
                                MPI_COMM_SELF);
    const Eigen::Matrix3d H{{0.1, 0.3, -0.2}, {0.05, -0.1, 0.2}, {-0.3, 0.1, 0.15}};
    const std::vector<dealii::Point<2>> &nodes = section->mesh->node_positions;
    const std::vector<double> u = brick.interpolate(
      [&](const double s)
      {
        return Eigen::Matrix3Xd(
          H * Eigen::Matrix3Xd::NullaryExpr(3, internal::length_of(nodes),
                                            [&](Eigen::Index d, Eigen::Index i)
                                            { return d == 0 ? s : nodes[i][d - 1]; }));
      });

    const Eigen::Matrix3d E = (H + H.transpose() + H.transpose() * H) / 2;
    for (const BodyPatch &patch : brick.build_patches([&](const DofIndex dof) { return u[dof]; }))
      for (const MaterialPoint &point : patch.points)
        for (const auto &[i, j] : internal::Voigt::indices)
          ASSERT_NEAR(point.green_strain[i][j], E((i + 1) % 3, (j + 1) % 3), 1e-12);

    // The middle node of the first patch, in an inner layer, feels no force.
    Eigen::VectorXd force = Eigen::VectorXd::Zero(brick.n_dofs());
    for (unsigned int cell = 0; cell < brick.n_cells(); ++cell)
    {
      std::vector<double> own;
      std::ranges::transform(brick.cell_dofs(cell), std::back_inserter(own),
                             [&](const DofIndex dof) { return u[dof]; });
      force(brick.cell_dofs(cell)) += assemble(brick, cell, own).first;
    }
    for (const unsigned int point : {6, 7, 12, 18})
      EXPECT_LT(
        force
          .segment<3>(3 * (2 * internal::length_of(nodes) + section->mesh->patch_nodes[0][point]))
          .norm(),
        1e-14 * force.norm());
  }
} // namespace Tenon::Testing
