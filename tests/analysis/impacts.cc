#include "support/motions.h"

namespace Tenon::Testing
{
  TEST(ParallelImpacts, AThrownMassLandsAndStays)
  {
    for (const double radius : {0.5, 1.})
    {
      const Solution solution(
        "set Gravity = 0, 0, -10\n" +
          joint_text(
            "A", {},
            "set Mass = 2\n set Fixed = uz\n set One way = +uz\n set Velocity = 1, 0, 2.03"),
        dynamic(0.8, 40, radius), MPI_COMM_WORLD);
      expect_balance(solution);
      for (const Results &step : solution.steps)
      {
        const double t = motion_of(step).time;
        ASSERT_THAT(step.joints[0].displacement,
                    Near(vec(t, 0, std::max(0., 2.03 * t - 5 * t * t)), 1e-5));
        ASSERT_NEAR(step.joints[0].reaction_force[2], t < 0.406 ? 0 : 20, 1e-4) << t;
      }
      EXPECT_THAT(motion_of(solution.results).energy.dissipated, Within(1e-6, 2.03 * 2.03));
    }
  }

  TEST(Impacts, AStopJoinsTwoMassesAndKeepsTheirMomentum)
  {
    const std::string rest = "set Fixed = uy, uz, rx, ry, rz\n set Mass = ";
    const Solution solution(
      joint_text("A", {}, rest + "1\n set Velocity = 4, 0, 0") +
        joint_text("B", vec(1, 0, 0), rest + "3") +
        tie_between("A", "B", "set Release = u1\n set Stops = u1: -0.5 .. 0.5"),
      dynamic(0.5, 50, 1));
    EXPECT_THAT(solution.joint("A").velocity, Near(vec(1, 0, 0), 1e-6));
    EXPECT_THAT(solution.joint("B").velocity, Near(vec(1, 0, 0), 1e-6));
    EXPECT_THAT(motion_of(solution.results).energy.dissipated, Within(1e-6, 6));
  }

  TEST(Impacts, AOneWaySpringThrowsAMassBack)
  {
    const Solution solution(
      joint_text(
        "A", {},
        "set Mass = 1\n set Stiffness = uz: 100\n set One way = +uz\n set Velocity = 0, 0, -1"),
      dynamic(0.6, 120, 1));
    expect_balance(solution);
    EXPECT_THAT(solution.joint("A").displacement[2], Within(2e-3, 0.6 - pi / 10));
    EXPECT_EQ(solution.joint("A").reaction_force.norm(), 0);
  }

  TEST(ParallelImpacts, FrictionStopsAnOscillator)
  {
    // Each half swing loses 2 F / k of the amplitude, until the spring cannot overcome the
    // friction.
    const std::string text =
      "set Gravity = 0, 0, -10\n" + joint_text("A", {}, "set Fixed = all") +
      joint_text("B", {}, "set Mass = 1\n set Velocity = 4.5, 0, 0") +
      tie_between("A", "B", "set Release = u1\n set Stiffness = u1: 100\n set Friction = u1: 0.6");
    const double first_peak = std::hypot(0.45, 0.06) - 0.06;
    for (const double radius : {0.5, 1.})
    {
      const Solution solution(text, dynamic(1.4, 140, radius), MPI_COMM_WORLD);
      expect_balance(solution);
      EXPECT_NEAR(solution.joint("B").displacement[0], -(first_peak - 3 * 0.12), 2e-3);
      EXPECT_LT(solution.joint("B").velocity.norm(), 1e-8);
      EXPECT_NEAR(solution.joint("A").reaction_force.norm(), 10, 1e-6);
    }
  }

  TEST(Impacts, ATieGoesSlackAndCatchesItsMassAgain)
  {
    const std::string text =
      "set Gravity = 0, 0, -10\n" + square_text(0.01, 4e6, 0) +
      joint_text("A", {}, "set Fixed = all") +
      joint_text("B", vec(0, 0, -1), "set Mass = 1\n set Velocity = 0, 0, 1.5") +
      member_text("AB", "A", "B", "set Section = s\n set Type = bar\n set Carries = tension");
    const Solution solution(text, dynamic(2, 800, 1));
    expect_balance(solution);

    // The mass flies as high each time, and stretches the tie until 400 x^2 / 2 = 10 x + 1.5^2 / 2.
    const auto height = [](const Results &step) { return step.joints[1].displacement[2]; };
    EXPECT_THAT(largest_over(solution, height, 1), Within(1e-3, 0.1125));
    EXPECT_THAT(largest_over(
                  solution, [&](const Results &step) { return -height(step); }, 1),
                Within(1e-3, (10 + std::sqrt(1000.)) / 400));
    for (const Results &step : solution.steps)
      ASSERT_NEAR(step.joints[0].reaction_force[2], 400 * std::max(0., -height(step)),
                  height(step) > 0 ? 1e-9 : 0.05)
        << motion_of(step).time;
  }

  TEST(Impacts, ABeamOnAFoundationBouncesAsOne)
  {
    const Solution solution("set Plane = xz\n set Gravity = 0, 0, -10\n" +
                              square_text(0.1, 200e9, 1000) + span_text(2, ""),
                            dynamic(0.5, 100) +
                              Overrides{"Member m/Foundation/Stiffness=uz: 1000"});
    expect_balance(solution);
    EXPECT_NEAR(solution.joint("B").displacement[2], -0.1 * (1 - std::cos(5.)), 3e-4);
  }
} // namespace Tenon::Testing
