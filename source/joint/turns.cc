#include "joint/turns.h"

namespace Tenon::internal
{
  void
  Turns::add_ball(const unsigned int first_column, const Matrix3 &directions)
  {
    AssertIndexRange(all.size() + 2, all.capacity());
    for (unsigned int d = 0; d < 3; ++d)
      all.push_back({first_column + d, directions[d], first_column});
  }

  void
  Turns::add_hinge(const unsigned int column, const Vector3 &direction)
  {
    AssertIndexRange(all.size(), all.capacity());
    all.push_back({column, direction, column});
  }

  void
  Turns::add_gradient(const unsigned int equation,
                      const Vector3 &f,
                      const Vector3 &v,
                      Constraint::Linearization &result) const
  {
    const Vector3 moment = cross_product_3d(v, f);
    for (const Turn &turn : all)
      result.jacobian.push_back({equation, turn.column, turn.direction * moment});
  }

  void
  Turns::add_hessian(const Vector3 &f, const Vector3 &v, Constraint::Linearization &result) const
  {
    // The second derivative by turns about a and b is f . (a x (b x v)), where a is the one nearer
    // the ground. Within a ball, the series of exp(theta) gives the mean of both orders.
    const auto second = [&](const Vector3 &a, const Vector3 &b)
    { return (f * b) * (a * v) - (f * v) * (a * b); };
    for (std::size_t i = 0; i < all.size(); ++i)
      for (std::size_t j = i; j < all.size(); ++j)
      {
        const Vector3 &inner = all[i].direction;
        const Vector3 &outer = all[j].direction;
        const double value = all[i].stage == all[j].stage ?
                               (second(inner, outer) + second(outer, inner)) / 2 :
                               second(inner, outer);
        result.hessian.push_back({all[i].column, all[j].column, value});
        if (i != j)
          result.hessian.push_back({all[j].column, all[i].column, value});
      }
  }
} // namespace Tenon::internal
