#pragma once

#include "output/inertial_figures.h"
#include "output/overview.h"

#include <nlohmann/json.hpp>

/// These fields of results.json are the same for one analysis and for many combinations.
namespace Tenon::internal
{
  using Json = nlohmann::ordered_json;

  void add_overview_fields(const LargestDisplacement &displacement,
                           const std::optional<Totals> &totals,
                           const Model &model,
                           Json &json);
  void add_inertial_fields(const InertialFigures &figures, Json &json);
  /// Call this after the last, since it adds to the energies.
  void add_plastic_fields(const Plasticity &plasticity, Json &json);
  void add_finding_fields(const std::vector<Finding> &findings, const Model &model, Json &json);
  void add_section_fields(const Model &model, Json &json);

  /// Return the text of an object without its closing brace, so that more fields can follow.
  std::string open_text_of(const Json &object);
} // namespace Tenon::internal
