#include <tenon/base/parameter_set.h>
#include <tenon/joint/link.h>

#include "joint/support.h"
#include "support/differentiation.h"
#include "support/helpers.h"

namespace Tenon::Testing
{
  using Eigen::MatrixXd;

  namespace
  {
    MatrixXd
    dense(const std::vector<Constraint::Linearization::Entry> &entries,
          const std::size_t rows,
          const std::size_t columns)
    {
      MatrixXd matrix =
        MatrixXd::Zero(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
      for (const auto &entry : entries)
        matrix(entry.row, entry.column) += entry.value;
      return matrix;
    }

    void
    expect_linearization_of(const std::vector<Dual> &equations,
                            const Constraint &constraint,
                            const Constraint::State &state)
    {
      const Constraint::Linearization actual = constraint.linearize(state);
      const std::size_t n = equations[0].size();
      const MatrixXd jacobian = dense(actual.jacobian, equations.size(), n);
      Dual lagrangian = 0;
      for (unsigned int i = 0; i < equations.size(); ++i)
      {
        EXPECT_NEAR(actual.values[i], equations[i].val().val(), 1e-12);
        EXPECT_LT(relative_error(jacobian.row(i).transpose(), gradient_of(equations[i])), 1e-12);
        lagrangian += state.multipliers[i] * equations[i];
      }
      EXPECT_LT(relative_error(dense(actual.hessian, n, n), hessian_of(lagrangian)), 1e-12);
    }

    /// A beam's section with its origin off the centroid and skew principal axes, and an offset.
    LinkGeometry
    skew_link()
    {
      LinkGeometry link{0, vec(0.3, -0.2, 0.5), {}, {}};
      for (unsigned int i = 0; i < 3; ++i)
        link.frame[i] = Rotation(vec(0.4, 1, -0.7))(dealii::Point<3>::unit_vector(i));
      link.section.moments = Matrix3({{2., 0.6, -0.4}, {0.6, 0.5, 0.1}, {-0.4, 0.1, 0.9}});
      for (unsigned int a = 0; a < 3; ++a)
        link.section.nodes.push_back({{3 * a, 3 * a + 1, 3 * a + 2},
                                      link.section.moments[a],
                                      dealii::Point<3>::unit_vector(a)});
      return link;
    }
  } // namespace

  TEST(PartialClamp, IsThePapersPhiAndPsiWithTheirDerivatives)
  {
    const LinkGeometry link = skew_link();
    const Matrix3 &I = link.section.moments;
    const auto clamp = make_plugin<LinkType>("partial", {{"Release", "u1, u3"}})->create(link);
    const Eigen::Vector2d centroid(I[0][1] / I[0][0], I[0][2] / I[0][0]);
    const Eigen::Matrix2d inertia = Eigen::Matrix2d{{I[1][1], I[1][2]}, {I[1][2], I[2][2]}} -
                                    I[0][0] * centroid * centroid.transpose();

    Random random(11);
    for (int trial = 0; trial < 5; ++trial)
    {
      std::vector<double> coordinates = random.numbers(17);
      std::fill_n(&coordinates[3], 3, 0);
      const auto vector_at = [&](const std::size_t i)
      { return vec(coordinates[i], coordinates[i + 1], coordinates[i + 2]); };
      const Rotation R(3 * random.vector());
      const Constraint::State state{0,
                                    {{vector_at(0), R}},
                                    {vector_at(6), vector_at(9), vector_at(12)},
                                    {coordinates[15], coordinates[16]},
                                    random.numbers(6)};

      // The beam's x = y_0 + zeta^a y_a and the rigid x_r, measured from the joint at rest.
      const std::vector<Dual> q = independent_variables(coordinates);
      std::array<DualVector, 3> t;
      DualVector rigid(q, 0);
      const std::array<Dual, 3> slides = {q[15], Dual(0.), q[16]};
      for (unsigned int i = 0; i < 3; ++i)
      {
        t[i] = DualVector(R(link.frame[i])).turned(DualVector(q, 3));
        rigid = rigid.plus(link.arm * link.frame[i] + slides[i], t[i]);
      }
      const std::array<DualVector, 3> gap = {
        DualVector(link.arm)
          .plus(1, DualVector(q, 6))
          .plus(-centroid[0], DualVector(q, 9))
          .plus(-centroid[1], DualVector(q, 12))
          .plus(-1, rigid),
        DualVector(link.frame[0]).plus(1, DualVector(q, 9)).plus(-1, t[0]),
        DualVector(link.frame[1]).plus(1, DualVector(q, 12)).plus(-1, t[1])};
      const auto integral = [&](const unsigned int a)
      { return DualVector().plus(I[a][0], gap[0]).plus(I[a][1], gap[1]).plus(I[a][2], gap[2]); };
      const DualVector phi = integral(0);
      const DualVector psi = t[0].cross(integral(1)).plus(1, t[1].cross(integral(2)));

      // The link's equations are phi / A, and psi about the centroid times the inverse inertia.
      const DualVector central =
        psi.plus(-centroid[0], t[0].cross(phi)).plus(-centroid[1], t[1].cross(phi));
      const Eigen::Matrix2d scaled = inertia / inertia.determinant();
      expect_linearization_of({phi.c[0] / I[0][0], phi.c[1] / I[0][0], phi.c[2] / I[0][0],
                               scaled(0, 0) * central.dot(t[0]) + scaled(0, 1) * central.dot(t[1]),
                               scaled(1, 0) * central.dot(t[0]) + scaled(1, 1) * central.dot(t[1]),
                               central.dot(t[2]) / inertia.trace()},
                              *clamp, state);
    }
  }

