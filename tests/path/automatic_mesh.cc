#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    using testing::Each;
    using testing::ElementsAre;
    using testing::IsEmpty;

    const std::string wire = "set Shape = circle\n set Diameter = 0.01";

    double
    bending_stiffness(const std::string &model)
    {
      return job_of(model).model.sections[0]->properties().stiffness[4][4];
    }
  } // namespace

  TEST(AutomaticMesh, TheMembersOfAPortalGetOneElement)
  {
    const std::string portal =
      steel_text() + steel_section("s", profile("I")) +
      joint_text("A", vec(0, 0, 0), "set Fixed = all") +
      joint_text("B", vec(0, 0, 4), "set Force = 1e4, 1e3, -5e4") + joint_text("C", vec(6, 0, 4)) +
      joint_text("D", vec(6, 0, 0), "set Fixed = all") + member_text("left", "A", "B") +
      member_text("beam", "B", "C") + member_text("right", "D", "C");
    const Overrides loads = {"Member beam/Load q/Force=0,0,-1e4"};
    const Solution automatic(portal, loads);
    for (const MemberMesh &mesh : automatic.results.meshes)
      EXPECT_EQ(mesh.n_elements, 1);
    const Vector3 fine =
      Solution(portal, loads + Overrides{"Defaults/Elements=16"}).joint("C").displacement;
    EXPECT_THAT(automatic.joint("C").displacement, Near(fine, 1e-3 * fine.norm()));
    EXPECT_THAT(automatic.log.warnings(), IsEmpty());
  }

  TEST(ParallelAutomaticMesh, ARollUpGetsWhatItNeedsOnTheWay)
  {
    const std::string strip =
      straight_run("set Shape = rectangle\n set Width = 0.002\n set Height = 0.01", 1);
    for (const char *analysis : {"Analysis/Type=static", "Analysis/Type=arc length"})
    {
      const Solution rolled(
        strip,
        {analysis, "Joint A/Fixed=all", "Joint B/Fixed=rx,ry,rz", "Joint B/Rotation=0,0,6*pi"},
        MPI_COMM_WORLD);
      for (const Results &step : rolled.steps)
      {
        const double angle = 6 * pi * step.load_factor;
        EXPECT_THAT(step.joints[1].displacement,
                    Near(vec(std::sin(angle) / angle - 1, (1 - std::cos(angle)) / angle, 0), 5e-4));
      }
      EXPECT_EQ(rolled.steps[0].meshes[0].n_elements, 1);
      EXPECT_GT(rolled.results.meshes[0].n_elements, 4);
      EXPECT_THAT(rolled.log.warnings(), Each(testing::Not(HasSubstr("lements"))));
    }
  }

  TEST(AutomaticMesh, ReachesTheElasticaInOneStepHoweverSlender)
  {
    for (const double h : {1e-3, 1e-4})
    {
      const Solution rod(example("elastica"),
                         {fmt::format("Section square/Width={}", h),
                          fmt::format("Section square/Height={}", h),
                          fmt::format("Joint tip/Force=0, 10 * 200e9 * {}^4 / 12, 0", h)});
      EXPECT_THAT(rod.joint("tip").displacement, Near(vec(-0.554996, 0.810609, 0), 1e-4));
      EXPECT_EQ(rod.results.cuts, 0);
    }
  }

  TEST(AutomaticMesh, ResolvesTheClampedEndsOfATautWire)
  {
    // Between clamps, a tie that is pulled by N and moved sideways by d takes the force
    // N d / (L - 2 l tanh(L / 2 l)), with l^2 = E I / N.
    const std::string tie = straight_run(wire, 10);
    const Solution pulled(tie,
                          {"Joint A/Fixed=all", "Joint B/Fixed=rx,ry,rz", "Joint B/Force=1e4,1,0"});
    const double layer = std::sqrt(bending_stiffness(tie) / 1e4);
    const double stretch = 1 + pulled.joint("B").displacement[0] / 10;
    EXPECT_THAT(pulled.joint("B").displacement[1], Within(1e-3, 1e-4 * stretch * (10 - 2 * layer)));
    EXPECT_THAT(pulled.log.warnings(), IsEmpty());
  }

  TEST(AutomaticMesh, ResolvesTheContractionThatFullClampsHoldInANonlinearMaterial)
  {
    // The restraint reaches over less than the section's size, which is 0.1 % of the length.
    const Solution bar(straight_run("set Shape = rectangle\n set Width = 0.004\n set Height = "
                                    "0.004\n set Degree = 2\n set Elements = 1",
                                    4),
                       {"Material steel/Model=neo-Hooke", "Defaults/Clamping=full",
                        "Joint A/Fixed=all", "Joint B/Force=1,0,0", "Analysis/Steps=1"});
    EXPECT_THAT(bar.joint("B").displacement[0], Within(1e-3, 4 / (steel_modulus * 16e-6)));
  }

  TEST(AutomaticMesh, FollowsACurvedAxis)
  {
    // Castigliano's theorem for a quarter circle that is loaded across its plane.
    const std::string arc = straight_run(wire, 1);
    const Solution bent(arc, {"Joint A/Fixed=all", "Joint B/Position=1,1,0",
                              "Member m0/Through=0.6,0.2,0", "Joint B/Force=0,0,1e-3"});
    EXPECT_THAT(bent.joint("B").displacement[2],
                Within(1e-3, 1e-3 / bending_stiffness(arc) * (pi / 4 + 1.3 * (3 * pi / 4 - 2))));
  }

  TEST(ParallelAutomaticMesh, ResolvesAllTheModesThatAreAskedFor)
  {
    const std::string strip =
      straight_run("set Shape = rectangle\n set Width = 0.001\n set Height = 0.02", 4);
    const Solution column(strip,
                          {"Joint A/Fixed=ux,uy,uz,rx", "Joint B/Fixed=uy,uz",
                           "Joint B/Force=-1,0,0", "Analysis/Type=buckling", "Analysis/Modes=15"},
                          MPI_COMM_WORLD);
    ASSERT_EQ(column.results.buckling_factors.size(), 15);
    for (int k = 1; k <= 15; ++k)
      EXPECT_THAT(column.results.buckling_factors[k - 1],
                  Within(1e-3, k * k * pi * pi * bending_stiffness(strip) / 16));
    EXPECT_THAT(column.log.warnings(), IsEmpty());
  }

  TEST(AutomaticMesh, FindsTheBifurcationOfAColumnThatHasNotBentYet)
  {
    const std::string strip =
      straight_run("set Shape = rectangle\n set Width = 0.01\n set Height = 0.03", 2);
    const Solution column(
      strip, {"Joint A/Fixed=all", "Joint B/Fixed=uy,uz,rx,ry,rz",
              fmt::format("Joint B/Force={},0,0", -1.25 * pi * pi * bending_stiffness(strip)),
              "Analysis/Type=arc length"});
    EXPECT_THAT(column.results.critical_points.at(0).load_factor, Within(1e-3, 0.8));
  }

  TEST(AutomaticMesh, MeetsBricksThatStartFromBeams)
  {
    const std::string strip = straight_run("set Shape = rectangle\n set Width = 0.01\n set Height "
                                           "= 0.02\n set Degree = 3\n set Elements = 2",
                                           0.4, 2);
    const Solution rolled(strip, {"Member m0/Type=brick", "Member m0/Elements=16",
                                  "Joint A/Fixed=all", "Joint B/Fixed=rx,ry,rz",
                                  "Joint B/Rotation=0,0,pi", "Analysis/Steps=2"});
    EXPECT_THAT(rolled.joint("B").displacement, Near(vec(-0.4, 0.8 / pi, 0), 2e-3));
    EXPECT_GT(rolled.results.meshes[1].degree, 3);
  }

  TEST(GivenMesh, IsWarnedOfIfItIsTooStiff)
  {
    const std::string beam = straight_run(profile("bar"), 3);
    const Overrides linear = {"Member m0/Type=beam", "Member m0/Degree=1", "Joint A/Fixed=all",
                              "Joint B/Force=0,0,1"};
    EXPECT_THAT(Solution(beam, linear + Overrides{"Member m0/Elements=1"}).log.warnings(),
                ElementsAre(HasSubstr("Raise Elements in: \"m0\"")));
    EXPECT_THAT(Solution(beam, linear + Overrides{"Member m0/Elements=16"}).log.warnings(),
                IsEmpty());
    EXPECT_THAT(Solution(beam, {"Member m0/Elements=1", "Joint A/Fixed=all", "Joint B/Force=-1,0,0",
                                "Analysis/Type=buckling"})
                  .log.warnings(),
                testing::Contains(HasSubstr("Raise Elements")));
  }

  TEST(ParallelArcLength, ATwistedShaftHasGreenhillsBifurcationAndNoOther)
  {
    // Between clamps it buckles to any side at the torque 2.861 pi E I / L.
    for (const char *type : {"Member m0/Type=automatic", "Member m0/Type=beam"})
      for (const char *mesh : {"Member m0/Elements=16", "Member m0/Elements=automatic"})
      {
        const Solution shaft(straight_run(wire, 2),
                             {type, mesh, "Joint A/Fixed=all", "Joint B/Fixed=uy,uz,rx,ry,rz",
                              "Joint B/Rotation=14,0,0", "Analysis/Type=arc length"},
                             MPI_COMM_WORLD);
        ASSERT_EQ(shaft.results.critical_points.size(), 1) << type << mesh;
        EXPECT_EQ(shaft.results.critical_points[0].modes.size(), 2);
        EXPECT_THAT(14 * shaft.results.critical_points[0].load_factor,
                    Within(3e-3, 1.3 * 2.861 * pi));
      }
  }

  TEST(ParallelBuckling, WiresInTensionHideNoFactor)
  {
    std::string model = straight_run(profile("bar"), 3) +
                        steel_section("wire", "set Shape = circle\n set Diameter = 0.004");
    for (int i = 0; i < 6; ++i)
      model += joint_text(fmt::format("top {}", i), vec(i, 1, 10 + i), "set Fixed = all") +
               joint_text(fmt::format("end {}", i), vec(i, 1, 0), "set Force = 0,0,-1e3") +
               member_text(fmt::format("wire {}", i), fmt::format("top {}", i),
                           fmt::format("end {}", i), "set Section = wire");
    const double euler = pi * pi * steel_modulus * 0.12 * std::pow(0.04, 3) / 12 / 36 / 1e3;
    const Overrides column = {"Joint A/Fixed=all", "Joint B/Force=-1e3,0,0",
                              "Analysis/Type=buckling"};

    // A moment of fixed direction makes the tangent unsymmetric, so that no pivots are counted.
    for (const char *moment : {"Joint B/Moment=0,0,0", "Joint B/Moment=1e-9,0,0"})
      for (const char *type : {"Defaults/Type=automatic", "Defaults/Type=beam"})
        EXPECT_THAT(
          Solution(model, column + Overrides{moment, type}, MPI_COMM_WORLD)
            .results.buckling_factors,
          ElementsAre(Within(2e-3, euler), Within(2e-3, 9 * euler), Within(2e-3, 9 * euler)));
  }
} // namespace Tenon::Testing
