#include "support/motions.h"

#include <boost/math/special_functions/jacobi_elliptic.hpp>

namespace Tenon::Testing
{
  namespace
  {
    /// Simo and Vu-Quoc's flying beam with a real section. Its loads end at the time 5.
    std::string
    flying_beam()
    {
      const std::string pulse = "table(t, 0,0, 2.5,1, 5,0)";
      return square_text(0.1, 6e7, 100, 0) +
             joint_text(
               "A", vec(6, 0, 0),
               fmt::format("set Force = 8*{0}, 0, 0\n set Moment = 0, 0, -80*{0}", pulse)) +
             joint_text("B", vec(0, 8, 0)) + member_text("m", "A", "B");
    }

    /// A mass of 1000 on a column without any, with the circular frequency 13.6083.
    std::string
    mass_on_column()
    {
      return square_text(0.1, 200e9, 0) + span_text(3, "set Fixed = all", "set Mass = 1000") +
             "subsection Analysis\n set Shear deformation = false\nend\n";
    }

    double
    sway_of(const Results &step)
    {
      return step.joints[1].displacement[1];
    }

    void
    expect_conserved(const Solution &solution, const double after, const double tolerance)
    {
      const Dynamics last = motion_of(solution.results);
      const double energy = energy_of(solution.results);
      const double size = last.momentum.norm() + last.angular_momentum.norm();
      EXPECT_LT(largest_over(
                  solution,
                  [&](const Results &step) { return std::abs(energy_of(step) / energy - 1); },
                  after),
                tolerance);
      EXPECT_LT(largest_over(
                  solution,
                  [&](const Results &step)
                  {
                    return (motion_of(step).momentum - last.momentum).norm() +
                           (motion_of(step).angular_momentum - last.angular_momentum).norm();
                  },
                  after),
                tolerance * size);
    }

    void
    expect_no_gain(const Solution &solution, const double after = 0)
    {
      for (std::size_t i = 1; i < solution.steps.size(); ++i)
        if (const auto total = [&](const std::size_t k)
            { return energy_of(solution.steps[k]) - motion_of(solution.steps[k]).energy.work; };
            motion_of(solution.steps[i - 1]).time >= after)
        {
          ASSERT_LE(total(i), total(i - 1) + 1e-9 * energy_of(solution.steps[i])) << "step " << i;
        }
    }

    /// Two bent members and a rigid body that tumble freely, with all kinds of releases between
    /// them.
    std::string
    tumbling_chain(const std::string &keys, const std::string &release)
    {
      return square_text(0.1, 2e6, 100) +
             joint_text("A", {}, "set Velocity = 0, 1, 0.5\n set Angular velocity = 2, -1, 1") +
             joint_text("B", vec(1, 0.2, 0)) +
             joint_text("C", vec(1.3, 1, 0.4), "set Velocity = 0.5, -1, 0") +
             joint_text("D", vec(1.5, 1, 0.7),
                        "set Mass = 0.4\n set Inertia = 0.01, 0.02, 0.025, 0.003, 0, 0.001") +
             member_text("AB", "A", "B",
                         "set Section = s\n" + keys +
                           "\n subsection Link B\n set Offset = 0, 0.05, 0.1\n" + release +
                           "\nend") +
             member_text("BC", "B", "C", "set Section = s\n" + keys) +
             tie_between("C", "D", release);
    }
  } // namespace

  TEST(Dynamics, AStepLoadOnADeepBeamHasThePublishedPeak)
  {
    // NAFEMS 5T.
    const Solution solution(square_text(2, 200e9, 8000) +
                              span_text(10, "set Fixed = ux, uy, uz, rx", "set Fixed = uy, uz") +
                              joint_text("M", vec(5, 0, 0)),
                            dynamic(0.0117, 117) +
                              Overrides{"Member m/Link M/At=0.5", "Member m/Load w/Force=0, 1e6, 0",
                                        "Analysis/Rayleigh damping=5.36, 7.46e-5"});
    expect_balance(solution);
    EXPECT_THAT(solution.joint("M").displacement[1], Within(1e-2, 1.043e-3));
    double moment = 0;
    for (const SectionForces &section : solution.forces[0].sections)
      moment = std::max(moment, section.moment.norm());
    EXPECT_THAT(moment * 6 / 8, Within(3e-2, 18.6e6));

    // The inertia along the member brings the moment back to zero at its far end.
    EXPECT_LT(solution.forces[0].sections.back().moment.norm(), 1e-3 * moment);
  }

