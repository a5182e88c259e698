#pragma once

#include "output/overview.h"

namespace Tenon::internal
{
  /// What results.json tells of a run besides its last converged state.
  struct RunRecord
  {
    double total_seconds = 0;
    /// The sections were solved while the model was read, but their time counts as solving.
    double section_seconds = 0;
    std::vector<std::string> warnings = {};
    /// Why the analysis failed, if it did.
    std::string error = {};
  };

  /// Write the text of results.json. There is an overview once the analysis has ended.
  void write_results_json(const Model &model,
                          const Results &results,
                          const std::optional<Overview> &overview,
                          const RunRecord &record,
                          std::ostream &out);

  /// Print the sections' constants if there are no members, else the answer at the joints and
  /// the overview.
  void print_answer(const Model &model,
                    const Results &results,
                    const std::optional<Overview> &overview,
                    const Log &log);
} // namespace Tenon::internal
