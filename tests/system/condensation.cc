#include "path/path_context.h"
#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    std::size_t
    count_condensed(const Job &job)
    {
      Log log;
      const Simulation simulation(job.model, job.solver_settings, log, MPI_COMM_WORLD);
      return dealii::Utilities::MPI::sum(
        internal::context_of(simulation).path.newton().system.layout.condensed.size(),
        MPI_COMM_WORLD);
    }

    void
    expect_same_as_general_path(const std::size_t n_condensed,
                                const std::string &text,
                                const Overrides &overrides = {})
    {
      const Solution general(text, overrides + Overrides{"Analysis/Condense members=false"});
      const Solution condensed(text, overrides, MPI_COMM_WORLD);
      EXPECT_EQ(count_condensed(general.job), 0);
      EXPECT_EQ(count_condensed(condensed.job), n_condensed);
      expect_same_results(condensed.results, general.results, 1e-8);
      EXPECT_EQ(condensed.results.steps, general.results.steps);
      EXPECT_NEAR(condensed.results.iterations, general.results.iterations,
                  0.05 * general.results.iterations + 1);
    }
  } // namespace

  TEST(ParallelCondensation, GivesTheGeneralPathsFrames)
  {
    expect_same_as_general_path(2, example("prismatic_frame"), {"Section bar/Elements=2"});
    expect_same_as_general_path(4, example("diamond_frame"));
    expect_same_as_general_path(3, example("four_bar_linkage"),
                                {"Joint C/Force=1e4,0,1e4", "Member crank/Link A/Motion=r2: 1"});
  }

  TEST(ParallelCondensation, GivesTheGeneralPathsLoadsLinksAndPivots)
  {
    expect_same_as_general_path(
      1, cantilever(),
      {"Member bar/Type=warping beam", "Member bar/Link A/Clamping=full",
       "Member bar/Link B/Release=r1,r2,r3,u1",
       "Member bar/Link B/Stiffness=r1: 1e-4, r2: 1e-4, r3: 1e-4, u1: 1e-3",
       "Joint B/Moment=1e-5,2e-5,0", "Joint C/Position=0.4,0.1,0", "Member bar/Link C/At=0.4",
       "Joint C/Force=0,0,1e-4", "Gravity=0,1,0", "Material m/Density=0.1",
       "Analysis/Type=arc length"});

    // Between its two clamps the member itself buckles, which the joints' equations do not show.
    const Overrides pushed = {"Joint B/Fixed=all", "Joint B/Displacement=-0.0028,0,0"};
    expect_same_as_general_path(1, cantilever(), pushed);
    EXPECT_THAT(Solution(cantilever(), pushed).results.inertia.negative_pivots,
                testing::Optional(2));
  }

  TEST(ParallelCondensation, LeavesTheOtherPartsTheirEquationsAndNames)
  {
    // A member with a follower load is not condensed, and two ties hold the same.
    const Overrides mixed = {"Joint C/Position=1,1,0",
                             "Joint D/Position=1,1,0.1",
                             "Member other/From=B",
                             "Member other/To=C",
                             "Member other/Section=s",
                             "Member other/Load wind/Force=0,0,1e-5",
                             "Member other/Load wind/Follower=true",
                             "Tie one/From=C",
                             "Tie one/To=D",
                             "Tie two/From=C",
                             "Tie two/To=D"};
    expect_same_as_general_path(1, cantilever(), mixed);
    EXPECT_THAT(Solution(cantilever(), mixed, MPI_COMM_WORLD).results.redundant_constraints,
                AllOf(testing::SizeIs(6), testing::Each(HasSubstr("tie"))));

    expect_same_as_general_path(1, cantilever(),
                                {"Joint A/Fixed=none", "Joint B/Force=0,0,1e-5",
                                 "Joint A/Stiffness=ux: 1, uy: 1, uz: 1, rx: 1, ry: 1, rz: 1"});
  }

  TEST(ParallelMultigrid, RefusesTheSaddlePoint)
  {
    EXPECT_THAT(
      message_of<InputError>(
        []
        {
          Solution(cantilever(),
                   {"Analysis/Linear solver=multigrid", "Analysis/Constraint method=saddle point"},
                   MPI_COMM_WORLD);
        }),
      HasSubstr("null space only"));
  }

  TEST(ParallelMultigrid, GivesTheDirectSolversAnswer)
  {
    for (const std::string &model :
         {example("solids/frame_with_solid"), example("bricks/rigid_frame_bricks")})
    {
      const Overrides small = {"Joint E/Rotation=0,0.05,0",
                               "Analysis/Steps=1",
                               "Section bar/Degree=2",
                               "Section bar/Elements=2",
                               "Member one/Elements=8",
                               model.find("solid") != std::string::npos ?
                                 "Solid two/Refinements=0" :
                                 "Member two/Elements=16"};
      const Solution iterative(model, small + Overrides{"Analysis/Linear solver=multigrid"},
                               MPI_COMM_WORLD);
      EXPECT_THAT(iterative.joint("E").reaction_moment[1],
                  Within(1e-7, Solution(model, small).joint("E").reaction_moment[1]));
      EXPECT_GT(iterative.results.linear_iterations, 0);
      EXPECT_THAT(iterative.log.warnings(), testing::Contains(HasSubstr("stable")));
    }
  }
} // namespace Tenon::Testing
