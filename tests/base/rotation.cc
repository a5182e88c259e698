#include "support/helpers.h"

#include <deal.II/physics/transformations.h>

namespace Tenon::Testing
{
  TEST(Rotation, AgreesWithRotationMatrices)
  {
    Random random(1);
    const auto matrix_of = [](const Vector3 &v) {
      return dealii::Physics::Transformations::Rotations::rotation_matrix_3d(v / v.norm(),
                                                                             v.norm());
    };
    for (int i = 0; i < 50; ++i)
    {
      const Vector3 a = 8 * random.vector();
      const Vector3 b = 8 * random.vector();
      const Vector3 v = random.vector();
      EXPECT_THAT((Rotation(a) * Rotation(b))(v),
                  Near(Vector3(matrix_of(a) * (matrix_of(b) * v)), 1e-13));
      EXPECT_THAT(Rotation(a).inverse()(Rotation(a)(v)), Near(v, 1e-14));
      EXPECT_THAT(Rotation(a).rotation_vector(1.05 * a), Near(a, 1e-11));
    }
  }

  TEST(Rotation, TinyAnglesKeepTheirDigits)
  {
    EXPECT_THAT(Rotation(vec(0, 0, 1e-20)).change_of(vec(1, 0, 0)), Near(vec(0, 1e-20, 0), 1e-34));
  }

  TEST(Rotation, WholeTurnsReadAsSuch)
  {
    const Vector3 axis = vec(2, -1, 2) / 3;
    const Rotation noisy = Rotation(vec(1e-13, 3e-13, 0)) * Rotation(4 * pi * axis);
    EXPECT_THAT(noisy.rotation_vector(3.7 * pi * axis), Near(Vector3(4 * pi * axis), 1e-11));
    EXPECT_THAT(Rotation().rotation_vector(1.8 * pi * axis), Near(Vector3(2 * pi * axis), 1e-14));
    EXPECT_THAT(Rotation().rotation_vector(0.3 * axis), Near(Vector3(), 0));
  }
} // namespace Tenon::Testing
