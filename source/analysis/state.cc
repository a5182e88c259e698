#include <tenon/base/exceptions.h>

#include "analysis/state.h"
#include "base/collective.h"
#include "base/vector_at.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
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

  Direction
  operator*(const double factor, Direction direction)
  {
    for (std::vector<double> *part : {&direction.values, &direction.multipliers})
      for (double &value : *part)
        value *= factor;
    direction.load_factor *= factor;
    return direction;
  }

  State::State(const Structure &structure)
    : values(structure.relevant_dofs.n_elements())
    , multipliers(structure.owned_rows.n_elements())
    , cell_variables(structure.n_cell_variables)
    , constraint_variables(structure.n_constraint_variables)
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
    Constraint::State state;
    of_constraint(placed, state);
    return state;
  }

  void
  State::of_constraint(const PlacedConstraint &placed, Constraint::State &state) const
  {
    std::size_t next = 6 * placed.layout.joints.size();
    const auto next_coordinate = [&]
    {
      double sum = 0;
      for (const PlacedConstraint::Term &term : placed.coordinates[next++])
        sum += term.weight * values[term.unknown.local];
      return sum;
    };

    state.load_factor = load_factor;
    state.joints.resize(placed.layout.joints.size());
    for (std::size_t j = 0; j < state.joints.size(); ++j)
    {
      const unsigned int first = placed.coordinates[6 * j][0].unknown.local;
      state.joints[j] = {vector_at(values, first), rotations[first / 6]};
    }
    state.body_vectors.resize(placed.layout.body_vectors.size());
    for (Vector3 &vector : state.body_vectors)
      std::generate_n(vector.begin_raw(), 3, next_coordinate);
    state.own_unknowns.resize(placed.layout.own_unknowns.size());
    std::ranges::generate(state.own_unknowns, next_coordinate);
    const double *first_multiplier = multipliers.data() + placed.first_local_row;
    state.multipliers.assign(first_multiplier, first_multiplier + placed.layout.n_equations);
    const double *first_variable = constraint_variables.data() + placed.first_variable;
    state.variables.assign(first_variable, first_variable + placed.layout.n_variables);
  }

  State
  State::packed() const
  {
    State copy;
    std::tie(copy.structure, copy.load_factor, copy.values, copy.multipliers,
             copy.constraint_variables, copy.rotations, copy.rotation_vectors) =
      std::tie(structure, load_factor, values, multipliers, constraint_variables, rotations,
               rotation_vectors);
    return copy;
  }

  State
  State::unpacked() const
  {
    State copy = *this;
    copy.cell_variables.resize(structure->n_cell_variables);
    copy.predict_variables(std::vector<double>(values.size()));
    return copy;
  }

  void
  State::predict_variables(const std::span<const double> increment)
  {
    for (const PlacedCell &cell : structure->cells)
      cell.placed_body->body->predict_variables(cell.index, values_on(cell),
                                                select(increment, cell), variables_of(cell));
  }

  bool
  State::advance(const Direction &increment)
  {
    predict_variables(increment.values);
    std::vector<double> change = increment.values;
    for (std::size_t j = 0; j < rotations.size(); ++j)
    {
      const Rotation turn = Rotation::of_increment(vector_at(change, 6 * j + 3));
      rotations[j] = turn * rotations[j];
      const Vector3 theta = turn.rotation_vector();
      std::copy_n(theta.begin_raw(), 3, &change[6 * j + 3]);
    }
    std::ranges::transform(values, change, values.begin(), std::plus());
    std::ranges::transform(multipliers, increment.multipliers, multipliers.begin(), std::plus());
    load_factor += increment.load_factor;

    bool has_switched = false;
    for (const PlacedConstraint &placed : structure->constraints)
      if (placed.layout.n_variables > 0)
      {
        Constraint::State own = of_constraint(placed);
        std::vector<double> own_increment;
        for (std::size_t k = 0; k < own.own_unknowns.size(); ++k)
          own_increment.push_back(increment.values[placed.own_unknown(k).local]);
        has_switched = placed.constraint->advance(own, own_increment) || has_switched;
        std::ranges::copy(own.variables, &constraint_variables[placed.first_variable]);
      }
    return has_switched;
  }

  void
  State::accept()
  {
    for (const PlacedConstraint &placed : structure->constraints)
      if (placed.layout.n_variables > 0)
      {
        Constraint::State own = of_constraint(placed);
        placed.constraint->accept(own);
        std::ranges::copy(own.variables, &constraint_variables[placed.first_variable]);
      }
    for (std::size_t j = 0; j < rotations.size(); ++j)
      rotation_vectors[j] = rotations[j].rotation_vector(rotation_vectors[j]);
  }

  Direction
  State::operator-(const State &earlier) const
  {
    Direction change{values, multipliers, load_factor - earlier.load_factor};
    std::ranges::transform(values, earlier.values, change.values.begin(), std::minus());
    std::ranges::transform(multipliers, earlier.multipliers, change.multipliers.begin(),
                           std::minus());
    return change;
  }

  double
  State::distance_to(const State &other) const
  {
    return structure->largest_scaled((*this - other).values);
  }

  std::vector<double>
  State::joint_values() const
  {
    return {values.data(), values.data() + 6 * rotations.size()};
  }

  double
  State::largest_turn_since(const std::vector<double> &earlier) const
  {
    double angle = 0;
    for (std::size_t j = 0; j < rotations.size(); ++j)
      angle =
        std::max(angle, (vector_at(values, 6 * j + 3) - vector_at(earlier, 6 * j + 3)).norm());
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
          const unsigned int member = cell.placed_body->part;
          const Body::Condition condition =
            cell.placed_body->body->inspect_cell(cell.index, values_on(cell));
          if (condition == Body::Condition::inverted)
            throw StepFailure(
              fmt::format("part of \"{}\" is turned inside out", model.part_name(member)));
          if (condition == Body::Condition::under_resolved &&
              (coarse.empty() || coarse.back() != member))
            coarse.push_back(member);
        }
        Constraint::State own;
        for (const PlacedConstraint &placed : structure->constraints)
          if (of_constraint(placed, own); placed.constraint->is_spurious(own))
            throw StepFailure(fmt::format("a section at the joint \"{}\" has flipped over",
                                          model.joints[placed.joint].name));
      });
    return concatenate(structure->communicator, coarse);
  }
} // namespace Tenon::internal
