#include "support/motions.h"

namespace Tenon::Testing
{
  namespace
  {
    /// The first roots of cos(x) cosh(x) = -1 and = 1, squared.
    constexpr std::array<double, 3> of_cantilever = {3.5160153, 22.0344916, 61.6972144};
    constexpr double of_free_beam = 22.3732854;

    std::string
    thin_blade(const std::string &at_start = "set Fixed = all")
    {
      return square_text(0.01, 200e9, 8000) + span_text(2, at_start);
    }

    /// sqrt(E I / (rho A L^4)) of that blade, in cycles.
    const double blade_unit = std::sqrt(200e9 * 1e-4 / 12 / 8000) / 4 / (2 * pi);
  } // namespace

  TEST(ParallelFrequencies, TheDoubleCrossHasAllItsRepeatedModes)
  {
    // NAFEMS FV2, with the values of Timoshenko's beam.
    std::string text = "set Plane = xy\n" + square_text(0.125, 200e9, 8000) + joint_text("O", {});
    for (unsigned int i = 0; i < 8; ++i)
      text += joint_text(std::to_string(i), 5 * vec(std::cos(i * pi / 4), std::sin(i * pi / 4), 0),
                         "set Fixed = ux, uy") +
              member_text(std::to_string(i), "O", std::to_string(i));
    expect_frequencies(Solution(text, frequencies(16), MPI_COMM_WORLD),
                       {11.324, 17.637, 17.637, 17.665, 17.665, 17.665, 17.665, 17.665, 45.157,
                        56.694, 56.694, 57.004, 57.004, 57.004, 57.004, 57.004},
                       1e-3);
  }

  TEST(Frequencies, ADeepBeamBendsTwistsAndStretches)
  {
    // NAFEMS FV5.
    const std::string text = square_text(2, 200e9, 8000) +
                             span_text(10, "set Fixed = ux, uy, uz, rx", "set Fixed = uy, uz");
    const std::vector<double> published = {42.65,  42.65,  71.2,   125,   148.15,
                                           148.15, 213.61, 283.47, 283.47};
    expect_frequencies(Solution(text, frequencies(9)), published, 5e-3);
    expect_frequencies(
      Solution(text, frequencies(4) + Overrides{"Member m/Type=brick", "Member m/Elements=4"}),
      {published.begin(), published.begin() + 4}, 2e-2);
  }

  TEST(Frequencies, NoModeStretchesTheSection)
  {
    // A cube's section would breathe among these modes. Those of a beam move its mass or turn it.
    const Solution cube(square_text(1, 200e9, 8000, 0) + span_text(1, "set Fixed = all"),
                        frequencies(14) + Overrides{"Member m/Type=beam", "Member m/Elements=6"});
    for (const Mode &mode : cube.results.modes)
      EXPECT_GT(mode.joints[1].displacement.norm() + mode.joints[1].rotation.norm(), 0.05);
  }

  TEST(Frequencies, AnAxialForceTunesABeamUntilItBuckles)
  {
    constexpr double euler_load = 6579.74;
    const auto under = [&](const double share)
    {
      return square_text(0.02, 200e9, 8000) +
             span_text(
               2, "set Fixed = ux, uy, uz, rx",
               fmt::format("set Fixed = uy, uz\n set Force = {}, 0, 0", -share * euler_load));
    };
    for (const double share : {-1., 0.5, 0.9})
    {
      const double first = 11.3362 * std::sqrt(1 - share);
      const double second = 4 * 11.3362 * std::sqrt(1 - share / 4);
      expect_frequencies(Solution(under(share), frequencies(4)), {first, first, second, second},
                         share < 0.9 ? 2e-3 : 5e-3);
    }
    EXPECT_THAT(message_of<AnalysisError>([&] { Solution(under(1.2), frequencies(2)); }),
                HasSubstr("unstable under its loads, in 2 modes"));
  }

  TEST(ParallelFrequencies, ASpinStiffensABlade)
  {
    // Wright, Smith, Thresher and Wang (1982) have the values out of the plane of rotation.
    std::vector<double> expected = {5.4270, 13.1702, 35.6370, 37.6031, 78.7049, 79.6145};
    for (double &value : expected)
      value *= blade_unit;
    expect_frequencies(
      Solution(thin_blade(),
               frequencies(6) + Overrides{fmt::format("Spin=0, 0, {}", 24 * pi * blade_unit)},
               MPI_COMM_WORLD),
      expected, 2e-3);
  }

