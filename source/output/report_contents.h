#pragma once

#include <tenon/output/postprocessor.h>

#include "output/report_data.h"

/// The parts of the report's data that need no memory of earlier steps.
namespace Tenon::internal
{
  /// Joints, members, links, ties and loads, at rest.
  void describe_model(const Simulation &simulation, ReportData &data);

  /// Their constants and pictures, and their outlines for the 3D view.
  void describe_sections(const Model &model, ReportData &data);

  /// The last state. Collective, and complete on the first rank.
  void describe_answer(const Simulation &simulation, ReportData &data);
} // namespace Tenon::internal
