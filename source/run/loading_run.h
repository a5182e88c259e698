#pragma once

#include "output/combined_results.h"
#include "run/model_identity.h"
#include "run/run_output.h"

namespace Tenon::internal
{
  /// While this exists, a log is cut off from its streams, and keeps its new warnings apart.
  class DivertedLog
  {
  public:
    explicit DivertedLog(Log &log);
    DivertedLog(const DivertedLog &) = delete;
    DivertedLog &operator=(const DivertedLog &) = delete;
    ~DivertedLog();

    std::vector<std::string> new_warnings() const;

  private:
    Log &log;
    Log original;
  };

  /// The analysis of one combination or case, which writes to a folder of its own as a whole run
  /// does. Calls are collective.
  class LoadingRun
  {
  public:
    /// The @p job has new plugins and the loading's folder. The @p log is that of the simulation,
    /// and is diverted for as long as this exists.
    LoadingRun(
      Job job, const std::string &title, Loading &loading, Log &log, MPI_Comm communicator);

    /// Solve on a structure that other loadings share, and whose factorization stays. The
    /// @p loads are those of all cases.
    void solve_on(Simulation &shared, const LoadSet &loads);

    /// Solve on a new structure. With @p resumes, a checkpoint with the @p identity is taken up.
    void solve_anew(const Model &model,
                    ModelIdentity identity,
                    bool resumes,
                    const std::function<bool()> &is_told_to_stop);

    /// After either, the bounds that the loading adds to the envelope, if it adds any.
    std::optional<Envelope> bounds;

  private:
    /// Note a failure of this loading alone. Errors that would hit the others too pass on.
    void noting_failure(const std::function<void()> &work);

    void start(const Simulation &simulation);
    void analyse(Simulation &simulation);
    void note_results(const Simulation &simulation);

    /// The place of the loading among the model's combinations.
    unsigned int index_in(const Model &model) const;

    Job job;
    Loading &loading;
    Log &log;
    MPI_Comm communicator;
    DivertedLog diverted;
    RunOutput output;
  };
} // namespace Tenon::internal
