#pragma once

#include "base/dense.h"

#include <Sacado_Fad_DFad.hpp>

namespace Tenon::Testing
{
  /// A number that carries first and second derivatives.
  using Dual = Sacado::Fad::DFad<Sacado::Fad::DFad<double>>;

  struct DualVector
  {
    DualVector() = default;

    explicit DualVector(const Vector3 &v)
      : c{Dual(v[0]), Dual(v[1]), Dual(v[2])}
    {
    }

    DualVector(const std::vector<Dual> &x, const std::size_t first)
      : c{x[first], x[first + 1], x[first + 2]}
    {
    }

    /// This vector plus a multiple of another.
    DualVector
    plus(const Dual &factor, const DualVector &other) const
    {
      DualVector sum = *this;
      for (unsigned int d = 0; d < 3; ++d)
        sum.c[d] += factor * other.c[d];
      return sum;
    }

    Dual
    dot(const DualVector &other) const
    {
      return c[0] * other.c[0] + c[1] * other.c[1] + c[2] * other.c[2];
    }

    DualVector
    cross(const DualVector &other) const
    {
      DualVector product;
      for (unsigned int d = 0; d < 3; ++d)
        product.c[d] =
          c[(d + 1) % 3] * other.c[(d + 2) % 3] - c[(d + 2) % 3] * other.c[(d + 1) % 3];
      return product;
    }

    /// exp(theta) applied to this vector, exact to second order at theta = 0.
    DualVector
    turned(const DualVector &theta) const
    {
      return plus(1, theta.cross(*this)).plus(0.5, theta.cross(theta.cross(*this)));
    }

    std::array<Dual, 3> c = {Dual(0.), Dual(0.), Dual(0.)};
  };

  inline std::vector<Dual>
  independent_variables(const std::vector<double> &values)
  {
    const auto n = static_cast<int>(values.size());
    std::vector<Dual> x;
    x.reserve(n);
    for (int i = 0; i < n; ++i)
      x.emplace_back(n, i, Sacado::Fad::DFad<double>(n, i, values[i]));
    return x;
  }

  inline Eigen::VectorXd
  gradient_of(const Dual &f)
  {
    return Eigen::VectorXd::NullaryExpr(f.size(), [&](Eigen::Index i)
                                        { return f.val().dx(static_cast<int>(i)); });
  }

  inline Eigen::MatrixXd
  hessian_of(const Dual &f)
  {
    return Eigen::MatrixXd::NullaryExpr(f.size(), f.size(),
                                        [&](Eigen::Index i, Eigen::Index j) {
                                          return f.dx(static_cast<int>(i)).dx(static_cast<int>(j));
                                        });
  }

  inline double
  relative_error(const Eigen::MatrixXd &actual, const Eigen::MatrixXd &expected)
  {
    return (actual - expected).norm() / expected.norm();
  }
} // namespace Tenon::Testing