  TEST(Frequencies, ASpinLoadsMembersAndJointsInStatics)
  {
    for (const std::string type : {"linear", "static"})
    {
      const Solution spun(thin_blade(),
                          {"Spin=0, 0, 10", "Joint B/Mass=3", "Analysis/Type=" + type});
      EXPECT_THAT(spun.log.warnings(), testing::IsEmpty());
      EXPECT_THAT(spun.joint("A").reaction_force, Near(vec(-100 * (0.8 * 2 + 3 * 2), 0, 0), 0.1));
      for (const SectionForces &section : spun.forces[0].sections)
        EXPECT_THAT(section.force[2],
                    Within(1e-4, 100 * (0.8 * 2 * (1 - section.at * section.at) + 3 * 2)));
    }
  }

  TEST(Frequencies, AChannelCouplesBendingWithTorsion)
  {
    // These are the roots of Vlasov's equation for fork supports.
    const std::string text =
      steel_text() +
      steel_section("s", "set Shape = channel\n set Height = 0.204\n set Width = 0.077\n set Web "
                         "thickness = 0.004\n set Flange thickness = 0.004") +
      span_text(6, "set Fixed = ux, uy, uz, rx", "set Fixed = uy, uz, rx");
    expect_frequencies(Solution(text, frequencies(5) + Overrides{"Material steel/Density=7850"}),
                       {5.2699, 8.0320, 20.476, 21.080, 23.158}, 1e-2);
  }

  TEST(Frequencies, ATaperedCantileverHasTimoshenkosValues)
  {
    const std::string text = square_text(0.04, 200e9, 7800) + span_text(1, "set Fixed = all") +
                             "subsection Section tip\n set Material = m\n set Shape = rectangle\n "
                             "set Width = 0.01\n set Height = 0.01\nend\n";
    expect_frequencies(Solution(text, frequencies(6) + Overrides{"Member m/End section=tip"}),
                       {54.124, 54.124, 171.32, 171.32, 381.42, 381.42}, 2e-3);
  }

  TEST(ParallelFrequencies, AFreeBeamHasSixZeros)
  {
    const double first = of_free_beam * blade_unit;
    const Solution free(thin_blade(""), frequencies(8), MPI_COMM_WORLD);
    expect_frequencies(free, {0, 0, 0, 0, 0, 0, first, first}, 1e-3);
    for (unsigned int d = 0; d < 3; ++d)
      EXPECT_THAT(free.results.vibrations[d].effective_mass[d], Within(1e-6, 1.6));
  }

  TEST(Frequencies, AddedMassActsLikeDensityAndGivesTheEffectiveMasses)
  {
    const Solution solution(
      thin_blade(),
      frequencies(3) + Overrides{"Plane=xz", "Material m/Density=0", "Member m/Added mass=0.8"});
    expect_frequencies(
      solution,
      {of_cantilever[0] * blade_unit, of_cantilever[1] * blade_unit, of_cantilever[2] * blade_unit},
      1e-3);
    EXPECT_THAT(solution.results.mass.value_or(0), Within(1e-12, 1.6));
    for (unsigned int i = 0; const double share : {0.61308, 0.18830, 0.06473})
      EXPECT_THAT(solution.results.vibrations[i++].effective_mass,
                  Near(vec(0, 0, 1.6 * share), 2e-4));
  }

  TEST(Frequencies, ReleasedMembersKeepTheirInnerModes)
  {
    // No joint can move, so the solver's own matrix has no part in these modes.
    const Overrides hinges = {"Joint B/Fixed=all", "Member m/Link A/Release=r1, r2",
                              "Member m/Link B/Release=r1, r2"};
    const double first = pi * pi * blade_unit;
    expect_frequencies(Solution(thin_blade(), frequencies(4) + hinges),
                       {first, first, 4 * first, 4 * first}, 1e-3);
    expect_frequencies(Solution(thin_blade(), frequencies(2) + Overrides{"Joint B/Fixed=all"}),
                       {of_free_beam * blade_unit, of_free_beam * blade_unit}, 1e-3);
  }