  TEST(Dynamics, ABeamSpinsUpWithTheRightLagAndStretch)
  {
    // This is the manoeuvre of Kane, Ryan and Banerjee.
    const Solution solution(
      square_text(0.0774597, 4.66667e9, 200) +
        span_text(10, "set Fixed = all\n set Rotation = 0, 0, t < 15 ? 0.4*(t^2/2 + "
                      "(15/(2*pi))^2*(cos(2*pi*t/15) - 1)) : 6*t - 45"),
      dynamic(18, 1800));
    const auto tip = [](const Results &step)
    {
      return step.joints[0].quaternion.inverse()(vec(10, 0, 0) + step.joints[1].displacement) -
             vec(10, 0, 0);
    };
    expect_balance(solution);
    EXPECT_THAT(largest_over(solution, [&](const Results &step) { return -tip(step)[1]; }),
                Within(5e-3, 0.574));
    EXPECT_THAT(tip(solution.results)[0], Within(1e-2, 5.1432e-4));
    EXPECT_THAT(solution.joint("A").reaction_force.norm(), Within(5e-3, 1.2 * 36 * 50));
  }

  TEST(Dynamics, AFlyingBeamKeepsItsEnergyAndMomenta)
  {
    const Solution solution(flying_beam(), dynamic(12, 600, 1));
    expect_balance(solution);
    expect_conserved(solution, 5.1, 1e-8);
    const Dynamics last = motion_of(solution.results);
    EXPECT_THAT(last.momentum, Near(vec(20, 0, 0), 1e-4));
    EXPECT_THAT(last.angular_momentum[2] + 4 * 20, Within(5e-3, -124.04));
    EXPECT_THAT(energy_of(solution.results), Within(1e-2, 112.37));
    EXPECT_THAT(vec(6, 0, 0) + solution.steps[499].joints[0].displacement,
                Near(vec(21.622, 7.447, 0), 0.1));
  }

  TEST(Dynamics, AFlyingBeamOfGivenMatricesMovesAsReissnersDoes)
  {
    // No solid section has Simo and Vu-Quoc's constants. Its curvature times its radius of gyration
    // is 0.1.
    const std::string text =
      "subsection Section s\n set Shape = stiffness\n set Stiffness = 1e4,0,0,0,0,0; "
      "0,1e4,0,0,0,0; "
      "0,0,1e4,0,0,0; 0,0,0,100,0,0; 0,0,0,0,100,0; 0,0,0,0,0,100\n set Mass = 1,0,0,0,0,0; "
      "0,1,0,0,0,0; 0,0,1,0,0,0; 0,0,0,10,0,0; 0,0,0,0,10,0; 0,0,0,0,0,20\nend\n" +
      joint_text("A", vec(6, 0, 0),
                 "set Force = t < 2.5 ? 8 : 0, 0, 0\n set Moment = 0, 0, t < 2.5 ? -80 : 0") +
      joint_text("B", vec(0, 8, 0)) + member_text("m", "A", "B");
    const Solution solution(text, dynamic(5, 250) +
                                    Overrides{"Member m/Elements=30", "Member m/Degree=3"});
    EXPECT_THAT(motion_of(solution.results).energy.work, Within(1e-2, 380));
    EXPECT_THAT(motion_of(solution.results).angular_momentum[2] + 4 * 20, Within(5e-3, -149.52));
    EXPECT_THAT(solution.joint("A").displacement, Near(vec(3.784, 8.204, 0), 0.1));
    EXPECT_THAT(solution.joint("B").displacement, Near(vec(8.075, -6.241, 0), 0.1));
  }

