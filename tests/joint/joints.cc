#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    std::string
    failure_of(const Overrides &overrides)
    {
      return message_of<AnalysisError>([&] { Solution(cantilever(), overrides, MPI_COMM_WORLD); });
    }

    /// The root of the cantilever, held by a second clamped joint as well.
    const Overrides held_twice = {"Joint twin/Position=0, 0.1, 0", "Joint twin/Fixed=all",
                                  "Member bar/Link twin/At=0", "Joint B/Force=0, 2e-5, 3e-5"};

  } // namespace

  TEST(Joints, ARigidArmRollsThroughAFullTurn)
  {
    const double moment = 2 * pi * youngs_modulus * 0.03 * std::pow(0.02, 3) / 12;
    const Vector3 arm = vec(0, 0.2, 0.1);
    const Vector3 force = vec(1e-6, 2e-6, 0);
    const Solution rolled(cantilever(), {"Joint B/Position=1, 0.2, 0.1",
                                         "Member bar/Link B/Offset=" + text_of(-arm),
                                         "Joint B/Force=" + text_of(force),
                                         fmt::format("Joint B/Moment=0, 0, {}", moment)});
    EXPECT_NEAR(rolled.joint("B").rotation.norm(), 2 * pi, 0.3);
    for (const Results &step : rolled.steps)
    {
      const JointResult &tip = step.joints[1];
      EXPECT_THAT(arm + tip.displacement - step.links[1].displacement,
                  Near(tip.quaternion(arm), 1e-13));
      const Vector3 lever = vec(1, 0.2, 0.1) + tip.displacement;
      EXPECT_THAT(step.joints[0].reaction_force,
                  Near(Vector3(-step.load_factor * force), 1e-10 * moment));
      EXPECT_THAT(
        step.joints[0].reaction_moment,
        Near(Vector3(-step.load_factor * (cross_product_3d(lever, force) + vec(0, 0, moment))),
             1e-10 * moment));
    }
  }

  TEST(Joints, ARollerWithOffsetsHoldsAtEveryStep)
  {
    const Solution beam(cantilever(),
                        {"Joint A/Fixed=ux, uy, uz, rx", "Joint B/Fixed=uy, uz",
                         "Member bar/Link A/Offset=0.05, 0, 0.1",
                         "Member bar/Link B/Offset=-0.05, 0, 0.1", "Joint B/Force=-2e-4, 0, 0",
                         "Section s/Width=0.03", "Section s/Height=0.02"});
    EXPECT_GT(beam.joint("B").rotation.norm(), 0.5);
    for (const Results &step : beam.steps)
    {
      EXPECT_THAT(step.joints[0].displacement, Near(Vector3(), 1e-15));
      EXPECT_LT(std::hypot(step.joints[1].displacement[1], step.joints[1].displacement[2]), 1e-15);
      EXPECT_THAT(step.links[0].displacement,
                  Near(step.joints[0].quaternion.change_of(vec(0.05, 0, 0.1)), 1e-14));
      EXPECT_THAT(step.joints[0].reaction_force, Near(vec(2e-4 * step.load_factor, 0, 0), 1e-14));
    }
  }

  TEST(Joints, PartlyFixedRotationsDoNotDependOnThePath)
  {
    const Overrides loaded = {"Joint B/Force=0, 3e-5, 6e-5"};
    const Overrides twisted = loaded + Overrides{"Joint B/Fixed=rx", "Joint B/Rotation=2, 0, 0"};
    const Solution fine(cantilever(), twisted);
    const Rotation R = fine.joint("B").quaternion;
    EXPECT_NEAR(2 * std::atan2(R.vector_part[0], R.scalar_part), 2, 1e-12);
    EXPECT_GT(std::hypot(R.vector_part[1], R.vector_part[2]), 0.1);
    expect_same_results(Solution(cantilever(), twisted + Overrides{"Analysis/Steps=1"}).results,
                        fine.results, 1e-9);

    const Vector3 hinged =
      Solution(cantilever(), loaded + Overrides{"Joint B/Fixed=rx, ry"}).joint("B").rotation;
    EXPECT_LT(std::hypot(hinged[0], hinged[1]), 1e-14);
    EXPECT_GT(hinged[2], 0.3);
  }

  TEST(Joints, InnerLinksTakeNoElementsFromTheRestOfTheMember)
  {
    const Overrides loaded = {"Joint B/Force=0, 2e-4, 0", "Analysis/Steps=1"};
    Overrides linked = loaded;
    for (int i = 1; i < 8; ++i)
      linked = linked + Overrides{fmt::format("Joint {0}/Position=0.02*{0}, 0, 0", i),
                                  fmt::format("Member bar/Link {0}/At=0.02*{0}", i)};
    EXPECT_THAT(Solution(cantilever(), linked).joint("B").displacement,
                Near(Solution(cantilever(), loaded).joint("B").displacement, 1e-5));
  }

  TEST(Joints, WholeTurnsInOneStepAreNotLost)
  {
    const Overrides twisted = {"Joint B/Fixed=rx, ry, rz", "Joint B/Rotation=2*pi, 0, 0"};
    EXPECT_THAT(
      Solution(cantilever(), twisted + Overrides{"Analysis/Steps=1"}).joint("B").reaction_moment[0],
      Within(1e-9, Solution(cantilever(), twisted).joint("B").reaction_moment[0]));
  }

  TEST(ParallelJoints, AConstraintGivenTwiceIsDroppedAndReported)
  {
    const Solution once(cantilever(), {held_twice.back()});
    for (const std::string method : {"null space", "saddle point"})
    {
      const Solution twice(cantilever(),
                           held_twice + Overrides{"Analysis/Constraint method=" + method},
                           MPI_COMM_WORLD);
      EXPECT_THAT(twice.joint("B").displacement, Near(once.joint("B").displacement, 1e-10));
      EXPECT_THAT(twice.joint("A").reaction_force + twice.joint("twin").reaction_force,
                  Near(once.joint("A").reaction_force, 1e-14));
      EXPECT_EQ(twice.results.unknowns.constraints, 18);
      EXPECT_EQ(twice.results.unknowns.rank, 12);
      EXPECT_EQ(twice.results.redundant_constraints.size(), 6);
      EXPECT_THAT(twice.log.warnings(),
                  testing::ElementsAre(AllOf(HasSubstr("bar/twin"), HasSubstr("forces"))));
    }
  }

  TEST(ParallelJoints, RedundantSupportsMayTurnTogether)
  {
    const Solution turned(cantilever(),
                          held_twice + Overrides{"Joint B/Force=0, 0, 0",
                                                 "Joint A/Rotation=0, 5, 0",
                                                 "Joint twin/Rotation=0, 5, 0"},
                          MPI_COMM_WORLD);
    EXPECT_THAT(turned.joint("B").displacement,
                Near(Rotation(vec(0, 5, 0)).change_of(vec(1, 0, 0)), 1e-11));
  }

  TEST(ParallelJoints, TwoJointsOnOneSectionMoveAsOne)
  {
    const Solution two(
      cantilever(),
      {"Joint C/Position=1, 0.2, 0", "Member bar/Link C/At=1", "Joint C/Force=0, 2e-5, 6e-5"},
      MPI_COMM_WORLD);
    const Solution one(cantilever(),
                       {"Joint B/Position=1, 0.2, 0", "Member bar/Link B/Offset=0, -0.2, 0",
                        "Joint B/Force=0, 2e-5, 6e-5"});
    EXPECT_THAT(two.joint("C").displacement, Near(one.joint("B").displacement, 1e-10));
    EXPECT_THAT(two.log.warnings(), testing::IsEmpty());
  }

  TEST(ParallelJoints, ContradictionsAreRefusedByName)
  {
    EXPECT_THAT(failure_of(held_twice + Overrides{"Joint twin/Displacement=0, 0, 1e-3"}),
                AllOf(HasSubstr("contradict"), HasSubstr("joint \"twin\" (uz)"),
                      HasSubstr("joint \"A\" (uz)")));
    EXPECT_THAT(failure_of(held_twice + Overrides{"Joint twin/Rotation=0, 0.3, 0"}),
                AllOf(HasSubstr("contradict"), HasSubstr("joint \"twin\" (ry)")));
  }

  TEST(ParallelMechanisms, AreRefusedWithThePartAndItsMotion)
  {
    EXPECT_THAT(failure_of({"Joint A/Fixed=none"}),
                AllOf(HasSubstr("member \"bar\""), HasSubstr("one of 6 free motions")));
    EXPECT_THAT(failure_of({"Joint A/Fixed=ux, uy, uz", "Joint B/Fixed=ux, uy, uz",
                            "Joint B/Position=2, 1, 2"}),
                HasSubstr("member \"bar\", joint \"A\", joint \"B\" can turn about the axis along "
                          "(0.666667, 0.333333, 0.666667) through (0, 0, 0) without"));
    EXPECT_THAT(failure_of({"Member bar/Link B/Release=u1"}),
                HasSubstr("mechanism: joint \"B\" can move along (0, 1, 0)"));
    EXPECT_THAT(failure_of({"Joint B/Fixed=all", "Member bar/Link A/Release=u3",
                            "Member bar/Link B/Release=u3"}),
                HasSubstr("mechanism: member \"bar\" can move along (1, 0, 0)"));
    EXPECT_THAT(
      failure_of({"Joint lonely/Position=1, 1, 1", "Joint lonely/Fixed=ux, uy, uz, rx, ry"}),
      HasSubstr("joint \"lonely\" can turn about the axis along (0, 0, 1) through (1, 1, 1)"));
  }

  TEST(ParallelFailures, AnOverloadKeepsTheLastConvergedState)
  {
    // St. Venant-Kirchhoff carries at most E A / sqrt(27) in compression.
    const Job job =
      job_of(cantilever(), {"Joint B/Position=0.01, 0, 0", "Joint B/Fixed=uy, uz, rx, ry, rz",
                            "Joint B/Force=-2 * 0.6 / sqrt(27), 0, 0", "Member bar/Elements=1",
                            "Analysis/Steps=3"});
    Log log;
    Simulation simulation(job.model, {}, log, MPI_COMM_WORLD);
    EXPECT_THAT(message_of<AnalysisError>([&] { simulation.run(*job.analysis); }),
                HasSubstr("No equilibrium was found beyond the load factor"));
    EXPECT_FALSE(simulation.results().converged);
    EXPECT_NEAR(simulation.results().load_factor, 0.5, 1e-3);
  }
} // namespace Tenon::Testing
