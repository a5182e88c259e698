#include "input/saf/supports.h"

namespace Tenon::internal::saf
{
  namespace
  {
    bool
    has_local_axes(const Row &support)
    {
      return support.choice("Coordinate system", {"Global", "Local"}, "Global") == "Local";
    }
  } // namespace

  void
  read_point_supports(Frame &frame)
  {
    for (const Row &row : frame.book.rows("StructuralPointSupport"))
    {
      Node *node = nullptr;
      std::optional<Matrix3> axes;
      if (row.choice("Boundary condition", {"In node", "On beam"},
                     row.has("Member") && !row.has("Node") ? "On beam" : "In node") == "In node")
        node = &frame.nodes.find(row, "Node");
      else
      {
        CurveMember &member = frame.members.find(row, "Member");
        const double place = member.line.place_in(row, "Position x", 0, member.line.length());
        node = &member.node_at(place, frame.nodes, row.name(), row);
        if (has_local_axes(row))
          axes = member.local_axes(place);
      }

      std::optional<Restraints> restraints = read_restraints(row, {.may_act_one_way = true});
      if (!node->is_supported())
        node->support_axes = axes;
      else if (axes != node->support_axes)
      {
        const Matrix3 global = dealii::unit_symmetric_tensor<3>();
        restraints = in_other_axes(*restraints, node->support_axes.value_or(global) *
                                                  transpose(axes.value_or(global)));
      }
      if (!restraints)
        row.fail("another support acts at the same place, in axes that are skew to these.");
      add_restraints(node->support, *restraints, row);
      frame.supports.emplace(as_name(row.text("Name")), node);
    }
  }

  void
  read_line_supports(Frame &frame)
  {
    for (const Row &row : frame.book.rows("StructuralCurveConnection"))
    {
      CurveMember &member = frame.members.find(row, "Member");
      const Restraints given = read_restraints(row, {true, in::bedding, in::turning_bedding});
      if (std::ranges::any_of(given, &Restraint::is_rigid))
        row.fail("a support that is rigid along a line cannot be taken over. Make it Flexible, or "
                 "support single points.");
      const std::array<double, 2> places = member.line.stretch_in(row, 0, member.line.length());
      const auto [start, end] = std::ranges::minmax(places);
      if (end - start < 3 * member.line.tolerance())
        row.fail("End point", "the support is too short. Make it a point support.");

      // Tenon's foundation has one set of global directions.
      std::optional<Restraints> springs = given;
      constexpr unsigned int n_samples = 16;
      for (unsigned int i = 0; i < n_samples && has_local_axes(row); ++i)
      {
        const std::optional<Restraints> there = in_other_axes(
          given, transpose(member.local_axes(std::lerp(start, end, (i + 0.5) / n_samples))));
        springs = i == 0 || there == springs ? there : std::nullopt;
      }
      if (!springs)
        row.fail("Coordinate system", "the springs along a member act in global directions, and "
                                      "the local axes of this one are skew to those.");
      member.beddings.push_back({&row, start, end, *springs});
    }
  }
} // namespace Tenon::internal::saf