  TEST(Dynamics, AnAutomaticMeshFollowsABeamThatCurls)
  {
    // The moment grows so slowly that the beam closes to a ring as in statics.
    const Solution solution(
      square_text(0.002, 7.5e11, 0.025) +
        span_text(1, "set Fixed = all", "set Moment = 0, 0, 2*pi*sin(pi*t/2)^2"),
      dynamic(1, 50) + Overrides{"Plane=xy", "Analysis/Rayleigh damping=0, 1e-3"});
    expect_balance(solution, 1e-4);
    EXPECT_THAT(solution.joint("B").displacement, Near(vec(-1, 0, 0), 2e-3));
  }

  TEST(Dynamics, ADampingMethodNeverGainsEnergy)
  {
    for (const double radius : {0., 0.5, 0.9})
    {
      SCOPED_TRACE(radius);
      expect_no_gain(
        Solution(flying_beam(), dynamic(15, 150, radius) + Overrides{"Member m/Elements=3"}), 5);
      expect_no_gain(Solution(tumbling_chain("set Elements = 1", "set Release = r1"),
                              dynamic(2, 100, radius) + Overrides{"Gravity=0, 0, -1"}));
    }
  }

  TEST(ParallelDynamics, EveryReleaseKeepsEnergyAndMomenta)
  {
    for (const std::string release :
         {"", "set Release = r1", "set Release = r1, r2\n set Stiffness = r2: 3",
          "set Release = r1, r2, r3\n set Stiffness = r1: 2, r2: 5, r3: 1",
          "set Release = u1, u3, r2\n set Stiffness = u1: 90, u3: 70, r2: 2"})
    {
      SCOPED_TRACE(release);
      const Solution solution(tumbling_chain("set Elements = 2", release), dynamic(0.6, 30, 1),
                              MPI_COMM_WORLD);
      expect_conserved(solution, 0, 1e-8);
      EXPECT_LT(motion_of(solution.results).energy.relative_error, 1e-8);
    }
  }

  TEST(Dynamics, EveryBodyKeepsEnergyAndMomenta)
  {
    for (const Overrides &kind : std::vector<Overrides>{
           {"Defaults/Type=beam"},
           {"Defaults/Type=warping beam", "Defaults/Clamping=full"},
           {"Defaults/Type=brick", "Section s/Elements=1", "Section s/Degree=2"},
           {"Member BC/Through=1.3, 0.6, 0.1", "Member AB/Twist=0.5"},
           {"Analysis/Condense members=false"},
           {"Member AB/Added mass=0.5", "Member BC/Pretension=30"}})
    {
      SCOPED_TRACE(kind[0]);
      expect_conserved(Solution(tumbling_chain("set Elements = 2", ""), dynamic(0.4, 20, 1) + kind),
                       0, 1e-8);
    }
  }

  TEST(ParallelDynamics, TheFastPathAndAllRanksAgreeWithTheGeneralOne)
  {
    const Overrides keys =
      dynamic(0.3, 15) + Overrides{"Gravity=0, 0, -t", "Analysis/Rayleigh damping=0.1, 0.002"};
    const Solution fast(tumbling_chain("set Elements = 2", ""), keys, MPI_COMM_WORLD);
    const Solution general(tumbling_chain("set Elements = 2", ""),
                           keys + Overrides{"Analysis/Condense members=false"});
    expect_same_results(fast.results, general.results, 1e-6);
    EXPECT_LT(motion_of(fast.results).energy.relative_error, 1e-7);
  }

