#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    const Overrides spatial_curve = {"Member bar/Axis points=0.3,0.3,0; 0.5,0.1,0.3; 0.8,-0.2,0.1",
                                     "Member bar/Elements=30", "Member bar/Twist=1",
                                     "Section s/Elements=1", "Analysis/Steps=1"};
  } // namespace

  TEST(CurvedMembers, ANurbsCircleIsTheArc)
  {
    const Axis arc({.start = vec(1, 0, 0),
                    .end = vec(0, 1, 0),
                    .through = vec(0.6, 0.8, 0),
                    .start_trim = 0.1,
                    .end_trim = 0.2,
                    .twist = 1});
    const Axis nurbs(
      {.start = vec(1, 0, 0),
       .end = vec(0, 1, 0),
       .nurbs = {{.inner_points = {vec(1, 1, 0)}, .weights = {1, std::sqrt(0.5), 1}}},
       .start_trim = 0.1,
       .end_trim = 0.2,
       .twist = 1});
    EXPECT_NEAR(nurbs.length(), arc.length(), 1e-13);
    for (const double s : {0., 0.4, arc.length()})
    {
      EXPECT_THAT(nurbs.position(s), Near(arc.position(s), 1e-12));
      EXPECT_THAT(nurbs.frame(s)[0], Near(arc.frame(s)[0], 1e-9));
      EXPECT_THAT(nurbs.curvature(s), Near(arc.curvature(s), 1e-9));
    }
  }

  TEST(CurvedMembers, TheFrameTurnsAtTheStatedRate)
  {
    const Model model = job_of(cantilever(), spatial_curve).model;
    const Axis axis = model.geometry_of(model.members[0]).axis;
    for (const double s : {0.1, 0.5, 0.9})
    {
      const Matrix3 frame = axis.frame(s);
      EXPECT_THAT((axis.position(s + 1e-5) - axis.position(s - 1e-5)) / 2e-5, Near(frame[2], 1e-6));
      EXPECT_THAT((axis.frame(s + 1e-5)[0] - axis.frame(s - 1e-5)[0]) / 2e-5,
                  Near(cross_product_3d(axis.curvature(s) * frame, frame[0]), 1e-5));
    }
  }

  TEST(CurvedMembers, ANurbsMemberIsFreeOfStressAndMeetsBricks)
  {
    const Solution turned(cantilever(), spatial_curve + Overrides{"Joint A/Rotation=1,2,-1"});
    EXPECT_LT(turned.results.largest_stresses[0].von_mises, 1e-9 * youngs_modulus);
    EXPECT_TRUE(turned.log.warnings().empty());

    const Overrides loaded = spatial_curve + Overrides{"Joint B/Force=0,1e-6,1e-6"};
    const Vector3 expected =
      Solution(cantilever(), loaded + Overrides{"Member bar/Type=brick"}).joint("B").displacement;
    EXPECT_THAT(Solution(cantilever(), loaded).joint("B").displacement,
                Near(expected, 0.005 * expected.norm()));
    EXPECT_THAT(
      Solution(cantilever(), spatial_curve + Overrides{"Member bar/Elements=3"}).log.warnings(),
      testing::Contains(HasSubstr("follow the axis")));
  }

  TEST(CurvedMembers, KinksAndWrongCountsAreRefused)
  {
    const auto refusal = [](const std::string &change)
    {
      return message_of<InputError>(
        [&] { job_of(cantilever(), spatial_curve + Overrides{"Member bar/" + change}); });
    };
    EXPECT_THAT(refusal("Axis degree=1"), HasSubstr("kink"));
    EXPECT_THAT(refusal("Axis points=0,0,0; 0.5,0.5,0"), HasSubstr("repeated point"));
    EXPECT_THAT(refusal("Axis knots=0,0,0,1,1,1"), HasSubstr("9 knots"));
    EXPECT_THAT(refusal("Axis weights=1,2,1"), HasSubstr("5 positive weights"));
  }

  TEST(CurvedMembers, PretwistedCantileverMeetsSolids)
  {
    const Vector3 tip = Solution(example("pretwisted_cantilever")).joint("tip").displacement;
    EXPECT_THAT(tip[0], Within(0.01, -1.134));
    EXPECT_THAT(std::abs(tip[1]), Within(0.01, 1.714));
    EXPECT_THAT(tip[2], Within(0.01, 3.584));
  }

  TEST(ParallelMemberForces, SixUnitLoadsFollowTheSignTableAndTheStresses)
  {
    // The section's directions 1, 2, 3 are y, z, x.
    const double unit = 1e-11;
    for (const char *type : {"beam", "brick"})
      for (unsigned int load = 0; load < 6; ++load)
      {
        Vector3 force;
        Vector3 moment;
        (load < 3 ? force : moment)[load % 3] = unit;
        const auto global = [](const Vector3 &v) { return text_of(vec(v[2], v[0], v[1])); };
        const Job job = job_of(
          cantilever(), {"Joint B/Force=" + global(force), "Joint B/Moment=" + global(moment),
                         fmt::format("Member bar/Type={}", type), "Analysis/Steps=1"});
        Log log;
        Simulation simulation(job.model, {}, log, MPI_COMM_WORLD);
        simulation.run(*job.analysis);
        const auto moment_at = [&](const double at)
        { return moment + cross_product_3d(vec(0, 0, 1 - at), force); };
        for (const MemberForces &along : simulation.member_forces())
          for (const SectionForces &section : along.sections)
          {
            EXPECT_THAT(section.force, Near(force, 1e-5 * unit));
            EXPECT_THAT(section.moment, Near(moment_at(section.at), 1e-5 * unit));
          }

        std::vector<SectionMesh::Place> places;
        for (unsigned int j = 0; j < 40; ++j)
          for (unsigned int i = 0; i < 40; ++i)
            places.push_back({0, {(i + 0.5) / 40, (j + 0.5) / 40}});
        std::array<Vector3, 2> sums;
        for (const MaterialPoint &point : simulation.sample_section(0, 0.5625, places))
        {
          const Vector3 traction = Matrix3(point.stress)[2] * (0.02 * 0.03 / 1600);
          sums[0] += traction;
          sums[1] += cross_product_3d(vec(point.position[1], point.position[2], 0), traction);
        }
        EXPECT_THAT(sums[0], Near(force, 0.03 * unit)) << type << load;
        EXPECT_THAT(sums[1], Near(moment_at(0.5625), 0.01 * unit)) << type << load;
      }
  }

  TEST(MemberForces, JumpAtAnInnerLinkAndFindTheLargestStress)
  {
    const Solution solution(cantilever(), {"Joint C/Position=0.5,0,0", "Joint C/Force=0,0,1e-9",
                                           "Joint B/Force=1e-9,0,0", "Member bar/Link C/At=0.5"});
    const std::vector<SectionForces> &sections = solution.forces[0].sections;
    const auto before = std::ranges::find(sections, 0.5, &SectionForces::at);
    EXPECT_NEAR(before->force[1], 1e-9, 1e-13);
    EXPECT_NEAR(std::next(before)->force[1], 0, 1e-13);

    const LargestStress &largest = solution.results.largest_stresses[0];
    EXPECT_THAT(largest.von_mises, Within(1e-3, 1e-9 / 6e-4 + 0.5e-9 * 6 / (0.02 * 0.03 * 0.03)));
    EXPECT_EQ(largest.at, 0);
    EXPECT_NEAR(largest.position[2], -0.015, 1e-9);
  }

  TEST(CurvedMembers, AnElbowWarnsUnlessItMayFlatten)
  {
    const std::string elbow =
      section_text("set Shape = tube\n set Diameter = 0.1\n set Thickness = 0.004") +
      "subsection Joint A\n set Position = 0.3,0,0\n set Fixed = all\nend\n"
      "subsection Joint B\n set Position = 0,0.3,0\n set Moment = 0,0,1e-9\nend\n"
      "subsection Member bend\n set From = A\n set To = B\n set Section = s\n"
      " set Through = 0.18,0.24,0\nend\n";
    const Solution round(elbow);
    EXPECT_THAT(round.log.warnings(), testing::ElementsAre(HasSubstr("flatten")));

    // Von Karman's first approximation, which is somewhat too stiff.
    const Solution flattened(elbow, {"Section s/Enhancement=displacements"});
    const double square = std::pow(0.004 * 0.3 / (0.048 * 0.048), 2) / (1 - 0.25 * 0.25);
    EXPECT_THAT(flattened.joint("B").rotation[2] / round.joint("B").rotation[2],
                Within(0.15, (10 + 12 * square) / (1 + 12 * square)));
    EXPECT_THAT(flattened.log.warnings(), testing::IsEmpty());
  }

  TEST(ParallelMemberForces, PartialClampsWarnOfTheirTwistAndAddNoStress)
  {
    const Overrides stub = {"Section s/Width=0.1", "Section s/Height=0.2", "Section s/Elements=6",
                            "Member bar/Elements=16", "Joint B/Moment=1e-9,0,0"};
    const Solution partial(cantilever(), stub, MPI_COMM_WORLD);
    const Solution full(
      cantilever(),
      stub + Overrides{"Member bar/Link A/Clamping=full", "Member bar/Link B/Clamping=full"},
      MPI_COMM_WORLD);
    const double excess = partial.joint("B").rotation[0] / full.joint("B").rotation[0] - 1;
    EXPECT_THAT(partial.log.warnings(),
                testing::ElementsAre(HasSubstr(fmt::format("up to {:.0f} %", 100 * excess))));
    EXPECT_THAT(full.log.warnings(), testing::IsEmpty());

    // Saint-Venant's shear stress for sides of 2 to 1.
    EXPECT_THAT(partial.results.largest_stresses[0].von_mises,
                Within(0.01, std::sqrt(3.) * 1e-9 / (0.246 * 0.2 * 0.1 * 0.1)));
  }

  TEST(Members, ASectionFarFromItsAxisIsRefused)
  {
    const auto refusal = [](const double far)
    {
      const std::string keys = "set Shape = patches\n set Origin = as drawn\n set Elements = 1\n" +
                               patch_text("p", far, far + 0.02, 0, 0.03);
      const std::string text = cantilever();
      return message_of<InputError>(
        [&] { job_of(section_text(keys) + text.substr(text.find("subsection Joint A"))); });
    };
    EXPECT_EQ(refusal(1), "nothing was thrown");
    EXPECT_THAT(refusal(10), AllOf(HasSubstr("Member bar"), HasSubstr("Origin = centroid")));
    EXPECT_THAT(refusal(1000), AllOf(HasSubstr("Section s"), HasSubstr("Origin = centroid")));
  }

  TEST(Members, LongElementsAtAFullClampWarnWhereTheyStiffen)
  {
    for (const int n : {1, 8})
    {
      const Solution bar(cantilever(),
                         {"Member bar/Link A/Clamping=full", "Member bar/Link B/Clamping=full",
                          "Joint B/Force=1e-9,0,0", fmt::format("Member bar/Elements={}", n)});
      const double share = bar.joint("B").displacement[0] * youngs_modulus * 0.02 * 0.03 / 1e-9;
      EXPECT_EQ(share < 0.98, n == 1);
      EXPECT_EQ(bar.log.warnings().size(), n == 1 ? 1 : 0);
    }
  }
} // namespace Tenon::Testing
