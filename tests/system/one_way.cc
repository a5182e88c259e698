#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    const std::array<std::string, 3> stepping_analyses = {
      "Analysis/Type=linear", "Analysis/Type=static", "Analysis/Type=arc length"};

    std::string
    slack_tie_text(const std::string &from, const std::string &to, const std::string &keys = "")
    {
      return member_text(from + to, from, to,
                         "set Section = rod\n set Type = bar\n set Carries = tension\n" + keys);
    }

    std::string
    tubes_and_rods()
    {
      return steel_text() + steel_section("s", profile("tube")) +
             steel_section("rod", "set Shape = rectangle\n set Width = 0.01\n set Height = 0.01");
    }

    /// Storeys 4 wide and 3 high, of bars, with two crossed ties in each.
    std::string
    braced_bay(const unsigned int n_storeys = 1)
    {
      std::string text = "set Plane = xz\n" + tubes_and_rods();
      for (unsigned int i = 0; i <= n_storeys; ++i)
      {
        const auto name = [&](const char side, const unsigned int below = 0)
        { return fmt::format("{}{}", side, i - below); };
        for (const char side : {'L', 'R'})
          text += joint_text(name(side), vec(side == 'L' ? 0 : 4, 0, 3 * i),
                             i == 0 ? "set Fixed = ux, uz" : "set Force = 0, 0, -1e4");
        if (i == 0)
          continue;
        for (const auto &[from, to] :
             {std::pair(name('L', 1), name('L')), std::pair(name('R', 1), name('R')),
              std::pair(name('L'), name('R'))})
          text += member_text(from + to, from, to, "set Section = s\n set Type = bar");
        text += slack_tie_text(name('L', 1), name('R')) + slack_tie_text(name('R', 1), name('L'));
      }
      return text;
    }

    double
    force_in(const Solution &solution, const std::string &link)
    {
      return solution.link(link).force.norm();
    }

    constexpr double strip_stiffness = steel_modulus * 0.04 * 0.12 * 0.12 * 0.12 / 12;
    const Overrides euler_plane = {"Plane=xz", "Analysis/Shear deformation=false"};
  } // namespace

  TEST(ParallelOneWay, OneOfTwoCrossedTiesTakesTheWind)
  {
    for (const std::string &analysis : stepping_analyses)
      for (const double wind : {4e3, -4e3})
      {
        SCOPED_TRACE(analysis);
        const Solution solution(braced_bay(),
                                {analysis, fmt::format("Joint L1/Load wind/Force={}, 0, 0", wind)},
                                MPI_COMM_WORLD);
        EXPECT_THAT(force_in(solution, wind > 0 ? "L0R1/L0" : "R0L1/R0"),
                    Within(analysis.ends_with("linear") ? 1e-9 : 5e-3, 5e3));
        EXPECT_EQ(force_in(solution, wind > 0 ? "R0L1/R0" : "L0R1/L0"), 0);
        ASSERT_EQ(solution.results.open_gaps.size(), 1);
        EXPECT_EQ(solution.results.open_gaps[0].index, wind > 0 ? 4 : 3);
        EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
      }
  }

  TEST(ParallelOneWay, UnderWeightAloneBothTiesAreSlackAndTheBayStandsUpright)
  {
    const Solution solution(braced_bay(3), {"Analysis/Type=linear"}, MPI_COMM_WORLD);
    EXPECT_EQ(solution.results.open_gaps.size(), 6);
    const double sinking = -solution.joint("L3").displacement[2];
    EXPECT_THAT(sinking, Within(1e-4, 6e4 * 3 / (steel_modulus * pi * 0.095 * 0.005)));
    EXPECT_LT(std::abs(solution.joint("L3").displacement[0]), 1e-6 * sinking);
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(OneWay, AWindThatTurnsPassesThroughTheSlack)
  {
    const Solution solution(braced_bay(),
                            {"Joint L1/Load wind/Force=4e3 * sin(1.5 * pi * t), 0, 0"});
    EXPECT_THAT(force_in(solution, "R0L1/R0"), Within(5e-3, 5e3));
    EXPECT_EQ(force_in(solution, "L0R1/L0"), 0);
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(OneWay, EachStoreyUsesTheTieThatItsShearAsksFor)
  {
    constexpr unsigned int n = 8;
    for (unsigned int seed = 0; seed < 10; ++seed)
    {
      Random random(seed);
      const std::vector<double> winds = random.numbers(n, seed < 5 ? 1e3 : 1);
      Overrides keys = {"Analysis/Type=linear"};
      for (unsigned int i = 0; i < n; ++i)
        keys.push_back(fmt::format("Joint L{}/Load wind/Force={}, 0, 0", i + 1, winds[i]));
      const Solution solution(braced_bay(n), keys);
      double shear = 0;
      for (unsigned int i = n; i-- > 0;)
      {
        shear += winds[i];
        EXPECT_NEAR(force_in(solution, fmt::format("L{0}R{1}/L{0}", i, i + 1)),
                    1.25 * std::max(shear, 0.), 1e-5);
        EXPECT_NEAR(force_in(solution, fmt::format("R{0}L{1}/R{0}", i, i + 1)),
                    1.25 * std::max(-shear, 0.), 1e-5);
      }
    }
  }

  TEST(OneWay, RandomFansOfTiesAndStrutsMeetAllConditions)
  {
    // The energy is convex, so a state in which each bar obeys its law is the solution.
    constexpr unsigned int n = 14;
    for (unsigned int seed = 0; seed < 25; ++seed)
    {
      Random random(seed);
      const Vector3 load = 1e3 * random.vector();
      std::string text = tubes_and_rods() + joint_text("O", {}, "set Force = " + text_of(load));
      std::vector<std::tuple<Vector3, int, double>> bars;
      for (unsigned int i = 0; i < n; ++i)
      {
        // The first six hold the joint against any load.
        const Vector3 place =
          i < 6 ?
            (i % 2 == 0 ? 1. : -1.) * dealii::Point<3>::unit_vector(i / 2) + 0.1 * random.vector() :
            2 * random.vector();
        const auto &[anchor, sign, pretension] =
          bars.emplace_back(place, i < 6 || random() > 0 ? 1 : -1, 300 * random());
        text += joint_text(std::to_string(i), anchor, "set Fixed = all") +
                member_text(
                  fmt::format("b{}", i), std::to_string(i), "O",
                  fmt::format(
                    "set Section = rod\n set Type = bar\n set Carries = {}\n set Pretension = {}",
                    sign > 0 ? "tension" : "compression", pretension));
      }
      const Solution solution(text, {"Analysis/Type=linear"});
      Vector3 sum = load;
      for (const auto &[anchor, sign, pretension] : bars)
      {
        const double force = pretension - steel_modulus * 1e-4 *
                                            (solution.joint("O").displacement * anchor) /
                                            anchor.norm_square();
        sum += (sign * force > 0 ? force : 0) * anchor / anchor.norm();
      }
      EXPECT_LT(sum.norm(), 1e-6) << seed;
    }
  }

  TEST(ParallelOneWay, ASupportLiftsOff)
  {
    // With a load on one of two spans, the far end lifts, and the loaded span is simply supported.
    for (const std::string &analysis : stepping_analyses)
      for (const std::string far_end : {"Joint B/Fixed=uz", "Joint B/Stiffness=uz: 1e6"})
      {
        SCOPED_TRACE(analysis + far_end);
        const Solution solution(straight_run(profile("bar"), 4, 2),
                                euler_plane + Overrides{analysis, "Joint A/Fixed=ux, uz",
                                                        "Joint j1/Fixed=uz", "Joint j1/One way=+uz",
                                                        far_end, "Joint B/One way=+uz",
                                                        "Member m0/Load q/Force=0, 0, -1e3"},
                                MPI_COMM_WORLD);
        EXPECT_LT(solution.joint("B").reaction_force.norm(), 1e-9);
        EXPECT_THAT(solution.joint("j1").reaction_force[2], Within(1e-6, 1e3));
        EXPECT_THAT(solution.joint("B").displacement[2],
                    Within(1e-5, 2 * 8e3 / (24 * strip_stiffness)));
        EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
      }
  }

  TEST(OneWay, WhatNothingHoldsIsNamed)
  {
    for (const std::string analysis : {"linear", "static", "buckling"})
      EXPECT_THAT(message_of<AnalysisError>(
                    [&]
                    {
                      Solution(straight_run(profile("bar"), 2),
                               euler_plane + Overrides{"Analysis/Type=" + analysis,
                                                       "Joint A/Fixed=ux, uz", "Joint B/Fixed=uz",
                                                       "Joint B/One way=+uz",
                                                       "Joint B/Force=0, 0, 1"});
                    }),
                  HasSubstr("the joint \"B\" lifts off in uz"));
  }

  TEST(OneWay, AFallIntoAnotherShapeIsWarnedOf)
  {
    const Solution solution(straight_run(profile("bar"), 2),
                            euler_plane + Overrides{"Joint A/Fixed=ux, uz", "Joint B/Fixed=uz",
                                                    "Joint B/One way=+uz",
                                                    "Joint B/Force=100, 0, 100"});
    EXPECT_THAT(solution.joint("B").rotation[1], Within(1e-6, -pi / 4));
    EXPECT_THAT(solution.log.warnings(), testing::ElementsAre(HasSubstr("moves as a mechanism")));
  }

  TEST(OneWay, ASlopingRollerPushesAlongItsNormal)
  {
    for (const std::string holds : {"Joint B/Fixed=uz", "Joint B/Stiffness=uz: 1e7"})
    {
      const Solution solution(straight_run(profile("bar"), 2),
                              euler_plane + Overrides{"Analysis/Type=linear",
                                                      "Joint A/Fixed=ux, uz", holds,
                                                      "Joint B/Support axes=4, 0, 3; 0, 1, 0",
                                                      "Member m0/Load q/Force=0, 0, -4e3"});
      EXPECT_THAT(solution.joint("B").reaction_force, Near(vec(-3e3, 0, 4e3), 1e-5));
    }
  }

  TEST(ParallelOneWay, AReleaseRunsUpToItsStop)
  {
    for (const std::string &analysis : stepping_analyses)
      for (const auto &[force, travel] : {std::pair(1e3, 0.02), std::pair(-1e3, -0.01)})
      {
        SCOPED_TRACE(analysis);
        const Overrides slot = {analysis, "Joint A/Fixed=all", "Member m0/Link A/Release=u3",
                                "Member m0/Link A/Stops=u3: -0.01 .. 0.02",
                                fmt::format("Joint B/Force={}, 0, 0", force)};
        const double stretch = force * 2 / (steel_modulus * 0.04 * 0.12);
        const std::string text = straight_run(profile("bar"), 2);
        EXPECT_NEAR(Solution(text, slot, MPI_COMM_WORLD).joint("B").displacement[0],
                    travel + stretch, 1e-10);
        const Solution sprung(text, slot + Overrides{"Member m0/Link A/Stiffness=u3: 8e4"},
                              MPI_COMM_WORLD);
        EXPECT_NEAR(sprung.joint("B").displacement[0], std::max(force / 8e4, -0.01) + stretch,
                    1e-10);
        EXPECT_THAT(sprung.log.warnings(), testing::IsEmpty());
      }
  }

  TEST(OneWay, AnArmFallsThroughALargeAngleOntoItsStop)
  {
    const std::string text =
      straight_run(profile("bar"), 1) + joint_text("G", {}, "set Fixed = all");
    const Solution solution(text, {"Tie hinge/From=G", "Tie hinge/To=A", "Tie hinge/Release=r2",
                                   "Tie hinge/Stops=r2: .. 1", "Joint B/Force=0, 0, -1"});
    EXPECT_THAT(solution.joint("B").displacement,
                Near(vec(std::cos(1) - 1, 0, -std::sin(1)), 1e-6));
    EXPECT_THAT(solution.joint("G").reaction_moment[1], Within(1e-5, -std::cos(1)));
  }

  TEST(ParallelOneWay, PretensionStaysOutOfTheFactorOfAGuyedMast)
  {
    // Four guys hold the top of a pinned mast, which buckles between its ends at Euler's load.
    // That is the sum of the guys' pull and the mast's share of the load.
    std::string text = tubes_and_rods() + joint_text("F", {}, "set Fixed = ux, uy, uz, rz") +
                       joint_text("T", vec(0, 0, 8), "set Force = 0, 0, -1e4") +
                       member_text("mast", "F", "T");
    for (int i = 0; i < 4; ++i)
      text += joint_text(std::to_string(i), 6 * vec(std::cos(i * pi / 2), std::sin(i * pi / 2), 0),
                         "set Fixed = all") +
              slack_tie_text(std::to_string(i), "T", "set Pretension = 5e3");
    const Solution solution(text, {"Analysis/Type=buckling", "Analysis/Shear deformation=false"},
                            MPI_COMM_WORLD);
    const double of_mast = steel_modulus * pi * 0.095 * 0.005 / 8;
    const double share = of_mast / (of_mast + 4 * 0.64 * steel_modulus * 1e-4 / 10);
    const double euler = pi * pi * steel_modulus * pi * (1e-4 - std::pow(0.09, 4)) / 64 / 64;
    EXPECT_THAT(solution.results.buckling_factors.at(0),
                Within(1e-3, (euler / share - 4 * 0.8 * 5e3) / 1e4));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(OneWay, ATieThatGoesSlackEndsTheStability)
  {
    // A cantilever is held at its top by two guys, until its shortening has used up their
    // pretension.
    const double pretension = 100;
    std::string text =
      "set Plane = xz\n" + tubes_and_rods() + joint_text("F", {}, "set Fixed = all") +
      joint_text("T", vec(0, 0, 8), "set Force = 0, 0, -1e3") + member_text("mast", "F", "T");
    for (const int side : {-1, 1})
      text += joint_text(std::to_string(side + 1), vec(6 * side, 0, 0), "set Fixed = all") +
              slack_tie_text(std::to_string(side + 1), "T",
                             fmt::format("set Pretension = {}", 2 * pretension));
    const Solution solution(text, {"Analysis/Type=buckling", "Analysis/Modes=1"});
    const double shortening = 2 * pretension * 10 / (steel_modulus * 1e-4) / 0.8;
    const double slackening = steel_modulus * pi * 0.095 * 0.005 / 8 * shortening;
    const double as_cantilever =
      pi * pi * steel_modulus * pi * (1e-4 - std::pow(0.09, 4)) / 64 / 256;
    EXPECT_THAT(1e3 * solution.results.buckling_factors.at(0),
                Within(2e-3, std::max(slackening, as_cantilever)));

    const Solution tauter(text, {"Analysis/Type=buckling", "Analysis/Modes=1",
                                 "Member 0T/Pretension=2e3", "Member 2T/Pretension=2e3"});
    EXPECT_THAT(1e3 * tauter.results.buckling_factors.at(0), Within(1e-3, 10 * slackening));
  }

  TEST(ParallelFoundation, ALongBeamSinksAsHetenyiFound)
  {
    const double k = 5e6;
    const double beta = std::pow(k / (4 * strip_stiffness), 0.25);
    for (const std::string &analysis : stepping_analyses)
    {
      const Solution solution(straight_run(profile("bar"), 30, 2),
                              euler_plane + Overrides{analysis, "Joint j1/Fixed=ux",
                                                      "Joint j1/Force=0, 0, -1e3",
                                                      "Member m0/Foundation/Stiffness=uz: 5e6",
                                                      "Member m1/Foundation/Stiffness=uz: 5e6"},
                              MPI_COMM_WORLD);
      EXPECT_THAT(-solution.joint("j1").displacement[2], Within(1e-5, 1e3 * beta / (2 * k)));
      EXPECT_THAT(solution.link("m0/j1").moment.norm(), Within(1e-5, 1e3 / (4 * beta)));
      EXPECT_THAT(solution.results.foundations.at(1).force[2], Within(1e-7, 500));
      EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
      for (const MemberForces &along : solution.forces)
        for (const SectionForces &section : along.sections)
        {
          const double x = beta * std::abs(section.position[0] - 15);
          EXPECT_NEAR(section.moment.norm(),
                      1e3 / (4 * beta) * std::exp(-x) * std::abs(std::cos(x) - std::sin(x)), 0.01);
        }
    }
  }

  TEST(Foundation, AStiffFootingBearsOnThreeTimesTheDistanceFromItsEdge)
  {
    const Overrides footing =
      euler_plane + Overrides{"Joint A/Fixed=ux", "Member m0/Foundation/Stiffness=uz: 1e3",
                              "Member m0/Foundation/One way=+uz", "Member m0/Load p/At=0.2",
                              "Member m0/Load p/Force=0, 0, -0.01"};
    for (const std::string &analysis : stepping_analyses)
    {
      const Solution solution(straight_run(profile("bar"), 1), footing + Overrides{analysis});
      EXPECT_THAT(solution.results.foundations.at(0).contact_length, Within(1e-4, 0.6)) << analysis;
      EXPECT_THAT(-solution.joint("A").displacement[2], Within(1e-4, 2 * 0.01 / (0.6 * 1e3)))
        << analysis;
      EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    }
    EXPECT_THROW(
      Solution(straight_run(profile("bar"), 1),
               footing + Overrides{"Analysis/Type=linear", "Member m0/Load p/Force=0, 0, 1"}),
      AnalysisError);
  }

  TEST(Foundation, AWeightlessBeamBearsOverHalfAWave)
  {
    // Weitsman (1970) found the contact length pi / beta.
    const Solution solution(straight_run(profile("bar"), 12),
                            euler_plane + Overrides{"Analysis/Type=linear", "Joint A/Fixed=ux",
                                                    "Member m0/Foundation/Stiffness=uz: 5e6",
                                                    "Member m0/Foundation/One way=+uz",
                                                    "Member m0/Load p/At=0.5",
                                                    "Member m0/Load p/Force=0, 0, -1e3"});
    EXPECT_THAT(solution.results.foundations.at(0).contact_length,
                Within(1e-4, pi / std::pow(5e6 / (4 * strip_stiffness), 0.25)));
  }

  TEST(Foundation, ABeddedColumnBucklesInShortWavesAndTwistDecays)
  {
    const double k = strip_stiffness * std::pow(pi, 4);
    const Solution column(
      straight_run(profile("bar"), 5),
      euler_plane + Overrides{"Analysis/Type=buckling", "Joint A/Fixed=ux, uz", "Joint B/Fixed=uz",
                              "Joint B/Force=-1, 0, 0",
                              fmt::format("Member m0/Foundation/Stiffness=uz: {}", k / 16)});
    const double wave = 3 * pi / 5;
    EXPECT_THAT(column.results.buckling_factors.at(0),
                Within(5e-3, strip_stiffness * wave * wave + k / 16 / (wave * wave)));

    const double GJ = steel_shear_modulus * pi * (1e-4 - std::pow(0.09, 4)) / 32;
    const Solution shaft(
      straight_run(profile("tube"), 20),
      {"Analysis/Type=linear", "Joint A/Moment=1, 0, 0",
       fmt::format("Member m0/Foundation/Stiffness=ux: 1e5, uy: 1e5, uz: 1e5, rx: {}", GJ)});
    EXPECT_THAT(shaft.joint("A").rotation[0], Within(1e-4, 1 / GJ));
  }
} // namespace Tenon::Testing