  TEST(Dynamics, TheErrorIsOfSecondOrder)
  {
    for (const double radius : {0., 0.5, 1.})
    {
      const auto error = [&](const unsigned int n_steps)
      {
        const Solution solution(
          joint_text("A", {},
                     "set Fixed = uy, uz\n set Mass = 2\n set Stiffness = ux: 200\n set Damping = "
                     "ux: 4\n set Velocity = 3, 0, 0"),
          dynamic(1, n_steps, radius));
        const double omega = std::sqrt(99.);
        expect_balance(solution);
        return solution.joint("A").displacement[0] - 3 / omega * std::exp(-1.) * std::sin(omega);
      };
      EXPECT_THAT(error(200) / error(400), Within(0.05, 4)) << radius;
    }
  }

  TEST(Dynamics, ThePivotOfAPendulumFeelsItsSwingWithoutRinging)
  {
    // From the horizontal, the rod carries 3 m g cos(angle), and sin(angle / 2) = k cd(t sqrt(g /
    // l), k).
    const std::string text =
      "set Gravity = 0, 0, -10\n" + joint_text("A", {}, "set Fixed = ux, uy, uz") +
      joint_text("B", vec(1, 0, 0), "set Mass = 2") + tie_between("A", "B", "set Type = distance");
    for (const double radius : {0.5, 0.9, 1.})
    {
      const Solution solution(text, dynamic(3, 600, radius));
      expect_balance(solution);
      for (const Results &step : solution.steps)
      {
        const double sine =
          std::sqrt(0.5) *
          boost::math::jacobi_cd(std::sqrt(0.5), std::sqrt(10.) * motion_of(step).time);
        ASSERT_NEAR(step.joints[0].reaction_force.norm(), 60 * (1 - 2 * sine * sine), 0.06)
          << radius << " at " << motion_of(step).time;
      }
    }
  }

  TEST(Dynamics, ATopPrecessesSteadilyForTenThousandSteps)
  {
    // With its axis level, a top precesses at the rate m g l / (J spin).
    const double rate = 2 * 10 * 0.5 / (0.1 * 50);
    const Solution top(
      "set Gravity = 0, 0, -10\n" + joint_text("A", {}, "set Fixed = ux, uy, uz") +
        joint_text(
          "B", vec(0.5, 0, 0),
          fmt::format(
            "set Mass = 2\n set Inertia = 0.1, 0.06, 0.06\n set Angular velocity = 50, 0, {}",
            rate)) +
        tie_between("A", "B"),
      dynamic(5, 10000, 1));
    expect_balance(top);
    EXPECT_THAT(top.joint("B").displacement,
                Near(0.5 * vec(std::cos(5 * rate) - 1, std::sin(5 * rate), 0), 2e-3));
    EXPECT_THAT(top.joint("A").reaction_force[2], Within(1e-3, 20));
    EXPECT_NEAR(motion_of(top.results).angular_momentum[2], 0.56 * rate, 1e-7 * 0.1 * 50);
  }

  TEST(Dynamics, TheGroundShakesAMassOnAColumn)
  {
    const double omega = 13.6083;
    const Solution pulse(mass_on_column(),
                         dynamic(1, 203) +
                           Overrides{"Analysis/Ground acceleration=0, t < 0.1 ? 1 : 0, 0"});
    expect_balance(pulse);
    EXPECT_THAT(largest_over(pulse, sway_of, 0.1),
                Within(2e-3, 2 / (omega * omega) * std::sin(0.05 * omega)));

    const Solution wave(mass_on_column(),
                        dynamic(1, 200) + Overrides{"Analysis/Ground acceleration=0, sin(10*t), 0",
                                                    "Analysis/Rayleigh damping=1.36083, 0"});
    expect_balance(wave);
    EXPECT_THAT(largest_over(wave, [](const Results &step) { return -sway_of(step); }),
                Within(5e-3, 0.016362));
    for (const Solution *solution : {&pulse, &wave})
      for (const Results &step : solution->steps)
        ASSERT_NEAR(step.joints[0].reaction_moment[2], -555556 * sway_of(step), 3)
          << motion_of(step).time;
  }

