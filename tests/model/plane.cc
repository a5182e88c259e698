#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    const Overrides pinned_in_plane = {"Plane=xz", "Joint A/Fixed=ux, uz", "Joint B/Fixed=uz"};
  } // namespace

  TEST(ParallelPlane, LetsAColumnBuckleOnlyWithinIt)
  {
    // Free to leave the plane, this column would buckle at a thirteenth of the load.
    const double L = 20;
    const Solution solution(straight_run(profile("I"), L),
                            pinned_in_plane + Overrides{"Joint B/Force=-1, 0, 0",
                                                        "Analysis/Type=buckling",
                                                        "Analysis/Shear deformation=false"},
                            MPI_COMM_WORLD);
    const double EI =
      steel_modulus * solution.job.model.sections[0]->properties().second_moments[1];
    ASSERT_EQ(solution.results.buckling_factors.size(), 3);
    for (const int n : {1, 2, 3})
      EXPECT_THAT(solution.results.buckling_factors[n - 1],
                  Within(4e-3, std::pow(n * pi / L, 2) * EI));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(Plane, KeepsAnAngleFromBendingSideways)
  {
    const double L = 4;
    const Solution solution(straight_run(profile("angle"), L),
                            pinned_in_plane + Overrides{"Member m0/Load q/Force=0, 0, -1e3",
                                                        "Analysis/Type=linear",
                                                        "Analysis/Shear deformation=false"});
    const double EI =
      steel_modulus * solution.job.model.sections[0]->properties().second_moments[1];
    const auto &cuts = solution.forces[0].sections;
    const double sag = 5e3 * std::pow(L, 4) / (384 * EI);
    EXPECT_THAT(cuts[cuts.size() / 2].displacement, Near(vec(0, 0, -sag), 1e-5 * sag));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(Plane, FollowsTheElasticaBeyondLateralBuckling)
  {
    // For P L^2 / (E I) = 1, the tip of the elastica moves by 0.30172 L and 0.05643 L.
    const double L = 20;
    const double P = steel_modulus * 0.04 * std::pow(0.12, 3) / 12 / (L * L);
    for (const std::string model : {"St. Venant-Kirchhoff", "neo-Hooke"})
    {
      const Solution solution(straight_run(profile("bar") + "\n set Elements = 1", L),
                              {"Plane=xy", "Member m0/Up=0, 1, 0", "Material steel/Model=" + model,
                               "Joint A/Fixed=all", "Joint B/Force=" + text_of(vec(0, -P, 0)),
                               "Analysis/Steps=2"});
      EXPECT_THAT(solution.joint("B").displacement, Near(L * vec(-0.05643, -0.30172, 0), 2e-4 * L));
      EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    }
  }

  TEST(ParallelPlane, TakesTrussesAndTiesWithoutRedundancy)
  {
    // Two struts with balls at both ends carry a bracket. In space, each could spin.
    std::string text = "set Plane = yz\n" + steel_text() + steel_section("s", profile("tube")) +
                       joint_text("A", vec(0, 0, 0), "set Fixed = all") +
                       joint_text("B", vec(0, 8, 0), "set Fixed = all") +
                       joint_text("C", vec(0, 4, 3), "set Fixed = rx") +
                       joint_text("D", vec(0, 5, 3), "set Force = 0, 0, -6e3") +
                       "subsection Tie arm\n set From = C\n set To = D\nend\n";
    Overrides keys = {"Analysis/Type=linear"};
    for (const std::string foot : {"A", "B"})
    {
      text += member_text(foot, foot, "C");
      for (const std::string &joint : {foot, std::string("C")})
        keys.push_back(fmt::format("Member {}/Link {}/Release=r1, r2, r3", foot, joint));
    }
    const Solution solution(text, keys, MPI_COMM_WORLD);
    EXPECT_THAT(solution.joint("A").reaction_force, Near(vec(0, 4e3, 3e3), 1e-5));
    EXPECT_THAT(solution.joint("C").reaction_moment, Near(vec(6e3, 0, 0), 1e-5));
    EXPECT_THAT(solution.results.redundant_constraints, testing::IsEmpty());
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(Plane, RefusesWhatActsOutOfIt)
  {
    for (const auto &[key, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Joint B/Force=1, 1, 0", "along y"},
           {"Joint B/Moment=1, 0, 0", "about x"},
           {"Gravity=0, -9.81, 0", "Gravity"},
           {"Member m0/Load q/Force=0, 5, 0", "along y"},
           {"Joint B/Position=2, 0.1, 0", "y varies"},
           {"Member m0/Through=1, 0.5, 0", "y varies"},
           {"Member m0/Twist=1", "pretwisted"},
           {"Member m0/Type=brick", "only beams"},
           {"Member m0/Link B/Release=r2", "r1 is a hinge"}})
      EXPECT_THAT(message_of<InputError>(
                    [&, &given = key] {
                      const Solution solution(straight_run(profile("bar"), 2),
                                              pinned_in_plane + Overrides{given});
                    }),
                  AllOf(HasSubstr("Plane"), HasSubstr(cause)));
  }

  TEST(Plane, WarnsOfASectionThatLiesFlatByDefault)
  {
    const Solution solution(
      straight_run(profile("bar"), 2),
      {"Plane=xy", "Joint A/Fixed=all", "Joint B/Force=0, 1, 0", "Analysis/Type=linear"});
    EXPECT_THAT(solution.log.warnings(), testing::ElementsAre(HasSubstr("weak axis")));
  }
} // namespace Tenon::Testing
