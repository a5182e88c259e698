#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    using Kind = CriticalPoint::Kind;

    const Overrides doubled_column = {
      "Analysis/Type=arc length",
      "Joint head/Force=0, 0, -1.151720 * pi^2 * 210e9 * 0.025*0.01^3/12 / 4"};

    double
    first_factor(const std::string &stem, const Overrides &overrides = {})
    {
      return Solution(example(stem), overrides).results.buckling_factors.at(0);
    }
  } // namespace

  TEST(ParallelArcLength, LeeFrameSnapsThroughAndBack)
  {
    const Solution frame(example("lee_frame"), {}, MPI_COMM_WORLD);
    const std::vector<CriticalPoint> &points = frame.results.critical_points;
    ASSERT_EQ(points.size(), 2);
    EXPECT_EQ(points[0].kind, Kind::limit);
    EXPECT_THAT(2.5 * points[0].load_factor, Within(5e-3, 1.8545));
    EXPECT_THAT(frame.steps[points[0].step - 1].joints[2].displacement[1], Within(5e-3, -48.7));
    EXPECT_THAT(2.5 * points[1].load_factor, Within(0.03, -0.95));
    EXPECT_EQ(frame.results.load_factor, 1);
  }

  TEST(ArcLength, FindsTheLimitLoadWhateverTheReferenceLoad)
  {
    std::vector<double> limits;
    for (const double force : {2., 40., 1e4})
    {
      const Solution frame(example("lee_frame"),
                           {fmt::format("Joint load/Force=0,{},0", -force),
                            "Analysis/Limit points=1", "Joint corner/Moment=1e-9,0,0",
                            "Defaults/Elements=8"});
      ASSERT_EQ(frame.results.critical_points.size(), 1);
      limits.push_back(force * frame.results.critical_points[0].load_factor);
    }
    EXPECT_THAT(limits, testing::Each(AllOf(Within(5e-3, 1.8545), Within(1e-4, limits[0]))));
  }

  TEST(ArcLength, DeepArchMeetsDaDeppoAndSchmidt)
  {
    const Solution arch(example("deep_arch"));
    EXPECT_THAT(arch.results.critical_points.at(0).load_factor, Within(5e-3, 0.8973));
    EXPECT_EQ(arch.results.load_factor, 1);
  }

  // At 1.151720 times Euler's load, the elastica's ends have turned by 60 degrees.
  TEST(ParallelArcLength, AColumnSwitchesOntoTheElastica)
  {
    const Solution column(example("euler_column"),
                          doubled_column + Overrides{"Analysis/Switch at bifurcation=1"},
                          MPI_COMM_WORLD);
    ASSERT_EQ(column.results.critical_points.size(), 1);
    EXPECT_EQ(column.results.critical_points[0].kind, Kind::bifurcation);
    EXPECT_THAT(column.results.critical_points[0].load_factor, Within(2e-4, 1 / 1.151720));
    EXPECT_THAT(column.joint("foot").rotation.norm(), Within(1e-3, pi / 3));
    EXPECT_THAT(column.results.modes.at(0).joints[0].rotation.norm(), Within(0.01, pi / 2));
    EXPECT_TRUE(column.log.warnings().empty());
  }

  TEST(ArcLength, CountsDoubleBifurcationsAndWarnsOfTheUnstablePath)
  {
    const Solution column(example("euler_column"), {"Analysis/Type=arc length",
                                                    "Section bar/Height=0.01", "Analysis/Steps=1"});
    ASSERT_EQ(column.results.critical_points.size(), 1);
    EXPECT_EQ(column.results.critical_points[0].modes.size(), 2);
    EXPECT_THAT(column.results.critical_points[0].load_factor, Within(2e-4, 0.4));
    EXPECT_THAT(column.log.warnings(), testing::ElementsAre(HasSubstr("unstable")));
  }

  TEST(ParallelBuckling, EulersColumnInBeamsAndBricks)
  {
    using testing::ElementsAre;
    const auto factors = [](const Overrides &overrides) {
      return Solution(example("euler_column"), overrides, MPI_COMM_WORLD).results.buckling_factors;
    };
    EXPECT_THAT(factors({}), ElementsAre(Within(1e-3, 1), Within(1e-3, 4), Within(1e-3, 6.25)));
    EXPECT_THAT(factors({"Section bar/Height=0.01", "Member column/Type=brick",
                         "Section bar/Elements=1", "Member column/Elements=16"}),
                ElementsAre(Within(1e-3, 0.4), Within(1e-3, 0.4), Within(2e-3, 1.6)));
    EXPECT_THAT(factors({"Joint head/Force=0,0,1"}), testing::IsEmpty());
  }

  TEST(ParallelBuckling, IsNoticedWhereTheDeterminantMissesIt)
  {
    const Overrides twisted = {"Joint B/Moment=1e-12,0,0", "Section s/Height=0.02"};
    EXPECT_THAT(
      Solution(cantilever(), twisted + Overrides{"Joint B/Force=-1e-4,0,0"}, MPI_COMM_WORLD)
        .log.warnings(),
      testing::ElementsAre(HasSubstr("unstable")));
    EXPECT_THAT(
      Solution(cantilever(), twisted + Overrides{"Joint B/Force=-3e-5,0,0"}, MPI_COMM_WORLD)
        .log.warnings(),
      testing::IsEmpty());
  }

  TEST(Buckling, ARigidColumnOnASpringAndAHeavyColumn)
  {
    const Solution rigid("subsection Joint A\n set Position = 0,0,0\n set Fixed = ux,uy,uz,rz\n "
                         "set Stiffness = rx: 6, ry: 10\nend\n"
                         "subsection Joint B\n set Position = 0,0,2\n set Force = 0,0,-1\nend\n"
                         "subsection Tie t\n set From = A\n set To = B\nend\n",
                         {"Analysis/Type=buckling"});
    EXPECT_THAT(rigid.results.buckling_factors,
                testing::ElementsAre(Within(1e-7, 3), Within(1e-7, 5)));

    // Greenhill's q L^3 / EI.
    const Solution heavy(cantilever(),
                         {"Analysis/Type=buckling", "Gravity=-1,0,0", "Material m/Density=1"});
    EXPECT_THAT(heavy.results.buckling_factors.at(0),
                Within(2e-3, 7.8373 * youngs_modulus * 0.02 * 0.02 / 12));
  }

  TEST(Buckling, LateralBucklingOfStripsAndAnIBeam)
  {
    const auto constants = [](const std::string &stem)
    { return job_of(example(stem)).model.sections[0]->properties(); };
    const SectionProperties strip = constants("prandtl_cantilever");
    EXPECT_THAT(first_factor("prandtl_cantilever"),
                Within(0.005, 4.0126 * std::sqrt(strip.stiffness[4][4] * strip.stiffness[5][5]) /
                                (1.4 * 1.4)));
    EXPECT_THAT(first_factor("right_angle_strip"), Within(0.02, 1.09));

    const SectionProperties p = constants("lateral_torsional_buckling");
    const double critical =
      pi / 5 *
      std::sqrt(p.stiffness[4][4] *
                (p.stiffness[5][5] + pi * pi * 210e9 * p.warping_constant / 25));
    EXPECT_THAT(1e3 * first_factor("lateral_torsional_buckling"), Within(0.01, critical));
  }

  TEST(Buckling, DoesNotDependOnTheUnitOfLength)
  {
    const double in_metres = first_factor("prandtl_cantilever");
    for (const double unit : {1e-3, 1e3})
    {
      const Solution scaled(example("prandtl_cantilever"),
                            {fmt::format("Section bar/Width={}", 0.002 * unit),
                             fmt::format("Section bar/Height={}", 0.03 * unit),
                             fmt::format("Joint tip/Position={},0,0", 1.4 * unit)});
      EXPECT_THAT(scaled.results.buckling_factors,
                  testing::ElementsAre(Within(1e-4, in_metres * unit * unit)));
      EXPECT_THAT(scaled.log.warnings(), testing::IsEmpty());
    }
  }

  TEST(Buckling, ARingUnderPressureThatFollows)
  {
    // 3 EI / R^3, against 4 EI / R^3 for a load of fixed direction.
    const Overrides quarter = {
      "Analysis/Type=buckling",           "Joint A/Position=0,1,0",
      "Joint A/Fixed=ux,uz,rx,ry,rz",     "Joint B/Fixed=uy,uz,rx,ry,rz",
      "Member bar/Through=0.6,0.8,0",     "Member bar/Load p/Directions=section",
      "Member bar/Load p/Force=-2e-5,0,0"};
    EXPECT_THAT(Solution(cantilever(), quarter).results.buckling_factors.at(0), Within(3e-3, 4));
    EXPECT_THAT(Solution(cantilever(), quarter + Overrides{"Member bar/Load p/Follower=true"})
                  .results.buckling_factors.at(0),
                Within(3e-3, 3));
  }

  TEST(ParallelImperfection, IsFreeOfStressAndGrowsAsSouthwellSays)
  {
    for (const char *type : {"Member column/Type=beam", "Member column/Type=brick"})
    {
      const Solution column(example("euler_column"),
                            {type, "Section bar/Elements=1", "Member column/Elements=16",
                             "Analysis/Type=static", "Analysis/Steps=2",
                             "Analysis/Imperfection=0.002",
                             "Joint head/Force=0, 0, -0.75 * pi^2 * 210e9 * 0.025*0.01^3/12 / 4"},
                            MPI_COMM_WORLD);
      EXPECT_THAT(column.joint("foot").rotation.norm(), Within(0.01, 3 * 0.002 * pi / 2));
      EXPECT_THAT(column.steps[0].joints[0].rotation.norm(), Within(0.01, 0.6 * 0.002 * pi / 2));
    }
  }

  TEST(PaperDome, TwistsAtItsFirstBifurcationAndReturns)
  {
    const Solution dome(example("dome_bifurcation"),
                        {"Material elastic/Model=St. Venant-Kirchhoff"});
    const std::vector<CriticalPoint> &points = dome.results.critical_points;
    ASSERT_EQ(points.size(), 2);
    EXPECT_EQ(points[0].kind, Kind::bifurcation);
    const Vector3 twist = dome.results.modes[0].joints.back().rotation;
    EXPECT_GT(std::abs(twist[2]), 1e3 * std::hypot(twist[0], twist[1]));
    double largest = 0;
    for (const Results &step : dome.steps)
      largest = std::max(largest, std::abs(step.joints.back().rotation[2]));

    // The paper's bricks twist by this much under a small disturbing moment.
    EXPECT_THAT(largest * 180 / pi, Within(0.05, 12.128));
    EXPECT_THAT(dome.joint("apex").rotation, Near(Vector3(), 1e-8));
  }

  TEST(PaperRing, FoldsIntoThreeLoopsAndBack)
  {
    const Solution ring(example("deployable_ring"));
    EXPECT_THAT(ring.steps[9].joints[1].displacement, Near(vec(-240 + 2 * 40, 0, 0), 0.1));
    EXPECT_THAT(ring.steps[9].links[0].moment.norm(),
                Within(2e-3, 2e5 * 6 * 0.216 / 12 * (1. / 40 - 1. / 120)));
    EXPECT_THAT(ring.joint("handle").displacement, Near(Vector3(), 1e-8));
  }

  TEST(Buckling, SectionModesAddNoFalseOnes)
  {
    const std::string column =
      section_text("set Shape = box\n set Width = 0.1\n set Height = 0.2\n set Thickness = 0.005\n"
                   "set Degree = 3\n set Elements = 2") +
      "subsection Joint A\n set Position = 0,0,0\n set Fixed = ux,uy,uz,rx\nend\n"
      "subsection Joint B\n set Position = 2,0,0\n set Fixed = uy,uz,rx\n set Force = -1,0,0\nend\n"
      "subsection Member bar\n set From = A\n set To = B\n set Section = s\n"
      " set Type = warping beam\n set Section modes = 6\nend\n";
    const Solution box(column, {"Analysis/Type=buckling", "Analysis/Modes=1"});

    // Engesser's load.
    const auto &stiffness = box.job.model.sections[0]->properties().stiffness;
    EXPECT_THAT(box.results.buckling_factors.at(0),
                Within(0.01, 1 / (4 / (pi * pi * stiffness[4][4]) + 1 / stiffness[0][0])));
  }

  TEST(ParallelArcLength, StartsWithFrictionThatSlipsAtOnce)
  {
    const Solution slider(cantilever(),
                          {"Analysis/Type=arc length", "Joint B/Force=1e-7,0,-1e-7",
                           "Member bar/Link A/Release=u3", "Member bar/Link A/Friction=u3: 0.2",
                           "Member bar/Link A/Stiffness=u3: 1e-5"},
                          MPI_COMM_WORLD);
    EXPECT_THAT(slider.link("bar/A").displacement[0], Within(1e-9, 0.8e-7 / 1e-5));
  }

  /// Half a shallow truss of the span 2 and the rise 0.2, with E A = 10,000.
  const std::string half_truss =
    section_text("set Shape = rectangle\n set Width = 0.1\n set Height = 0.1") +
    "subsection Joint A\n set Position = 0,0,0\nend\n"
    "subsection Joint B\n set Position = 2,0,0.2\n set Fixed = ux,uy\nend\n"
    "subsection Joint G\n set Fixed = all\nend\n"
    "subsection Member bar\n set From = A\n set To = B\n set Section = s\n set Type = bar\nend\n"
    "subsection Analysis\n set Type = arc length\nend\n";

  TEST(ParallelArcLength, TurnsBackWhereFrictionSlipsTheOtherWay)
  {
    // The foot slides out against a spring and a slip force, sticks once the truss is flat, and
    // slides back when the thrust has fallen by twice the slip force.
    const double k = 500;
    const double held = 2;
    const Solution truss(half_truss,
                         {"Material m/Young's modulus=1e6", "Joint G/Position=0,0,0",
                          "Joint B/Force=0,0,-6", "Tie t/From=G", "Tie t/To=A", "Tie t/Release=u1",
                          "Tie t/Stiffness=u1: 500", "Tie t/Slip force=u1: 2"},
                         MPI_COMM_WORLD);
    const double stiffness = 1e4 / std::hypot(2, 0.2);
    const double span = 2 + (1e4 - 2 * stiffness - held) / (k + stiffness);
    const double thrust = k * (span - 2) - held;
    const double length = 1e4 / (stiffness + thrust / span);
    ASSERT_EQ(truss.results.critical_points.size(), 4U);
    EXPECT_EQ(truss.results.critical_points[2].kind, CriticalPoint::Kind::limit);
    EXPECT_THAT(6 * truss.results.critical_points[2].load_factor,
                Within(2e-3, -thrust * std::sqrt(std::pow(length / span, 2) - 1)));

    // At the end the bar hangs, and drags the foot inwards.
    const double slide = truss.joint("A").displacement[0];
    EXPECT_THAT(k * slide + held,
                Within(1e-7, -6 * (2 - slide) / (truss.joint("B").displacement[2] + 0.2)));
  }

  TEST(ParallelArcLength, FollowsALoadedSlideThatSnapsBack)
  {
    // The load acts on a slide with the slip force 0.5, and from there through a soft bar.
    const Solution truss(half_truss,
                         {"Material m/Young's modulus=1e6", "Joint A/Fixed=all",
                          "Joint G/Position=2,0,600.2", "Joint C/Position=2,0,600.2",
                          "Joint C/Force=0,0,-8", "Member soft/From=B", "Member soft/To=C",
                          "Member soft/Section=s", "Member soft/Type=bar", "Tie t/From=G",
                          "Tie t/To=C", "Tie t/Release=u3", "Tie t/Slip force=u3: 0.5"},
                         MPI_COMM_WORLD);
    const auto resistance = [](const double height)
    { return 1e4 * height * (1 / std::hypot(2, height) - 1 / std::hypot(2, 0.2)); };

    // The slide goes back while the truss is softer than the bar is stiff.
    const double turning_height =
      std::sqrt(std::pow(4 / (1 / std::hypot(2, 0.2) + 1. / 600), 2. / 3) - 4);
    int n_backwards = 0;
    for (const Results &step : truss.steps)
    {
      const double height = 0.2 + step.joints[1].displacement[2];
      const bool is_backwards = std::abs(height) < turning_height;
      if (std::abs(std::abs(height) - turning_height) < 0.02)
        continue;
      n_backwards += is_backwards ? 1 : 0;
      EXPECT_NEAR(8 * step.load_factor, resistance(height) + (is_backwards ? -0.5 : 0.5),
                  height > 0.2 - 1e-9 ? 0.5 : 1e-6);
    }
    EXPECT_GT(n_backwards, 0);
    EXPECT_LT(truss.joint("B").displacement[2], -0.4);
  }

  TEST(ArcLength, KeepsItsStrideWhenALoadStartsLate)
  {
    const Solution bar(cantilever(),
                       {"Analysis/Type=arc length", "Joint B/Force=0,0,table(t, 0.5,0, 1,1e-7)"});
    EXPECT_LT(bar.results.steps, 25);
    EXPECT_THAT(bar.log.warnings(), testing::IsEmpty());
  }

  TEST(ArcLength, AnArchGoesOnWhereItsSymmetryReturns)
  {
    const Overrides arch = {"Joint A/Fixed=ux,uy,uz,rx,rz",
                            "Joint B/Fixed=uy,rx,rz",
                            "Joint C/Position=2,0,0",
                            "Joint C/Fixed=ux,uy,uz,rx,rz",
                            "Member bar/Up=0,1,0",
                            "Member other/Up=0,1,0",
                            "Member other/From=B",
                            "Member other/To=C",
                            "Member other/Section=s",
                            "Member bar/Type=automatic",
                            "Defaults/Elements=8",
                            "Analysis/Type=arc length",
                            "Analysis/Steps=40"};
    for (const double rise : {0.035, 0.045, 0.125})
    {
      const Overrides shaped = arch + Overrides{fmt::format("Joint B/Position=1,0,{}", rise),
                                                fmt::format("Joint B/Force=0,0,{}", -8e-4 * rise)};
      const Solution switched(cantilever(), shaped + Overrides{"Analysis/Switch at bifurcation=1"});
      EXPECT_EQ(std::ranges::count(switched.results.critical_points, Kind::bifurcation,
                                   &CriticalPoint::kind),
                2);
      EXPECT_THAT(switched.joint("B").displacement,
                  Near(Solution(cantilever(), shaped).joint("B").displacement, 1e-8));
    }
  }

  TEST(ArcLength, AColumnStraightensAgainOnUnloading)
  {
    const Solution column(
      example("euler_column"),
      {"Analysis/Type=arc length", "Analysis/Switch at bifurcation=1",
       "Joint head/Force=0, 0, -1.2 * pi^2 * 210e9 * 0.025*0.01^3/12 / 4 * sin(pi*t)"});
    const std::vector<CriticalPoint> &points = column.results.critical_points;
    ASSERT_EQ(points.size(), 2);
    EXPECT_THAT(points[1].load_factor, Within(1e-3, 1 - std::asin(1 / 1.2) / pi));
    EXPECT_THAT(column.joint("foot").rotation, Near(vec(0, 0, 0), 1e-9));
  }

  TEST(ArcLength, TakesLoadsThatAreFunctions)
  {
    const Solution frame(example("lee_frame"), {"Joint load/Force=0, table(t, 0,0, 1,-2.5), 0"});
    EXPECT_THAT(2.5 * frame.results.critical_points.at(1).load_factor, Within(0.03, -0.95));

    const Vector3 tip = Solution(cantilever(), {"Joint B/Force=0,0,5e-5"}).joint("B").displacement;
    for (const std::string growth : {"t^2", "t^3", "(1 - cos(pi*t)) / 2"})
      EXPECT_THAT(
        Solution(cantilever(), {"Analysis/Type=arc length", "Joint B/Force=0,0,5e-5*" + growth})
          .joint("B")
          .displacement,
        Near(tip, 1e-8));
  }

  TEST(ArcLength, PassesTheBifurcationOfASkewWire)
  {
    const double force = 1.5 * pi * pi * youngs_modulus * 0.003 * std::pow(0.0015, 3) / 12 / 4;
    const Solution wire(cantilever(), {"Analysis/Type=arc length", "Section s/Width=0.0015",
                                       "Section s/Height=0.003", "Joint B/Position=0.6,0.8,0",
                                       "Joint B/Force=" + text_of(-force * vec(0.6, 0.8, 0))});
    EXPECT_THAT(wire.results.critical_points.at(0).load_factor, Within(2e-4, 1 / 1.5));
  }

  TEST(Imperfections, AColumnThatIsShortenedBendsAlongItsBow)
  {
    for (const double shortening : {0.008, 0.009, 0.01, 0.011, 0.02})
    {
      const Overrides column = {"Section s/Width=0.01",
                                "Section s/Height=0.05",
                                "Joint A/Fixed=ux,uy,uz,rx,ry",
                                "Joint B/Fixed=ux,uy,uz",
                                fmt::format("Joint B/Displacement={},0,0", -shortening),
                                "Analysis/Imperfection=1e-3"};
      EXPECT_THAT(Solution(cantilever(), column).joint("A").rotation,
                  Near(Solution(cantilever(), column + Overrides{"Analysis/Type=arc length"})
                         .joint("A")
                         .rotation,
                       1e-7));
    }
  }

  TEST(Friction, ThatRigidPartsDriveIsRefusedWithTheRemedy)
  {
    const std::string block =
      "subsection Joint G\n set Position = 0,0,0\n set Fixed = all\nend\n"
      "subsection Joint A\n set Position = 0,0,0\n set Force = 0,0,-100\nend\n"
      "subsection Tie t\n set From = G\n set To = A\n set Release = u1\n set Friction = u1: "
      "0.3\nend\n";
    EXPECT_THAT(message_of<AnalysisError>(
                  [&] {
                    Solution(block, {"Joint A/Fixed=ux", "Joint A/Displacement=0.1,0,0"});
                  }),
                HasSubstr("Put the Motion on the release"));
    EXPECT_THAT(Solution(block, {"Tie t/Motion=u1: 0.1"}).results.ties[0].force[2],
                Within(1e-9, 100));
  }
} // namespace Tenon::Testing
