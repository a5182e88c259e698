#pragma once

#include <tenon/run/run.h>

#include "run/combination_checkpoints.h"
#include "run/job_keys.h"
#include "run/run_output.h"

namespace Tenon::internal
{
  /**
   * Analyses all combinations of a job, and writes their envelope. Calls are collective.
   *
   * Where the response is linear in the loads, all ranks share one structure and its factorization,
   * and the combinations that are not written in full are superposed. Otherwise groups of ranks
   * take turns at the combinations, and build a structure for each.
   */
  class CombinedRun
  {
  public:
    /// What the run of the parameter file provides. It must outlive this.
    struct Setting
    {
      const Job &job;
      const JobRecipe &recipe;
      const RunOptions &options;
      const std::string &title;
      ModelIdentity &identity;
      RunOutput &output;

      /// The log of the simulation.
      Log &log;
    };

    /// The simulation has the loads of all cases, and has been checked.
    CombinedRun(const Setting &setting, std::unique_ptr<Simulation> checked);

    /// Return whether the output directory has a run of this model to go on with.
    bool find_run();

    /// Take up that run, or begin a new one in a directory that has been made ready.
    void resume();
    void start();

    /// Solve what is left and write the results. Afterwards, throws an Error that names the
    /// combinations that have failed, if any have.
    void solve();

  private:
    void add_cases();
    std::vector<unsigned int> unsolved() const;

    void solve_on_one_structure();
    void superpose(const std::vector<unsigned int> &chosen);
    void solve_in_groups();

    /// Solve one loading on the ranks of a group, and save the progress.
    void solve_one(Loading &loading, unsigned int group, MPI_Comm ranks);
    void save(unsigned int group, MPI_Comm ranks);
    void stop_if_told(MPI_Comm ranks) const;

    /// Bring what the first rank of each group knows to the first of all.
    void gather_from_groups(bool leads_group);

    /// Return the error that the failed combinations amount to, on all ranks.
    std::optional<Error> failure() const;

    void pass_on_warnings();
    void finish(const std::string &error);
    void write_results(const std::string &error) const;
    void list_stale_folders() const;

    const Setting setting;
    const Model &model;
    MPI_Comm communicator;

    /// It is dropped before solving unless the loadings share it.
    std::unique_ptr<Simulation> simulation;
    bool is_linear;

    /// The loads of all cases, if the loadings share the simulation.
    LoadSet all_loads;
    std::vector<Finding> findings;

    CombinationCheckpoints checkpoints;
    bool has_resumed = false;

    /// Only the first rank of a group knows all about the loadings that the group has solved.
    CombinedResults results;
  };
} // namespace Tenon::internal
