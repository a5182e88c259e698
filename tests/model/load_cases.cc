#include <tenon/model/load_set.h>

#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    /// The cantilever has a force without a case, two cases, and their combination "both".
    Job
    job_with_cases()
    {
      return job_of(cantilever(),
                    {"Analysis/Type=linear", "Joint B/Force=1e-6,0,0", "Joint B/Load a/Case=live",
                     "Joint B/Load a/Force=0,2e-6,0", "Member bar/Load b/Case=dead",
                     "Member bar/Load b/Force=0,0,-4e-6",
                     "Combination both/Factors=dead: 1.5, live: -3"});
    }
  } // namespace

  TEST(LoadCases, ConstantOnesKeepTheFactorOfTheirCombinationAtAnyLoadFactor)
  {
    const Model model = job_with_cases().model;
    const LoadSet loads =
      LoadSet::of(model).combined(model.combinations.at(0)).with_constant({"dead"});
    for (const double factor : {0., 0.5, 7.})
    {
      EXPECT_THAT(loads.on_member(0)[0].force(factor), Near(vec(0, 0, -6e-6), 1e-18));
      EXPECT_THAT(loads.on_joints.at(0).force(factor), Near(vec(factor * 1e-6, 0, 0), 1e-18));
      EXPECT_THAT(loads.on_joints.at(1).force(factor), Near(vec(0, factor * -6e-6, 0), 1e-18));
    }
  }

  TEST(ParallelLoadCases, ASimulationRunsOneCombinationAndNeverTheSumOfAllCases)
  {
    const Job job = job_with_cases();
    Log log;
    Simulation one(job.model, job.model.combinations.at(0), {}, log, MPI_COMM_WORLD);
    one.run(*job.analysis);
    EXPECT_THAT(one.results().joints[0].reaction_force, Near(vec(-1e-6, 6e-6, 6e-6), 1e-12));

    Simulation all(job.model, {}, log, MPI_COMM_WORLD);
    EXPECT_THAT(message_of<InputError>([&] { all.run(*job.analysis); }),
                HasSubstr("for each Combination"));
    const Combination unknown = {"gale", {{"wind", 1}}};
    EXPECT_THAT(
      message_of<InputError>([&] { Simulation(job.model, unknown, {}, log, MPI_COMM_WORLD); }),
      HasSubstr("no load case \"wind\""));
  }
} // namespace Tenon::Testing
