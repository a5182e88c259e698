#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    const std::string open_bar =
      section_text("set Shape = I\n set Width = 0.2\n set Height = 0.3\n set Thickness = 0.01\n "
                   "set Degree = 2\n set Elements = 3") +
      "subsection Joint A\n set Position = 0, 0, 0\n set Fixed = all\nend\n"
      "subsection Joint B\n set Position = 4, 0, 0\n set Moment = 1e-9, 0, 0\nend\n"
      "subsection Analysis\n set Steps = 1\nend\n";

    std::string
    warping_member(const std::string &name, const std::string &from, const std::string &to)
    {
      return fmt::format("subsection Member {}\n set From = {}\n set To = {}\n set Section = s\n "
                         "set Type = warping beam\nend\n",
                         name, from, to);
    }

    const Overrides held_root = {"Member a/Link A/Clamping=full"};

    double
    decay_rate(const Solution &solution)
    {
      const SectionProperties &p = solution.job.model.sections[0]->properties();
      return std::sqrt(shear_modulus * p.torsion_constant / (youngs_modulus * p.warping_constant));
    }

    double
    uniform_twist(const Solution &solution)
    {
      return 4e-9 / (shear_modulus * solution.job.model.sections[0]->properties().torsion_constant);
    }
  } // namespace

  TEST(WarpingBeam, CantileverMeetsVlasov)
  {
    const Solution held(open_bar + warping_member("a", "A", "B"), held_root);
    const double k = decay_rate(held);
    EXPECT_THAT(held.joint("B").rotation[0],
                Within(0.01, uniform_twist(held) * (1 - std::tanh(4 * k) / (4 * k))));
    for (const SectionForces &section : held.forces[0].sections)
      EXPECT_NEAR(section.bimoment,
                  1e-9 / k * std::sinh(4 * k * (1 - section.at)) / std::cosh(4 * k),
                  0.01 * 1e-9 / k);
    EXPECT_TRUE(held.log.warnings().empty());

    const Solution free(open_bar + warping_member("a", "A", "B"));
    EXPECT_THAT(free.joint("B").rotation[0], Within(1e-3, uniform_twist(free)));
  }

  TEST(WarpingBeam, BricksHaveTheSameBimoment)
  {
    const Overrides stocky = held_root + Overrides{"Section s/Thickness=0.04",
                                                   "Member a/Elements=32", "Section s/Elements=1"};
    const Solution beam(open_bar + warping_member("a", "A", "B"), stocky);
    const Solution brick(open_bar + warping_member("a", "A", "B"),
                         stocky + Overrides{"Member a/Type=brick"});
    EXPECT_THAT(brick.forces[0].sections[8].bimoment,
                Within(0.05, beam.forces[0].sections[8].bimoment));
  }

  TEST(ParallelWarpingBeam, WarpingRunsThroughAJointInLine)
  {
    const Overrides parts = held_root + Overrides{"Joint C/Position=1,0,0"};
    const auto twist = [&](const std::string &second, const Overrides &more)
    {
      return Solution(open_bar + warping_member("a", "A", "C") + second, parts + more,
                      MPI_COMM_WORLD)
        .joint("B")
        .rotation[0];
    };
    const Solution whole(open_bar + warping_member("a", "A", "B"), held_root);
    const double expected = whole.joint("B").rotation[0];
    EXPECT_THAT(twist(warping_member("b", "C", "B"), {}), Within(1e-3, expected));
    EXPECT_THAT(twist(warping_member("b", "B", "C"), {}), Within(1e-3, expected));
    EXPECT_THAT(twist(warping_member("b", "C", "B"), {"Member b/Up=0,0,-1"}),
                Within(1e-3, expected));
    EXPECT_THAT(twist(warping_member("b", "C", "B"),
                      {"Joint C/Position=1,0,0.15", "Member a/Link C/Offset=0,0,-0.15",
                       "Member b/Link C/Offset=0,0,-0.15"}),
                Within(1e-3, expected));

    // A section turned by a quarter does not continue the first, and an offset parts the two.
    const double k = decay_rate(whole);
    for (const char *change : {"Member b/Up=0,1,0", "Member b/Link C/Trim=1e-4"})
      EXPECT_THAT(twist(warping_member("b", "C", "B"), {change}),
                  Within(0.01, uniform_twist(whole) * (1 - std::tanh(k) / (4 * k))));
  }

  TEST(WarpingBeam, APlainBeamWarnsWhereItMatters)
  {
    const std::string model = open_bar + warping_member("a", "A", "B");
    EXPECT_THAT(Solution(model, {"Member a/Type=beam"}).log.warnings(),
                testing::ElementsAre(HasSubstr("warping beam")));
    EXPECT_TRUE(
      Solution(model, {"Member a/Type=beam", "Joint B/Position=100,0,0"}).log.warnings().empty());
  }

  TEST(WarpingBeam, ARoundSectionHasNothingToRestrain)
  {
    const Solution solution(section_text("set Shape = circle\n set Diameter = 0.2") +
                              open_bar.substr(open_bar.find("subsection Joint A")) +
                              warping_member("a", "A", "B"),
                            held_root);
    EXPECT_THAT(solution.joint("B").rotation[0], Within(1e-5, uniform_twist(solution)));
  }

  TEST(WarpingBeam, NafemsLE5)
  {
    const Job job = job_of(example("nafems_le5"));
    Log log;
    Simulation simulation(job.model, {}, log, MPI_COMM_SELF);
    simulation.run(*job.analysis);
    const SectionMesh &mesh = *job.model.sections[0]->mesh;
    const SectionMesh::Place tip =
      std::ranges::min(mesh.lattice_on_patches(2), {},
                       [&](const SectionMesh::Place &place) {
                         return mesh.sample(place).points[0].position.distance({1, 1});
                       });
    EXPECT_THAT(std::abs(simulation.sample_section(0, 0.25, {tip})[0].stress[2][2]),
                Within(0.03, 108e6));
    EXPECT_THAT(simulation.results().joints[1].rotation[0], Within(0.01, 0.0307));
  }

  TEST(PaperWarpingBeam, ComesCloseToTheBricks)
  {
    const std::string z = example("z_section_warping");
    for (const auto &[radius, moment, shortening, tolerance] :
         {std::tuple(0., 1.5496e6, -0.052957, 0.07), std::tuple(0.02, 1.7972e6, -0.052147, 0.025)})
    {
      const Overrides shape = {fmt::format("Section Z/Fillet radius={}", radius),
                               "Analysis/Steps=1"};
      EXPECT_THAT(
        Solution(z, shape + Overrides{"Member bar/Section modes=1", "Member bar/Elements=10"})
          .joint("B")
          .reaction_moment[0],
        Within(tolerance, moment));
      const Solution rich(z, shape);
      EXPECT_THAT(rich.joint("B").reaction_moment[0], Within(0.01, moment));
      EXPECT_THAT(rich.joint("B").displacement[0], Within(0.01, shortening));
      EXPECT_LT(rich.results.unknowns.reduced, 0.02 * 21000);
    }

    const Overrides frame = {"Member one/Type=warping beam", "Member two/Type=warping beam",
                             "Section bar/Degree=3", "Section bar/Elements=3"};
    EXPECT_THAT(Solution(example("rigid_frame"), frame).joint("E").reaction_moment[1],
                Within(0.007, 420.59));
  }
} // namespace Tenon::Testing