  TEST(ParallelFrequencies, AMassOnAChainOfTiesDoesNotDropOut)
  {
    const std::array<std::string, 3> joints = {
      joint_text("A", {}, "set Fixed = ux, uy, uz, rx, ry\n set Stiffness = rz: 800"),
      joint_text("B", vec(1, 0, 0)),
      joint_text("C", vec(1, 1, 0), "set Mass = 3\n set Inertia = 1, 1, 2")};
    for (const std::string &text :
         {joints[0] + joints[1] + joints[2] + tie_between("A", "B") + tie_between("B", "C"),
          joints[2] + joints[0] + joints[1] + tie_between("C", "B") + tie_between("B", "A")})
      expect_frequencies(Solution(text, frequencies(3), MPI_COMM_WORLD), {10 / (2 * pi)}, 1e-8);
  }

  TEST(Frequencies, GravityHoldsAPendulum)
  {
    const std::string text =
      "set Gravity = 0, 0, -9.81\n" + joint_text("A", {}, "set Fixed = ux, uy, uz") +
      joint_text("B", vec(0, 0, -2), "set Mass = 5") + tie_between("A", "B", "set Type = distance");
    const double expected = std::sqrt(9.81 / 2) / (2 * pi);
    expect_frequencies(Solution(text, frequencies(2)), {expected, expected}, 1e-8);
    EXPECT_THAT(message_of<AnalysisError>(
                  [&] { Solution(text, frequencies(2) + Overrides{"Gravity=0, 0, 9.81"}); }),
                HasSubstr("unstable"));
  }

  TEST(Frequencies, ModelsWithoutMassOrWithFreeMasslessPartsAreRefused)
  {
    const Overrides massless = frequencies(1) + Overrides{"Material m/Density=0"};
    EXPECT_THAT(message_of<InputError>([&] { Solution(thin_blade(), massless); }),
                HasSubstr("no mass"));
    EXPECT_THAT(message_of<AnalysisError>(
                  [&] {
                    Solution(thin_blade("set Fixed = ux, uy, uz"),
                             massless + Overrides{"Joint B/Mass=1"});
                  }),
                HasSubstr("turn about the axis along (1, 0, 0)"));
    EXPECT_THAT(message_of<AnalysisError>(
                  [&]
                  { Solution(thin_blade(""), frequencies(1) + Overrides{"Gravity=0, 0, -10"}); }),
                HasSubstr("its loads move it"));
  }

  TEST(ParallelSpectrum, ACantileverCombinesItsModes)
  {
    const Overrides flat = {"Analysis/Type=spectrum", "Analysis/Spectrum=1",
                            "Analysis/Direction=0, 0, 1"};
    const Solution three(thin_blade(), flat + Overrides{"Plane=xz", "Analysis/Modes=3"},
                         MPI_COMM_WORLD);
    EXPECT_THAT(three.log.warnings(), testing::ElementsAre(HasSubstr("87 % of the mass")));
    EXPECT_THAT(three.results.base_reactions.value_or(BaseReactions()).force[2],
                Within(5e-3, 0.6446 * 1.6));
    EXPECT_THAT(three.joint("A").reaction_moment[1], Within(5e-3, 0.4472 * 1.6 * 2));
    EXPECT_THAT(three.joint("B").displacement[2], Within(5e-3, 9.7295e-3));
    for (const MemberForces &along : three.forces)
    {
      EXPECT_THAT(along.sections.front().moment.norm(), Within(5e-3, 0.4472 * 1.6 * 2));
      EXPECT_LT(along.sections.back().moment.norm() + along.sections.back().force.norm(), 1e-3);
    }
  }

  TEST(Spectrum, CloseModesCorrelate)
  {
    // Gravity on the massless column changes the frequencies a little, and adds nothing to the
    // peaks.
    for (const std::string gravity : {"0", "-0.01"})
    {
      const Solution skew(
        square_text(0.1, 200e9, 0) + span_text(3, "set Fixed = all", "set Mass = 1000"),
        {"Section s/Height=0.105", "Member m/Up=0, 1, 1", "Gravity=" + gravity + ", 0, 0",
         "Analysis/Type=spectrum", "Analysis/Spectrum=1", "Analysis/Direction=y"});
      EXPECT_THAT(skew.log.warnings(), testing::IsEmpty());
      EXPECT_THAT(skew.results.base_reactions.value_or(BaseReactions()).force,
                  Near(vec(0, 950.6, 310.3), 1.5));
    }
  }
} // namespace Tenon::Testing
