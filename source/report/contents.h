#pragma once

#include <tenon/output/postprocessor.h>

#include "output/combined_results.h"
#include "output/extremes_in_time.h"
#include "report/data.h"

/// These functions fill in the parts of the report's data that need no memory of earlier steps.
namespace Tenon::internal
{
  /// Describe the joints, members, links, ties and loads at rest.
  void describe_model(const Simulation &simulation, ReportData &data);

  /// Describe the sections' constants and pictures, and their outlines for the 3D view.
  void describe_sections(const Model &model, ReportData &data);

  /// Describe the last state, and the extremes @p in_time unless that is null. The call is
  /// collective, and only the first rank gets all the data.
  nlohmann::json
  describe_answer(const Simulation &simulation, const ExtremesInTime *in_time, ReportData &data);

  /// Add what an analysis with inertia has found to that @p answer.
  void describe_inertial_answer(const Results &results,
                                const Overview &overview,
                                ReportData &data,
                                nlohmann::json &answer);

  /// Describe how the parts have yielded, with pictures of sections. The call is collective, and
  /// only the first rank gets all the data.
  nlohmann::json
  describe_yielding(const Simulation &simulation, const Plasticity &plasticity, ReportData &data);

  /// List the combinations, and take in the reports in their folders as far as there is room.
  void describe_loadings(const CombinedResults &results,
                         const std::filesystem::path &directory,
                         ReportData &data);

  /// Describe the bounds of the members and the joints, with the diagrams between them.
  nlohmann::json describe_envelope(const Model &model, const Envelope &envelope, ReportData &data);
} // namespace Tenon::internal
