#pragma once

#include <tenon/output/postprocessor.h>

#include "output/combined_results.h"
#include "output/summary.h"

/// These write what a run has found for all combinations. None of the functions is collective.
namespace Tenon::internal
{
  /// Write the text of results.json. The results of detailed loadings come from their own files
  /// below the @p directory.
  void write_combined_json(const Model &model,
                           const std::vector<Finding> &findings,
                           const CombinedResults &results,
                           const RunRecord &record,
                           const std::filesystem::path &directory,
                           std::ostream &out);

  /// Write combinations.csv, envelope_members.csv and envelope_joints.csv.
  void write_combined_tables(const Model &model,
                             const CombinedResults &results,
                             const std::filesystem::path &directory);

  /// Return one line on how a loading has ended.
  std::string describe_outcome(const Loading &loading);

  /// Print the extremes over all members, supports and combinations.
  void print_envelope(const Model &model, const CombinedResults &results, const Log &log);

  /// A postprocessor that has something to write about the combinations as a whole.
  class CombinedOutput
  {
  public:
    virtual ~CombinedOutput() = default;

    /// Called at rest, with the loads of all cases. The call is collective.
    virtual void start_combined(const Simulation &simulation,
                                const std::filesystem::path &directory) = 0;

    /// Called on the first rank alone, once the loadings have written their own files. The
    /// simulation may no longer exist.
    virtual void
    finish_combined(const Model &model, const CombinedResults &results, const Ending &ending) = 0;
  };
} // namespace Tenon::internal
