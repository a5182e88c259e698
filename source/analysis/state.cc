#include <tenon/base/exceptions.h>

#include "analysis/state.h"
#include "base/collective.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    Vector3
    vector_at(const std::span<const double> values, const std::size_t first)
    {
      return Vector3({values[first], values[first + 1], values[first + 2]});
    }

    std::vector<double>
    select(const std::span<const double> values, const PlacedCell &cell)
    {
      std::vector<double> selected;
      selected.reserve(cell.local_dofs.size());
      for (const unsigned int i : cell.local_dofs)
        selected.push_back(values[i]);
      return selected;
    }
  } // namespace

  State::State(const Structure &structure)
    : values(structure.relevant_dofs.n_elements())
    , multipliers(structure.owned_rows.n_elements())
    , cell_variables(structure.n_cell_variables)
    , rotations(structure.relevant_joints.size())
    , rotation_vectors(rotations.size())
    , structure(&structure)
  {
  }

  std::vector<double>
  State::values_on(const PlacedCell &cell) const
  {
    return select(values, cell);
  }

  DofValues
  State::values_of(const PlacedBody &placed) const
  {
    return [this, &placed](const DofIndex dof)
    { return values[structure->relevant_dofs.index_within_set(placed.first_dof + dof)]; };
  }

  std::span<double>
  State::variables_of(const PlacedCell &cell)
  {
    return std::span(cell_variables).subspan(cell.first_variable, cell.n_variables);
  }

  JointState
  State::of_joint(const unsigned int joint) const
  {
    const unsigned int first = structure->first_local_dof(joint);
    return {vector_at(values, first), rotations[first / 6]};
  }

  Constraint::State
  State::of_constraint(const PlacedConstraint &placed) const
  {
    std::vector<double> coordinates;
    for (const auto &terms : placed.coordinates)
    {
      double &sum = coordinates.emplace_back();
      for (const PlacedConstraint::Term &term : terms)
        sum += term.weight * values[term.unknown.local];
    }

    Constraint::State state;
    state.load_factor = load_factor;
    for (const unsigned int joint : placed.layout.joints)
      state.joints.push_back(of_joint(joint));
    std::size_t next = 6 * state.joints.size();
    for (; state.body_vectors.size() < placed.layout.body_vectors.size(); next += 3)
      state.body_vectors.push_back(vector_at(coordinates, next));
    state.own_unknowns.assign(coordinates.data() + next, coordinates.data() + coordinates.size());
    const double *first_multiplier = multipliers.data() + placed.first_local_row;
    state.multipliers.assign(first_multiplier, first_multiplier + placed.layout.n_equations);
    return state;
  }

  void
  State::advance(const std::span<const double> increment,
                 const std::span<const double> multiplier_increment)
  {
    for (const PlacedCell &cell : structure->cells)
      cell.placed_body->body->predict_variables(cell.index, values_on(cell),
                                                select(increment, cell), variables_of(cell));

    // The increment theta x d turns a director by atan|theta|. Joints turn alike, so that they stay
    // with their sections however large theta is. To second order this is exp(theta).
    std::vector<double> change(increment.begin(), increment.end());
    for (std::size_t j = 0; j < rotations.size(); ++j)
    {
      Vector3 theta = vector_at(increment, 6 * j + 3);
      if (const double angle = theta.norm(); angle > 0)
        theta *= std::atan(angle) / angle;
      rotations[j] = Rotation(theta) * rotations[j];
      for (unsigned int d = 0; d < 3; ++d)
        change[6 * j + 3 + d] = theta[d];
    }

    std::ranges::transform(values, change, values.begin(), std::plus());
    std::ranges::transform(multipliers, multiplier_increment, multipliers.begin(), std::plus());
  }

  double
  State::distance_to(const State &other) const
  {
    double distance = 0;
    auto scale = structure->scales.begin();
    for (const DofIndex dof : structure->owned_dofs)
    {
      const std::size_t i = structure->relevant_dofs.index_within_set(dof);
      distance = std::max(distance, std::abs(values[i] - other.values[i]) / *scale++);
    }
    return dealii::Utilities::MPI::max(distance, structure->communicator);
  }

  double
  State::largest_turn_since(const State &earlier) const
  {
    double angle = 0;
    for (std::size_t j = 0; j < rotations.size(); ++j)
      angle = std::max(
        angle, (vector_at(values, 6 * j + 3) - vector_at(earlier.values, 6 * j + 3)).norm());
    return dealii::Utilities::MPI::max(angle, structure->communicator);
  }

  std::vector<unsigned int>
  State::inspect() const
  {
    std::vector<unsigned int> coarse;
    const Model &model = structure->model;
    collectively(
      structure->communicator,
      [&]
      {
        for (const PlacedCell &cell : structure->cells)
        {
          const unsigned int member = cell.placed_body->member;
          const Body::Condition condition =
            cell.placed_body->body->inspect_cell(cell.index, values_on(cell));
          if (condition == Body::Condition::inverted)
            throw StepFailure(fmt::format("part of the member \"{}\" is turned inside out",
                                          model.members[member].name));
          if (condition == Body::Condition::under_resolved &&
              (coarse.empty() || coarse.back() != member))
            coarse.push_back(member);
        }
        for (const PlacedConstraint &placed : structure->constraints)
          if (placed.constraint->is_spurious(of_constraint(placed)))
            throw StepFailure(fmt::format("a section at the joint \"{}\" has flipped over",
                                          model.joints[placed.joint].name));
      });
    return concatenate(structure->communicator, coarse);
  }
} // namespace Tenon::internal
