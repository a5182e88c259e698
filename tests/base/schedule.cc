#include <tenon/base/schedule.h>

#include "support/helpers.h"

namespace Tenon::Testing
{
  TEST(Schedule, TakesTheTimeWhereThereIsOne)
  {
    const Schedule wave([](const double t) { return std::cos(t); }, "cos(t)", 10);
    EXPECT_EQ(wave(Instant{.load_factor = 1, .time = 7}), std::cos(7));
    EXPECT_EQ(Schedule(3)(Instant{.load_factor = 1, .time = 7}), 3);
    EXPECT_EQ(Schedule([](const double t) { return t * t; }, "t^2")(Instant{0.5}), 0.25);
    EXPECT_THAT(wave.largest_rate(), Within(1e-5, 1));
    EXPECT_FALSE(wave.is_proportional());
  }

  TEST(Schedule, IsSurveyedOverItsDuration)
  {
    const Schedule pulse([](const double t) { return std::max(0., 1 - std::abs(t - 21)); }, "pulse",
                         30);
    EXPECT_FALSE(pulse.is_zero());
    EXPECT_THAT(pulse.corners(), testing::Pointwise(testing::DoubleNear(1e-9), {20., 21., 22.}));
    EXPECT_FALSE(Schedule([](double) { return 2.; }, "2", 30).is_zero());
    EXPECT_THAT(message_of<InputError>(
                  [] { Schedule([](const double t) { return std::sqrt(20 - t); }, "root", 30); }),
                HasSubstr("not finite at the time 20"));
  }
} // namespace Tenon::Testing
