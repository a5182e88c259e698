#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    const Overrides coarse_brick = {"Member bar/Type=brick", "Section s/Elements=1",
                                    "Analysis/Steps=1"};

    /// The cantilever with its outer half as a member "brick" of this type.
    Overrides
    halves(const std::string &type)
    {
      return {"Joint M/Position=0.5, 0, 0", "Member bar/To=M",        "Member brick/From=M",
              "Member brick/To=B",          "Member brick/Section=s", "Member brick/Type=" + type,
              "Section s/Elements=1",       "Section s/Width=0.03",   "Analysis/Steps=2"};
    }
  } // namespace

  TEST(Bricks, HalfBeamHalfBrickMatchesTheWholeBeam)
  {
    const double EI = youngs_modulus * std::pow(0.03, 4) / 12;
    std::vector<std::string> loads = {fmt::format("Moment=0, 0, {}", pi / 2 * EI)};
    for (const char *direction : {"1e-6, 0, 0", "0, 1e-6, 0", "0, 0, 1e-6"})
      for (const char *kind : {"Force", "Moment"})
        loads.push_back(fmt::format("{}={}", kind, direction));
    for (const std::string &load : loads)
    {
      const JointResult beam =
        Solution(cantilever(), halves("beam") + Overrides{"Joint B/" + load}).joint("B");
      const JointResult mixed =
        Solution(cantilever(), halves("brick") + Overrides{"Joint B/" + load}).joint("B");
      EXPECT_THAT(mixed.displacement,
                  Near(beam.displacement, 1e-3 * (beam.displacement.norm() + beam.rotation.norm())))
        << load;
      EXPECT_THAT(mixed.rotation, Near(beam.rotation, 2e-3 * beam.rotation.norm() + 1e-14)) << load;
    }
  }

  TEST(Bricks, PartialClampingLeavesTensionUniformAndFullClampingDoesNot)
  {
    const Overrides pulled = coarse_brick + Overrides{"Joint B/Force=6e-8, 0, 0"};
    for (const MaterialPoint &point : Solution(cantilever(), pulled).points)
    {
      ASSERT_THAT(point.stress[2][2], Within(1e-6, 1e-4));
      ASSERT_NEAR(point.stress[0][0], 0, 1e-12);
    }
    for (const std::string type : {"beam", "brick"})
    {
      const Solution clamped(cantilever(), pulled + Overrides{"Member bar/Link A/Clamping=full",
                                                              "Member bar/Type=" + type});
      EXPECT_NEAR(clamped.points.front().area_change, 0, 1e-10) << type;
      EXPECT_THAT(clamped.joint("A").reaction_force, Near(vec(-6e-8, 0, 0), 1e-16));
    }
  }

  TEST(Bricks, ACurvedPretwistedBrickTurnsRigidlyWithoutStrain)
  {
    const Vector3 turn = 2 * pi * vec(1, 2, 2) / 3 * 0.8;
    for (const std::string start : {"true", "false"})
    {
      const Solution rigid(cantilever(),
                           coarse_brick + Overrides{"Member bar/Through=0.5, 0.2, 0.1",
                                                    "Member bar/Twist=1", "Member bar/Elements=4",
                                                    "Member bar/Link A/Clamping=full",
                                                    "Joint A/Rotation=" + text_of(turn),
                                                    "Analysis/Start from beams=" + start});
      EXPECT_THAT(rigid.joint("B").displacement,
                  Near(Rotation(turn).change_of(vec(1, 0, 0)), 1e-10));
      EXPECT_THAT(rigid.joint("B").rotation, Near(turn, 1e-9));
      for (const MaterialPoint &point : rigid.points)
        ASSERT_LT(point.green_strain.norm(), 1e-11);
    }
  }

  TEST(Bricks, AnInnerLinkAndAFullClampThatSlides)
  {
    const Overrides model = {"Joint C/Position=0.4, 0, 0.05",    "Member bar/Link C/At=0.4",
                             "Joint C/Force=0, 2e-4, 6e-4",      "Joint B/Fixed=all",
                             "Member bar/Link B/Release=u3, u1", "Member bar/Elements=20"};
    const Solution beam(cantilever(), coarse_brick + model + Overrides{"Member bar/Type=beam"});
    for (const std::string clamping : {"partial", "full"})
    {
      const Solution brick(cantilever(), coarse_brick + model +
                                           Overrides{"Member bar/Link B/Clamping=" + clamping,
                                                     "Member bar/Link C/Clamping=" + clamping});
      EXPECT_THAT(brick.joint("C").displacement,
                  Near(beam.joint("C").displacement, 0.02 * beam.joint("C").displacement.norm()));
      EXPECT_THAT(brick.link("bar/B").offset_coordinates,
                  Near(beam.link("bar/B").offset_coordinates,
                       0.02 * beam.link("bar/B").offset_coordinates.norm()));
      EXPECT_LT(std::hypot(brick.link("bar/B").force[0], brick.link("bar/B").force[1]), 1e-13);
    }
  }

  TEST(Bricks, TheStartFromBeamsSavesIterationsAndChangesNothing)
  {
    const Overrides coarse = {"Member one/Elements=6", "Member two/Elements=6",
                              "Section bar/Elements=1", "Analysis/Steps=1"};
    const Solution guided(example("bricks/prismatic_frame_bricks"), coarse);
    const Solution alone(example("bricks/prismatic_frame_bricks"),
                         coarse + Overrides{"Analysis/Start from beams=false"});
    expect_same_results(guided.results, alone.results, 1e-9);
    EXPECT_LT(2 * guided.results.iterations, alone.results.iterations);
  }

  TEST(Bricks, LockingIsWarnedOf)
  {
    const Solution slender(
      example("elastica"),
      {"Member bar/Type=brick", "Section square/Elements=1", "Section square/Degree=2"});
    EXPECT_THAT(slender.log.warnings(), testing::Contains(HasSubstr("Raise Elements in: \"bar\"")));
  }

  TEST(Bricks, LockingUnderModerateAndTinyLoadsIsWarnedOf)
  {
    const Overrides slender = {"Section s/Width=0.01", "Section s/Degree=2",
                               "Member bar/Elements=2", "Joint B/Force=0, 1.2e-6, 0"};
    const Overrides guided = {"Member bar/Degree=2", "Joint B/Fixed=rz",
                              "Joint B/Force=0, 1e-12, 0"};
    for (const std::string kind : {"Type=brick", "Formulation=displacement"})
      for (const Overrides &model : {slender, guided})
        EXPECT_THAT(
          Solution(cantilever(), model + Overrides{"Section s/Elements=1", "Analysis/Steps=1",
                                                   "Member bar/" + kind})
            .log.warnings(),
          testing::Contains(HasSubstr("Raise Elements")));
  }

  TEST(Bricks, ADifferenceFromTheBeamsIsWarnedOf)
  {
    const Overrides bent = coarse_brick + Overrides{"Joint B/Force=0, 1e-7, 0"};
    EXPECT_THAT(Solution(cantilever(), bent).log.warnings(), testing::IsEmpty());
    EXPECT_THAT(Solution(cantilever(), bent + Overrides{"Section s/Degree=1"}).log.warnings(),
                testing::ElementsAre(HasSubstr("the same model in beams")));
  }

  TEST(Bricks, AModelTooLargeIsRefusedWithTheEstimate)
  {
    EXPECT_THAT(message_of<InputError>(
                  []
                  {
                    Solution(cantilever(), {"Member bar/Type=brick", "Member bar/Elements=500000",
                                            "Section s/Elements=40"});
                  }),
                testing::ContainsRegex("would need about [0-9.]+ GB of memory"));
  }

  TEST(ParallelBricks, AgreeWithOneRankWhenFacesAreSplit)
  {
    // The patches of the Z go to different ranks, and so do its end faces.
    for (const std::string clamping : {"partial", "full"})
    {
      const Overrides model = {"Member bar/Elements=4",
                               "Section Z/Degree=2",
                               "Section Z/Elements=1",
                               "Joint B/Rotation=1, 0.2, 0",
                               "Member bar/Link B/Clamping=" + clamping,
                               "Analysis/Steps=1"};
      const Solution shared(example("bricks/z_section_bricks"), model, MPI_COMM_WORLD);
      const Solution whole(example("bricks/z_section_bricks"), model);
      EXPECT_LE(shared.points.size() * dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD),
                1.2 * whole.points.size());
      EXPECT_THAT(shared.joint("B").displacement, Near(whole.joint("B").displacement, 1e-11));
      EXPECT_THAT(
        shared.joint("B").reaction_moment,
        Near(whole.joint("B").reaction_moment, 1e-10 * whole.joint("B").reaction_moment.norm()));
    }
  }

  TEST(ParallelBricks, MixedModelsAgreeWithOneRank)
  {
    // Two cells leave some ranks without any.
    const Overrides model =
      halves("brick") + Overrides{"Member brick/Elements=2", "Joint B/Force=1e-5, 3e-5, 5e-5",
                                  "Material m/Model=neo-Hooke", "Member bar/Elements=2"};
    for (const std::string method : {"null space", "saddle point"})
      expect_same_results(Solution(cantilever(),
                                   model + Overrides{"Analysis/Constraint method=" + method},
                                   MPI_COMM_WORLD)
                            .results,
                          Solution(cantilever(), model).results, 1e-9);
  }

  TEST(PaperBricks, PrismaticFrameMeetsTheTable)
  {
    const Solution frame(example("bricks/prismatic_frame_bricks"), {"Analysis/Steps=1"});
    EXPECT_THAT(frame.joint("E").reaction_moment[1], Within(1e-4, 418.12));
    EXPECT_THAT(frame.link("one/C").displacement[1], Within(1e-4, 0.16289));

    const Solution clamped(example("bricks/prismatic_frame_bricks_clamped"), {"Analysis/Steps=1"});
    EXPECT_THAT(clamped.joint("E").reaction_moment[1], Within(1.5e-2, 433.95));
    EXPECT_THAT(clamped.link("one/C").displacement[1], Within(1.5e-2, 0.17884));
  }
} // namespace Tenon::Testing
