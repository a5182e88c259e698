#pragma once

#include <tenon/base/log.h>

#include "model/findings.h"
#include "model/model_survey.h"

namespace Tenon::internal
{
  /**
   * Look for likely mistakes that leave a model valid, write them to the log, and return them. A
   * Model does not know where its solids lie, so their bodies and the @p faces of their links are
   * passed too. The function does not communicate, and finds the same on all ranks.
   */
  std::vector<Finding> check_model(const Model &model,
                                   const std::vector<std::shared_ptr<const DoFHandlerBody>> &solids,
                                   const std::vector<std::vector<Face>> &faces,
                                   Log &log);

  /// Find joints and members that meet in space but not in the model. Returns for each joint
  /// whether it lies on another or on a member.
  std::vector<bool> check_contacts(const ModelSurvey &survey, Findings &findings);

  /// Find sections that are too deep for their members, or whose directions are a guess.
  void check_sections(const ModelSurvey &survey, Findings &findings);
} // namespace Tenon::internal
