#include <tenon/spline/nurbs_patch.h>

#include "support/helpers.h"

namespace Tenon::Testing
{
  TEST(SplineBasis, OneElementGivesBernsteinPolynomials)
  {
    const SplineBasis::Values at = SplineBasis::uniform(3, 1).evaluate(0, 0.25);
    EXPECT_THAT(at.values,
                testing::Pointwise(testing::DoubleEq(), {27. / 64, 27. / 64, 9. / 64, 1. / 64}));
    EXPECT_THAT(at.derivatives,
                testing::Pointwise(testing::DoubleEq(), {-27. / 16, 9. / 16, 15. / 16, 3. / 16}));
  }

  TEST(SplineBasis, ReproducesPolynomialsOfAnyDegree)
  {
    Random random(2);
    for (unsigned int p = 1; p <= 9; ++p)
    {
      const SplineBasis basis = SplineBasis(1, {-1, -1, -0.3, 0.6, 1, 1}).refined(p, 2);
      std::vector<double> coefficients = basis.greville_points();
      for (double &x : coefficients)
        x = std::pow(x, p);
      basis.interpolate(coefficients);

      for (const double x : random.numbers(20))
      {
        const SplineBasis::Values at = basis.evaluate(basis.element_at(x), x);
        const double *own = &coefficients[at.first_function];
        EXPECT_NEAR(std::inner_product(at.values.begin(), at.values.end(), own, 0.), std::pow(x, p),
                    1e-12);
        EXPECT_NEAR(std::inner_product(at.derivatives.begin(), at.derivatives.end(), own, 0.),
                    p * std::pow(x, p - 1), 1e-10);
      }
    }
  }

  TEST(SplineBasis, RefusesKnotsThatAreNotOpen)
  {
    EXPECT_THROW(SplineBasis(2, {0, 0, 1, 1}), InputError);
    EXPECT_THROW(SplineBasis(1, {0, 0, 0.5, 0.5, 1, 1}), InputError);
    EXPECT_THROW(SplineBasis(1, {1, 1, 0, 0}), InputError);
  }

  TEST(NurbsPatch, RefinementKeepsAnExactCircle)
  {
    const double w = std::sqrt(0.5);
    const NurbsPatch ring({SplineBasis::uniform(2, 1), SplineBasis::uniform(1, 1)},
                          {{1, 0}, {1, 1}, {0, 1}, {2, 0}, {2, 2}, {0, 2}}, {1, w, 1, 1, w, 1});
    const NurbsPatch fine = ring.refined(5, 3);
    Random random(3);
    for (int i = 0; i < 30; ++i)
    {
      const dealii::Point<2> at(std::abs(random()), std::abs(random()));
      EXPECT_NEAR(fine.evaluate(at).position.norm(), 1 + at[1], 1e-13);
      EXPECT_LT((fine.evaluate(at).jacobian - ring.evaluate(at).jacobian).norm(), 1e-11);
      EXPECT_LT(
        fine.flipped().evaluate({1 - at[0], at[1]}).position.distance(ring.evaluate(at).position),
        1e-13);
    }
  }
} // namespace Tenon::Testing
