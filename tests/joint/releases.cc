#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    /// The joint "B" on a tie of length 1 from the fixed joint "A", with the releases at B.
    const std::string tied = "subsection Joint A\n set Position = 0,0,0\n set Fixed = all\nend\n"
                             "subsection Joint B\n set Position = 1,0,0\nend\n"
                             "subsection Tie t\n set From = A\n set To = B\nend\n";

    std::string
    tie_text(const std::string &from, const std::string &to)
    {
      return fmt::format("subsection Tie {0}{1}\n set From = {0}\n set To = {1}\nend\n", from, to);
    }

    std::string
    analysis_refusal(const std::string &text, const Overrides &overrides)
    {
      return message_of<AnalysisError>([&] { Solution(text, overrides, MPI_COMM_WORLD); });
    }

    const Overrides second_span = {"Joint C/Position=1.5,0,0", "Member arm/From=B",
                                   "Member arm/To=C", "Member arm/Section=s"};
  } // namespace

  TEST(Releases, DiamondFrameMeetsTheElastica)
  {
    const Solution frame(example("diamond_frame"));
    EXPECT_THAT(frame.joint("top").displacement[1], Within(1e-4, 2 * 0.164289));
    EXPECT_THAT(frame.joint("left").displacement[0], Within(1e-4, 0.231835));
  }

  TEST(ParallelReleases, AHingeWithASpringAddsItsFlexibility)
  {
    const Overrides loaded = second_span + Overrides{"Joint C/Force=0,0,1e-10"};
    const Solution rigid(cantilever(), loaded);
    const Solution hinged(
      cantilever(),
      loaded + Overrides{"Member arm/Link B/Release=r1", "Member arm/Link B/Stiffness=r1: 1e-5"},
      MPI_COMM_WORLD);
    EXPECT_THAT(hinged.joint("C").displacement[2] - rigid.joint("C").displacement[2],
                Within(1e-7, 1e-10 * 0.25 / 1e-5));
    EXPECT_THAT(hinged.link("arm/B").relative.rotation, Near(vec(-0.5e-5, 0, 0), 1e-12));
  }

  TEST(ParallelReleases, FourBarLinkageTurnsTwiceFreeOfStress)
  {
    const Solution linkage(example("four_bar_linkage"), {}, MPI_COMM_WORLD);
    for (const Results &step : linkage.steps)
    {
      const Vector3 b =
        vec(std::cos(4 * pi * step.load_factor), std::sin(4 * pi * step.load_factor), 0);
      const Vector3 c = linkage.job.model.joints[2].position + step.joints[2].displacement;
      EXPECT_THAT(vec(1, 0, 0) + step.joints[1].displacement, Near(b, 1e-9));
      EXPECT_NEAR((c - b).norm(), 4, 1e-9);
      EXPECT_NEAR((c - vec(4, 0, 0)).norm(), 3, 1e-9);
      EXPECT_GT(c[1], 0);
    }
    EXPECT_NEAR(linkage.link("coupler/B").relative.rotation[1], -4 * pi, 1e-9);
  }

  TEST(Releases, ALinkageNearItsToggleKeepsItsAssembly)
  {
    // Crank 1, coupler 2, rocker 2.02 and ground 3: the transmission angle falls to 11 degrees.
    const Solution linkage(example("four_bar_linkage"),
                           {"Joint D/Position=3,0,0",
                            "Joint C/Position=1.9799, sqrt(4 - 0.9799^2), 0",
                            "Member crank/Link A/Motion=r2: 2*pi", "Analysis/Steps=10"});
    EXPECT_THAT(linkage.joint("C").displacement, Near(Vector3(), 1e-9));
  }

  TEST(Friction, ResistsAMotor)
  {
    const Solution driven(tied, {"Tie t/Release=r3", "Tie t/Friction=r3: 0.1",
                                 "Tie t/Motion=r3: table(t, 0,0, 0.5,1, 1,0)",
                                 "Joint B/Force=30*min(1, 10*t), 0, 0"});
    EXPECT_NEAR(driven.joint("B").rotation[2], 0, 1e-12);
    EXPECT_TRUE(driven.results.ties[0].relative.is_slipping);
  }

  TEST(Releases, SpringsWindThroughManyTurnsAboutSkewAxes)
  {
    const Vector3 axis = vec(1, 2, 2) / 3;
    for (const auto &[release, springs] :
         {std::pair("r1", "r1: 2"), std::pair("r1, r2, r3", "r1: 2, r2: 2, r3: 2")})
    {
      const Solution wound(tied, {"Tie t/Release axes=1,2,2; 0,0,1",
                                  fmt::format("Tie t/Release={}", release),
                                  fmt::format("Tie t/Stiffness={}", springs),
                                  "Joint B/Moment=" + text_of(30 * axis), "Analysis/Steps=20"});
      EXPECT_THAT(wound.results.ties[0].relative.rotation, Near(vec(15, 0, 0), 1e-8));
      EXPECT_THAT(wound.joint("B").rotation, Near(Vector3(15 * axis), 1e-8));
      EXPECT_THAT(wound.results.ties[0].moment, Near(Vector3(-30 * axis), 1e-8));
    }
  }

  TEST(Releases, AUniversalJointHasItsLowerAxisOnTheJointsSide)
  {
    const Solution driven(tied,
                          {"Tie t/Release=r1, r3, u2", "Tie t/Motion=r1: 2, r3: -7, u2: 0.5*t^2"});
    const Rotation expected = Rotation(vec(2, 0, 0)) * Rotation(vec(0, 0, -7));
    EXPECT_LT((expected.inverse() * driven.joint("B").quaternion).vector_part.norm(), 1e-12);
    EXPECT_THAT(driven.steps[4].joints[1].displacement, Near(vec(0, 0.125, 0), 1e-12));
  }

  TEST(Releases, SpringsToTheGroundCountAsReactions)
  {
    const Solution sprung(tied, {"Joint A/Fixed=ux, uy, rx, ry", "Joint A/Stiffness=uz: 4, rz: 2",
                                 "Joint B/Force=0, 0, 1", "Joint B/Follower force=0, 14, 0"});
    EXPECT_THAT(sprung.joint("A").displacement, Near(vec(0, 0, 0.25), 1e-10));
    EXPECT_NEAR(sprung.joint("A").rotation[2], 7, 1e-9);
    EXPECT_NEAR(sprung.joint("A").reaction_force[2], -1, 1e-10);
    EXPECT_NEAR(sprung.joint("A").reaction_moment[2], -14, 1e-9);
  }

  TEST(ParallelReleases, AClosedLoopOfTiesIsReportedAndMovesRigidly)
  {
    const Overrides load = {"Joint C/Position=1,0.2,0", "Joint D/Position=1.1,0.1,0.1",
                            "Joint D/Force=0,4e-5,6e-5"};
    const std::string open = cantilever() + tie_text("B", "C") + tie_text("C", "D");
    const Solution loop(open + tie_text("D", "B"), load, MPI_COMM_WORLD);
    EXPECT_THAT(loop.joint("D").displacement,
                Near(Solution(open, load).joint("D").displacement, 1e-9));
    EXPECT_EQ(loop.results.redundant_constraints.size(), 6);
    EXPECT_THAT(loop.log.warnings(),
                testing::ElementsAre(AllOf(HasSubstr("tie \"DB\""), HasSubstr("forces"))));
  }

  TEST(ParallelReleases, ContradictionsAndMechanismsAreRefusedByName)
  {
    EXPECT_THAT(analysis_refusal(tied, {"Joint B/Fixed=ux", "Joint B/Displacement=0.1,0,0"}),
                AllOf(HasSubstr("contradict"), HasSubstr("tie \"t\"")));
    EXPECT_THAT(
      analysis_refusal(tied, {"Joint B/Fixed=all", "Tie t/Release=r3", "Tie t/Motion=r3: 1"}),
      AllOf(HasSubstr("contradict"), HasSubstr("motion r3")));
    EXPECT_THAT(analysis_refusal(tied, {"Tie t/Release=r3"}),
                HasSubstr("joint \"B\" can turn about the axis along (0, 0, 1) through (1, 0, 0)"));

    // Pin, hinge and roller in a line; a bar between two balls; a joint that all its members
    // release.
    EXPECT_THAT(
      analysis_refusal(cantilever(), second_span + Overrides{"Joint A/Fixed=ux,uy,uz,rx,rz",
                                                             "Joint C/Fixed=uy,uz",
                                                             "Member arm/Link B/Release=r1"}),
      HasSubstr("can turn about the axis along (0, 1, 0)"));
    EXPECT_THAT(
      analysis_refusal(cantilever(), {"Joint B/Fixed=all", "Member bar/Link A/Release=r1,r2,r3",
                                      "Member bar/Link B/Release=r1,r2,r3"}),
      HasSubstr("member \"bar\" can turn about the axis along (1, 0, 0)"));
    EXPECT_THAT(
      analysis_refusal(cantilever(),
                       second_span + Overrides{"Joint C/Fixed=all", "Member bar/Link B/Release=r2",
                                               "Member arm/Link B/Release=r2"}),
      HasSubstr("mechanism: joint \"B\" can turn about the axis along (0, 0, 1)"));
  }

  TEST(Releases, LawsNeedTheirComponentReleased)
  {
    const auto refusal = [](const Overrides &overrides)
    { return message_of<InputError>([&] { job_of(tied, overrides); }); };
    EXPECT_THAT(refusal({"Tie t/Stiffness=r2: 1"}), HasSubstr("r2 is not released"));
    EXPECT_THAT(refusal({"Tie t/Release=r2", "Tie t/Stiffness=ry: 1"}),
                HasSubstr("The components are"));
    EXPECT_THAT(refusal({"Tie t/Release=r2", "Tie t/Stiffness=r2: -1"}), HasSubstr("positive"));
    EXPECT_THAT(refusal({"Joint A/Stiffness=ux: 1"}), HasSubstr("no effect"));
  }

  TEST(ParallelFriction, ASliderSticksSlipsAndSticksWhateverTheSteps)
  {
    const Solution slider(example("frictional_slider"), {}, MPI_COMM_WORLD);
    for (const Results &step : slider.steps)
    {
      const double t = step.load_factor;
      EXPECT_NEAR(step.ties[0].relative.displacement[0],
                  std::clamp((100 * (t - 0.2) - 30) / 1000, 0., 0.02), t < 0.5 ? 1e-14 : 1e-5);
      EXPECT_EQ(step.ties[0].relative.is_slipping, t > 0.51 && t < 0.71);
    }
    for (const char *change : {"Analysis/Steps=1", "Analysis/Type=arc length"})
      EXPECT_THAT(Solution(example("frictional_slider"), {change}, MPI_COMM_WORLD)
                    .joint("block")
                    .displacement,
                  Near(slider.joint("block").displacement, 1e-9));
  }

  TEST(Friction, IsIsotropicInAPlaneAndReverses)
  {
    const Overrides plane = {"Tie t/Release=u1, u2", "Tie t/Friction=u1: 0.5, u2: 0.5",
                             "Tie t/Stiffness=u1: 10, u2: 10",
                             "Joint B/Force=3*table(t, 0.1,0, 0.5,1, 1,-1), 4*table(t, 0.1,0, "
                             "0.5,1, 1,-1), -4*min(1, 10*t)"};
    const Solution block(tied, plane);
    EXPECT_THAT(block.steps[4].joints[1].displacement, Near(vec(0.18, 0.24, 0), 1e-10));
    EXPECT_THAT(block.joint("B").displacement, Near(vec(-0.18, -0.24, 0), 1e-10));

    // On a curved path, the friction stays on its cone and opposes the slip.
    const Solution circling(
      tied, plane + Overrides{"Joint B/Force=9*t*cos(3*t), 9*t*sin(3*t), -4*min(1, 10*t)"});
    const Vector3 u = circling.joint("B").displacement;
    const Vector3 slip = u - circling.steps[8].joints[1].displacement;
    EXPECT_THAT(vec(9 * std::cos(3), 9 * std::sin(3), 0) - 10 * u,
                Near(Vector3(2 * slip / slip.norm()), 1e-8));
    EXPECT_LT(circling.results.iterations, 80);
  }

  TEST(ParallelFriction, SlipsWhileThePressingForcePassesThroughZeroWithinAStep)
  {
    // The pressing force goes from -4 to 6 as t goes from 0.5 to 1, so it vanishes at t = 0.7. The
    // spring then carries all of the pull that a slip force or a force from the side does not hold.
    const auto slip = [](const std::string &pull, const double side, const Overrides &keys)
    {
      const Overrides slider = {
        "Tie t/Release=u1", "Tie t/Friction=u1: 0.5", "Tie t/Stiffness=u1: 10",
        fmt::format("Joint B/Force=table(t, 0.25,0, 0.5,1, 1,{}), table(t, 0,0, 0.25,{}), "
                    "table(t, 0,0, 0.25,-4, 0.5,-4, 1,6)",
                    pull, side)};
      return Solution(tied, slider + keys, MPI_COMM_WORLD).joint("B").displacement[0];
    };
    for (const char *steps : {"Analysis/Steps=1", "Analysis/Steps=7", "Analysis/Type=arc length"})
    {
      SCOPED_TRACE(steps);
      EXPECT_THAT(slip("1", 0, {steps}), Within(1e-3, 0.1));
      EXPECT_THAT(slip("5", 0, {steps}), Within(1e-3, 0.26));
      EXPECT_THAT(slip("1", 1.2, {steps}), Within(1e-2, 0.04));
      EXPECT_THAT(slip("1", 0,
                       {steps, "Tie t/Slip force=u1: 0.25", "Tie t/Release=u1, r1",
                        "Tie t/Stiffness=u1: 10, r1: 1", "Tie t/Stops=r1: -1 .. 1"}),
                  Within(1e-3, 0.075));
    }
  }

  TEST(Friction, APinHoldsItsMomentAndNothingWithoutPressure)
  {
    const Overrides pin = {"Tie t/Release=r3", "Tie t/Friction=r3: 0.1", "Tie t/Stiffness=r3: 1",
                           "Joint B/Moment=0,0,1"};
    EXPECT_NEAR(Solution(tied, pin + Overrides{"Joint B/Force=3,4,0"}).joint("B").rotation[2], 0.5,
                1e-10);
    EXPECT_NEAR(Solution(tied, pin).joint("B").rotation[2], 1, 1e-10);
    EXPECT_NEAR(Solution(tied, pin + Overrides{"Tie t/Slip force=r3: 0.25"}).joint("B").rotation[2],
                0.75, 1e-10);
    EXPECT_THAT(analysis_refusal(
                  tied, {"Tie t/Release=r3", "Tie t/Slip force=r3: 0.25", "Joint B/Moment=0,0,1"}),
                HasSubstr("beyond the load factor 0.25"));
  }
} // namespace Tenon::Testing