  TEST(Dynamics, PartsWithoutMassFollowAJumpAtOnce)
  {
    // While the mass is still at rest, the column is propped there.
    for (const double radius : {0.5, 1.})
    {
      const Solution solution(mass_on_column(),
                              dynamic(1e-3, 10, radius) +
                                Overrides{"Joint B/Moment=0, 0, t > 4.5e-4 ? 100 : 0"});
      for (const Results &step : solution.steps)
        EXPECT_NEAR(step.joints[1].rotation[2],
                    motion_of(step).time > 4.5e-4 ? 100 * 3 / (4 * 200e9 * 1e-4 / 12) : 0, 2e-8);
    }
  }

  TEST(Dynamics, AStartInEquilibriumStaysThereUntilTheLoadChanges)
  {
    const Overrides keys = dynamic(0.5, 100) + Overrides{"Analysis/Start=equilibrium",
                                                         "Joint B/Force=0, t < 0.2 ? 100 : 0, 0"};
    const Solution solution(mass_on_column(), keys);
    expect_balance(solution);
    for (const Results &step : solution.steps)
      EXPECT_NEAR(sway_of(step),
                  100 / 185185. * std::cos(13.6083 * std::max(0., motion_of(step).time - 0.2)),
                  2e-6);
  }

  TEST(Dynamics, HeatAndActuatorsDoWork)
  {
    expect_balance(
      Solution(square_text(0.02, 200e9, 8000) + span_text(1, "set Fixed = all"),
               dynamic(0.1, 200) +
                 Overrides{"Material m/Thermal expansion=1e-5",
                           "Member m/Load sun/Temperature gradient=1000*(1 - exp(-40*t)), 0"}),
      1e-6);

    // A hinge that turns a wheel with the angle t^2 has a constant torque.
    const Solution wheel(joint_text("A", {}, "set Fixed = all") +
                           joint_text("B", {}, "set Mass = 1\n set Inertia = 2, 2, 3") +
                           tie_between("A", "B", "set Release = r3\n set Motion = r3: t^2"),
                         dynamic(3, 300));
    expect_balance(wheel);
    EXPECT_THAT(motion_of(wheel.results).energy.work, Within(1e-3, 3 * 36 / 2.));
    for (const Results &step : wheel.steps)
      ASSERT_THAT(step.joints[0].reaction_moment[2], Within(1e-2, 6)) << motion_of(step).time;
  }

  TEST(Dynamics, StepsThatAreTooLongAreWarnedOf)
  {
    for (const double radius : {0.5, 1.})
      for (const unsigned int n_steps : {10, 40})
        EXPECT_THAT(Solution(mass_on_column(),
                             dynamic(4, n_steps, radius) + Overrides{"Joint B/Force=0, 100, 0"})
                      .log.warnings(),
                    testing::ElementsAre(HasSubstr("too long for the response")));

    // A slow load needs no short steps.
    EXPECT_THAT(Solution(mass_on_column(), dynamic(100, 50) + Overrides{"Joint B/Force=0, t, 0"})
                  .log.warnings(),
                testing::IsEmpty());
  }

  TEST(Dynamics, WhatCannotStartIsRefusedOrWarnedOf)
  {
    const auto refusal = [](const std::string &key)
    {
      return message_of<InputError>(
        [&] { Solution(mass_on_column(), dynamic(1, 10) + Overrides{key}); });
    };
    EXPECT_THAT(refusal("Joint A/Displacement=0, 0.1, 0"), HasSubstr("would have to jump"));
    EXPECT_THAT(refusal("Spin=0, 0, 1"), HasSubstr("prescribe a Rotation"));
    EXPECT_THAT(refusal("Joint B/Inertia=1, 1, 1, 5, 0, 0"), HasSubstr("principal values"));
    EXPECT_THAT(refusal("Analysis/Rayleigh damping=0.05"), HasSubstr("two numbers"));
    EXPECT_THAT(Solution(mass_on_column(), dynamic(0.01, 2) + Overrides{"Joint A/Velocity=1, 0, 0"})
                  .log.warnings(),
                testing::Contains(HasSubstr("do not allow the velocities")));
  }
} // namespace Tenon::Testing