  TEST(PartialClamp, RecognizesASectionHalfATurnOff)
  {
    const LinkGeometry link = skew_link();
    const auto clamp = make_plugin<LinkType>("partial")->create(link);
    Constraint::State state{0, {{}}, std::vector<Vector3>(3), {}, std::vector<double>(6)};
    EXPECT_FALSE(clamp->is_spurious(state));
    for (unsigned int i = 0; i < 3; ++i)
    {
      state.joints[0].rotation = Rotation(pi * link.frame[i]);
      EXPECT_TRUE(clamp->is_spurious(state));
    }
  }

  TEST(FullClamp, AgreesWithAutomaticDifferentiation)
  {
    LinkGeometry link = skew_link();
    link.section.nodes[0].coefficients = vec(1, 0.3, -0.2);
    Random random(16);
    std::vector<double> coordinates = random.numbers(16);
    std::fill_n(&coordinates[3], 3, 0);
    const auto vector_at = [&](const std::size_t i)
    { return vec(coordinates[i], coordinates[i + 1], coordinates[i + 2]); };
    const Rotation R(3 * random.vector());
    const Constraint::State state{0,
                                  {{vector_at(0), R}},
                                  {vector_at(6), vector_at(9), vector_at(12)},
                                  {coordinates[15]},
                                  random.numbers(9)};

    const std::vector<Dual> q = independent_variables(coordinates);
    const auto turned = [&](const Vector3 &v) { return DualVector(R(v)).turned(DualVector(q, 3)); };
    std::vector<Dual> equations;
    for (std::size_t node = 0; node < 3; ++node)
    {
      const Vector3 &c = link.section.nodes[node].coefficients;
      const Vector3 at_rest = c[0] * link.arm + c[1] * link.frame[0] + c[2] * link.frame[1];
      const DualVector rigid =
        turned(at_rest).plus(c[0], DualVector(q, 0).plus(q[15], turned(link.frame[1])));
      std::ranges::copy(DualVector(at_rest).plus(1, DualVector(q, 6 + 3 * node)).plus(-1, rigid).c,
                        std::back_inserter(equations));
    }
    expect_linearization_of(
      equations, *make_plugin<LinkType>("full", {{"Release", "u2"}})->create(link), state);
  }

  TEST(Support, AgreesWithAutomaticDifferentiation)
  {
    Random random(12);
    const Joint joint{"A", {}, {false, true, false, true, true, true}, vec(0, 2, 0), vec(4, -3, 8)};
    const Rotation R(3 * random.vector());
    const Constraint::State state{0.7, {{vec(1, 2, 3), R}}, {}, {}, random.numbers(4)};

    const std::vector<Dual> q = independent_variables({1, 2, 3, 0, 0, 0});
    const DualVector theta(q, 3);
    const DualVector v(R.vector_part);
    const Dual cosine = 1 - theta.dot(theta) / 8;
    const Dual turned_scalar = cosine * R.scalar_part - theta.dot(v) / 2;
    const DualVector turned_vector =
      DualVector().plus(cosine, v).plus(R.scalar_part / 2, theta).plus(0.5, theta.cross(v));
    const Rotation P(joint.rotation(0.7));
    const DualVector excess = DualVector()
                                .plus(2 * P.scalar_part, turned_vector)
                                .plus(-2 * turned_scalar, DualVector(P.vector_part))
                                .plus(-2, DualVector(P.vector_part).cross(turned_vector));
    expect_linearization_of({q[1] - 1.4, excess.c[0], excess.c[1], excess.c[2]},
                            internal::Support(joint, 0), state);
  }
} // namespace Tenon::Testing
