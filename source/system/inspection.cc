#include <tenon/base/exceptions.h>

#include "system/inspection.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  void
  inspect(const Model &model,
          const State &state,
          const Contributors &parts,
          std::vector<unsigned int> &coarse)
  {
    for (const PlacedCell &cell : parts.cells)
    {
      const unsigned int part = cell.placed_body->part;
      const Body::Condition condition =
        cell.placed_body->body->inspect_cell(cell.index, state.values_on(cell));
      if (condition == Body::Condition::inverted)
        throw StepFailure(
          fmt::format("part of \"{}\" is turned inside out", model.part_name(part)));
      if (condition == Body::Condition::under_resolved && (coarse.empty() || coarse.back() != part))
        coarse.push_back(part);
    }

    Constraint::State own;
    for (const PlacedConstraint &placed : parts.constraints)
      if (state.of_constraint(placed, own); placed.constraint->is_spurious(own))
        throw StepFailure(fmt::format("a section at the joint \"{}\" has flipped over",
                                      model.joints[placed.joint].name));
  }
} // namespace Tenon::internal
