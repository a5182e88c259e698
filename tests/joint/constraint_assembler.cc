#include <tenon/base/parameter_set.h>
#include <tenon/joint/constraint_assembler.h>
#include <tenon/joint/link.h>

#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    /// A link with an arm, a sprung hinge and a slider, on a body whose vectors are sums of nodes.
    std::shared_ptr<const Constraint>
    link_with_own_unknowns(DofIndex &n_body_dofs)
    {
      const MemberGeometry geometry{Axis({.start = {}, .end = vec(1, 0.2, 0.3)}),
                                    section_of(angle_keys(0.4)), 1, 1};
      const auto body = make_plugin<BodyType>("brick")->create(geometry, MPI_COMM_SELF);
      n_body_dofs = body->n_dofs();
      return make_plugin<LinkType>("partial", {{"Release", "u3, r1"}, {"Stiffness", "r1: 3"}})
        ->create({0, vec(0.1, -0.2, 0.3), geometry.axis.frame(0), body->section_weights(0)});
    }
  } // namespace

  TEST(ConstraintAssembler, ItsMatricesAreTheDerivativesInTheUsersNumbering)
  {
    // The link's own unknowns come first, then the joint's, then the body's. Three rows lie before.
    DofIndex n = 0;
    const auto constraint = link_with_own_unknowns(n);
    const DofIndex n_own = constraint->layout().own_unknowns.size();
    const DofIndex n_rows = 3 + constraint->layout().n_equations;
    n += n_own + 6;
    ConstraintAssembler link(constraint, {3, {n_own}, n_own + 6, 0});

    Random random(1);
    const auto moved = [](ConstraintAssembler from, const std::vector<double> &dx,
                          const double size, const std::vector<double> &df)
    {
      from.advance([&](const DofIndex dof) { return size * dx.at(dof); },
                   [&](const DofIndex row) { return df.at(row); });
      return from;
    };
    link = moved(link, random.numbers(n), 0.2, random.numbers(n_rows));

    // Along a direction v, c changes by G v, and the force's work on v by v . K v.
    const std::vector<double> v = random.numbers(n);
    const double h = 1e-5;
    std::vector<double> rates(n_rows);
    double curvature = 0;
    for (const double sign : {-1., 1.})
    {
      const auto terms = moved(link, v, sign * h, std::vector<double>(n_rows)).assemble();
      for (const auto &[row, value] : terms.values)
        rates.at(row) += sign * value / (2 * h);
      for (const auto &[dof, value] : terms.internal_force)
        curvature += sign * value * v.at(dof) / (2 * h);
    }
    EXPECT_GT(std::abs(rates.back()), 1e-3);
    EXPECT_GT(std::abs(curvature), 1e-3);

    const auto terms = link.assemble();
    for (const auto &[row, column, value] : terms.jacobian)
      rates.at(row) -= value * v.at(column);
    for (const auto &[row, column, value] : terms.tangent)
      curvature -= v.at(row) * value * v.at(column);
    EXPECT_THAT(rates, testing::Each(testing::DoubleNear(0, 1e-7)));
    EXPECT_NEAR(curvature, 0, 1e-7);
  }

  TEST(ConstraintAssembler, RefusesANumberingThatDoesNotFit)
  {
    DofIndex n = 0;
    const auto constraint = link_with_own_unknowns(n);
    const auto refusal = [&](const ConstraintAssembler::Numbering &numbering) {
      return message_of<InputError>([&] { ConstraintAssembler(constraint, numbering).assemble(); });
    };
    EXPECT_THAT(refusal({}), HasSubstr("first_joint_dofs"));
    EXPECT_THAT(refusal({0, {n}}), HasSubstr("first_own_dof"));
  }
} // namespace Tenon::Testing
