#include <tenon/base/exceptions.h>
#include <tenon/joint/constraint_assembler.h>

#include <fmt/format.h>

namespace Tenon
{
  ConstraintAssembler::ConstraintAssembler(std::shared_ptr<const Constraint> constraint,
                                           const Numbering &numbering)
    : constraint(std::move(constraint))
    , first_row(numbering.first_row)
  {
    const Constraint::Layout layout = this->constraint->layout();
    if (numbering.first_joint_dofs.size() != layout.joints.size())
      throw InputError(fmt::format("The constraint has {} joints, but first_joint_dofs lists {}.",
                                   layout.joints.size(), numbering.first_joint_dofs.size()));
    if (!layout.own_unknowns.empty() && numbering.first_own_dof == no_dof)
      throw InputError(fmt::format("The constraint has {} unknowns of its own. Make room for them "
                                   "in the system, and set first_own_dof.",
                                   layout.own_unknowns.size()));
    state = layout.state_at_rest();

    for (const DofIndex first : numbering.first_joint_dofs)
      for (unsigned int i = 0; i < 6; ++i)
      {
        coordinates.emplace_back();
        if (first != no_dof)
          coordinates.back().emplace_back(first + i, 1);
      }
    for (const Constraint::BodyVector &vector : layout.body_vectors)
      for (unsigned int d = 0; d < 3; ++d)
      {
        coordinates.emplace_back();
        for (const auto &[dofs, weight] : vector)
          if (dofs[d] != no_dof)
            coordinates.back().emplace_back(numbering.first_body_dof + dofs[d], weight);
      }
    for (unsigned int i = 0; i < layout.own_unknowns.size(); ++i)
      coordinates.emplace_back().emplace_back(numbering.first_own_dof + i, 1);
  }

  ConstraintAssembler::Contribution
  ConstraintAssembler::assemble() const
  {
    // The coordinates are q = W x with constant weights W. So the Jacobian J by q becomes J W,
    // a force F becomes W^T F, and the Hessian H becomes W^T H W.
    const Constraint::Linearization local = constraint->linearize(state);
    AssertDimension(local.values.size(), state.multipliers.size());
    Contribution global;
    for (unsigned int row = 0; row < local.values.size(); ++row)
      global.values.emplace_back(first_row + row, local.values[row]);
    for (const auto &[row, column, value] : local.jacobian)
      for (const auto &[dof, weight] : coordinates[column])
      {
        global.jacobian.push_back({first_row + row, dof, value * weight});
        global.internal_force.emplace_back(dof, state.multipliers[row] * value * weight);
      }
    for (const auto &[coordinate, force] : local.forces)
      for (const auto &[dof, weight] : coordinates[coordinate])
        global.internal_force.emplace_back(dof, force * weight);
    for (const auto &[row, column, value] : local.hessian)
      for (const auto &[row_dof, row_weight] : coordinates[row])
        for (const auto &[column_dof, column_weight] : coordinates[column])
          global.tangent.push_back({row_dof, column_dof, row_weight * value * column_weight});
    return global;
  }

  bool
  ConstraintAssembler::advance(const DofValues &dx, const DofValues &df)
  {
    auto coordinate = coordinates.begin();
    const auto next_increment = [&]
    {
      double sum = 0;
      for (const auto &[dof, weight] : *coordinate++)
        sum += weight * dx(dof);
      return sum;
    };
    const auto next_vector = [&]
    {
      Vector3 increment;
      for (unsigned int d = 0; d < 3; ++d)
        increment[d] = next_increment();
      return increment;
    };

    for (JointState &joint : state.joints)
    {
      joint.displacement += next_vector();
      joint.rotation = Rotation::of_increment(next_vector()) * joint.rotation;
    }
    for (Vector3 &vector : state.body_vectors)
      vector += next_vector();
    std::vector<double> own_increment;
    for (double &unknown : state.own_unknowns)
      unknown += own_increment.emplace_back(next_increment());
    Assert(coordinate == coordinates.end(), dealii::ExcMessage("The state must keep its sizes."));
    for (unsigned int row = 0; row < state.multipliers.size(); ++row)
      state.multipliers[row] += df(first_row + row);
    return constraint->advance(state, own_increment);
  }

  void
  ConstraintAssembler::accept()
  {
    constraint->accept(state);
  }
} // namespace Tenon
