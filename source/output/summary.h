#pragma once

#include <tenon/analysis/simulation.h>

namespace Tenon::internal
{
  /// What results.json tells of a run besides its last converged state.
  struct RunRecord
  {
    double total_seconds = 0;
    /// Work that was done while the model was read, and counts as solving.
    double section_seconds = 0;
    std::vector<std::string> warnings = {};
    /// Why the analysis failed, if it did.
    std::string error = {};
  };

  /// The text of results.json.
  std::string results_as_json(const Model &model, const Results &results, const RunRecord &record);

  /// Print the sections' constants if there are no members, else the answer at the joints.
  void print_answer(const Model &model, const Results &results, const Log &log);
} // namespace Tenon::internal
