// The beam models of Choi, Sauer, Klarmann and Klinkel. The expected values come from an
// independent implementation of their method, the counts from their tables.

#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    UnknownCounts
    counts_of(const Job &job)
    {
      Log log;
      return Simulation(job.model, {}, log, MPI_COMM_SELF).results().unknowns;
    }

    class Paper : public testing::TestWithParam<std::string>
    {
    protected:
      static std::string
      formulation_of(const std::string &member)
      {
        return fmt::format("Member {}/Formulation={}", member, GetParam());
      }
    };
  } // namespace

  TEST_P(Paper, ZSections)
  {
    for (const auto &[stem, moment, shortening, internal] :
         {std::tuple("z_section", 2.0734e6, 5.2625e-2, 17220),
          {"z_section_fillets", 2.2613e6, 5.1175e-2, 29340}})
    {
      const Solution z(example(stem), {formulation_of("bar")});
      EXPECT_THAT(z.joint("B").reaction_moment[0], Within(1e-3, moment));
      EXPECT_THAT(z.joint("B").displacement[0], Within(1e-3, -shortening));
      EXPECT_THAT(z.joint("B").rotation, Near(vec(2 * pi, 0, 0), 1e-10));
      EXPECT_EQ(z.results.unknowns.reduced, 108);
      EXPECT_EQ(z.results.unknowns.internal, internal);
    }
  }

  TEST_P(Paper, RightAngleFrames)
  {
    for (const auto &[stem, moment, deflection, reduced] :
         {std::tuple("rigid_frame", 426.85, 5.0570e-2, 216),
          {"prismatic_frame", 424.02, 1.6866e-1, 217}})
    {
      const Solution frame(example(stem), {formulation_of("one"), formulation_of("two")});
      EXPECT_THAT(frame.joint("E").reaction_moment[1], Within(1e-3, moment));
      EXPECT_THAT(frame.link("one/C").displacement[1], Within(1e-3, deflection));
      EXPECT_THAT(frame.link("one/C").offset_coordinates, Near(vec(0, 0, 0.025), 1e-14));
      EXPECT_EQ(frame.results.unknowns.reduced, reduced);
      EXPECT_EQ(frame.results.unknowns.rank, 24);
      EXPECT_EQ(frame.results.unknowns.internal, 28680);
    }
  }

  INSTANTIATE_TEST_SUITE_P(Paper, Paper, testing::Values("locking-free", "displacement"));

  TEST(PaperDome, StaysOnTheUnstableSymmetricPathAndSaysSo)
  {
    const Solution dome(example("dome"));
    EXPECT_THAT(dome.joint("apex").reaction_force[2], Within(3e-3, -495.3));
    EXPECT_THAT(dome.joint("apex").rotation, Near(Vector3(), 1e-8));
    EXPECT_THAT(dome.log.warnings(), testing::ElementsAre(HasSubstr("unstable")));
    for (unsigned int step = 1; step < 8; ++step)
      EXPECT_THAT(dome.steps[step].inertia.negative_pivots,
                  testing::Optional(AllOf(testing::Ge(1), testing::Le(7))));
  }

  TEST(PaperDome, TwistsUnderAMoment)
  {
    const Solution dome(example("dome_twisted"));
    EXPECT_THAT(dome.joint("apex").rotation[2] * 180 / pi, Within(3e-3, 12.11));
    EXPECT_FALSE(dome.results.inertia.negative_pivots);
  }

  TEST(PaperDome, IsSofterWithoutOffsets)
  {
    EXPECT_THAT(Solution(example("dome_without_offsets"), {"Analysis/Steps=5"})
                  .joint("apex")
                  .reaction_force[2],
                Within(3e-3, -366.8));
  }

  TEST(PaperDome, HasThePapersCountsOnItsFinestMesh)
  {
    Job job = job_of(example("dome"), {"Section bar/Degree=1", "Section bar/Elements=8"});
    for (Member &member : job.model.members)
      member.n_elements = 40;
    EXPECT_EQ(counts_of(job).reduced, 6791);
    EXPECT_EQ(counts_of(job).internal, 686880);
  }
} // namespace Tenon::Testing
