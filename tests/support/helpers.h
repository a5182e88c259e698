#pragma once

#include <tenon/base/exceptions.h>
#include <tenon/base/rotation.h>

#include "support/gmock.h"

#include <fmt/format.h>

#include <numbers>
#include <random>

namespace Tenon::Testing
{
  using std::numbers::pi;
  using testing::AllOf;
  using testing::HasSubstr;

  inline Vector3
  vec(const double x, const double y, const double z)
  {
    return Vector3({x, y, z});
  }

  inline std::string
  text_of(const Vector3 &v)
  {
    return fmt::format("{}, {}, {}", v[0], v[1], v[2]);
  }

  /// Matches a vector within a distance of the expected one.
  MATCHER_P2(Near,
             expected,
             tolerance,
             fmt::format("is within {} of {}", tolerance, text_of(expected)))
  {
    *result_listener << "which is " << text_of(arg);
    return (arg - expected).norm() <= tolerance;
  }

  /// Matches a number with at most this relative error.
  inline auto
  Within(const double tolerance, const double expected)
  {
    return testing::DoubleNear(expected, tolerance * std::abs(expected));
  }

  /// The message of the error that an action throws.
  template <typename Expected>
  std::string
  message_of(const std::function<void()> &action)
  {
    try
    {
      action();
    }
    catch (const Expected &error)
    {
      return error.what();
    }
    return "nothing was thrown";
  }

  /// Seeded numbers between -1 and 1.
  class Random
  {
  public:
    explicit Random(const unsigned int seed)
      : engine(seed)
    {
    }

    double
    operator()()
    {
      return std::uniform_real_distribution<double>(-1, 1)(engine);
    }

    Vector3
    vector()
    {
      return Vector3({(*this)(), (*this)(), (*this)()});
    }

    std::vector<double>
    numbers(const std::size_t n, const double scale = 1)
    {
      std::vector<double> values(n);
      std::ranges::generate(values, [&] { return scale * (*this)(); });
      return values;
    }

  private:
    std::mt19937 engine;
  };
} // namespace Tenon::Testing
