#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/threads.h"
#include "base/vector_at.h"
#include "structure/heating.h"
#include "structure/sliding.h"
#include "structure/state.h"
#include "structure/time_step.h"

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

    void
    to_coordinates(const PlacedConstraint &placed,
                   const std::vector<double> &of_unknowns,
                   std::vector<double> &of_coordinates)
    {
      of_coordinates.assign(placed.coordinates.size(), 0);
      for (std::size_t i = 0; i < of_coordinates.size(); ++i)
        for (const PlacedConstraint::Term &term : placed.coordinates[i])
          of_coordinates[i] += term.weight * of_unknowns[term.unknown.local];
    }
  } // namespace

  State::State(const Structure &structure)
    : values(structure.relevant_dofs.n_elements())
    , multipliers(structure.owned_rows.n_elements())
    , cell_variables(structure.n_cell_variables)
    , history(structure.n_history)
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

  std::span<const double>
  State::history_of(const PlacedCell &cell) const
  {
    return std::span(history).subspan(cell.first_history, cell.n_history);
  }

  std::vector<double>
  State::history_if_accepted(const PlacedCell &cell) const
  {
    const auto own = std::span(cell_variables).subspan(cell.first_variable, cell.n_variables);
    std::vector<double> variables(own.begin(), own.end());
    std::any scratch;
    CellResponse response;
    response.keeps_history = true;
    evaluate(cell, variables, false, scratch, response);
    return std::move(response.history);
  }

  DofValues
  State::values_of(const PlacedBody &placed) const
  {
    const double share = magnification / magnification_of(placed);
    DofValues own = [this, &placed, share](const DofIndex dof)
    { return share * values[structure->relevant_dofs.index_within_set(placed.first_dof + dof)]; };
    own.heating = scaled(heating_of(placed, *this), share);
    own.constant_factor = share * instant.constant_factor;
    own.sliding_loads = sliding_loads_on(placed, *this);
    for (SlidingLoad &load : own.sliding_loads)
    {
      load.force *= share;
      load.moment *= share;
    }
    if (!history.empty())
      own.history = [this, &placed](const unsigned int cell)
      { return history_of(structure->cells[placed.first_cell + cell]); };
    return own;
  }

  const Instant &
  State::load_instant() const
  {
    return step ? step->load_instant : instant;
  }

  Body::CellInput
  State::input_of(const PlacedCell &cell, const std::span<const double> displacement) const
  {
    return {cell.index, displacement, instant, history_of(cell),
            heating_of(*cell.placed_body, *this)};
  }

  double
  State::magnification_of(const PlacedBody &placed) const
  {
    // A beam of linear materials keeps its digits at any size. Shrunk further, it has no terms of
    // second order even in its stiffest strains.
    constexpr double further = 0x1p40;
    return is_first_order() && as_linear_beam(placed) != nullptr ? further * magnification :
                                                                   magnification;
  }

  std::span<double>
  State::variables_of(const PlacedCell &cell)
  {
    Assert(cell_variables.size() == structure->n_cell_variables,
           dealii::ExcMessage("The state is packed."));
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
    std::size_t next = 6UL * placed.layout.n_joints;
    const auto next_coordinate = [&]
    {
      double sum = 0;
      for (const PlacedConstraint::Term &term : placed.coordinates[next++])
        sum += term.weight * values[term.unknown.local];
      return sum;
    };

    state.load_factor = instant.load_factor;
    state.time = instant.time;
    state.constant_factor = instant.constant_factor;
    state.joints.resize(placed.layout.n_joints);
    for (std::size_t j = 0; j < state.joints.size(); ++j)
    {
      const unsigned int first = placed.coordinates[6 * j][0].unknown.local;
      state.joints[j] = {vector_at(values, first), rotations[first / 6]};
    }
    state.body_vectors.resize(placed.layout.n_body_vectors);
    for (Vector3 &vector : state.body_vectors)
      std::generate_n(vector.begin_raw(), 3, next_coordinate);
    state.own_unknowns.resize(placed.layout.own_unknowns.size());
    std::ranges::generate(state.own_unknowns, next_coordinate);
    const double *first_multiplier = multipliers.data() + placed.first_local_row;
    state.multipliers.assign(first_multiplier, first_multiplier + placed.layout.n_equations);
    const double *first_variable = constraint_variables.data() + placed.first_variable;
    state.variables.assign(first_variable, first_variable + placed.layout.n_variables);

    // Dashpots belong to supports and releases, which all have variables.
    state.step = nullptr;
    state.rates.clear();
    if (velocities.empty() || placed.layout.n_variables == 0)
      return;
    to_coordinates(placed, velocities, state.rates);
    for (std::size_t j = 0; j < state.joints.size(); ++j)
    {
      const Vector3 turning = state.joints[j].rotation(vector_at(state.rates, 6 * j + 3));
      std::copy_n(turning.begin_raw(), 3, &state.rates[6 * j + 3]);
    }
  }

  void
  State::of_constraint(const PlacedConstraint &placed,
                       Constraint::State &state,
                       Constraint::Step &own_step) const
  {
    of_constraint(placed, state);
    if (!step)
      return;
    own_step.weights = step->weights;
    own_step.may_switch = step->may_switch;
    step->start.of_constraint(placed, own_step.start);
    to_coordinates(placed, step->value_lags, own_step.lags);
    state.step = &own_step;
  }

  void
  State::evaluate(const PlacedCell &cell,
                  const std::span<double> variables,
                  const bool with_tangent,
                  std::any &scratch,
                  CellResponse &response) const
  {
    AssertDimension(variables.size(), cell.n_variables);
    const std::size_t n = cell.dofs.size();
    const std::span<const double> accepted = history_of(cell);
    response.cell = &cell;
    response.system.tangent.reinit(with_tangent ? n : 0, with_tangent ? n : 0, true);
    response.system.internal_force.reinit(n);
    response.history.assign(accepted.begin(), accepted.end());

    CellView view(*this, cell);
    view.input.keeps_history = response.keeps_history;
    Body::CellOutput output{response.system, variables, response.history};
    cell.placed_body->body->evaluate_cell(view.input, scratch, output);
  }

  State
  State::packed() const
  {
    const auto all_but_variables = [](auto &state)
    {
      return std::tie(state.structure, state.instant, state.loads, state.magnification,
                      state.values, state.velocities, state.accelerations, state.multipliers,
                      state.history, state.constraint_variables, state.rotations,
                      state.rotation_vectors);
    };
    State copy;
    all_but_variables(copy) = all_but_variables(*this);
    return copy;
  }

  State
  State::positions_only() const
  {
    State copy;
    std::tie(copy.structure, copy.instant, copy.loads, copy.values, copy.rotations) =
      std::tie(structure, instant, loads, values, rotations);
    return copy;
  }

  State
  State::unpacked() const
  {
    State copy = *this;
    copy.cell_variables.resize(structure->n_cell_variables);
    copy.predict_variables(std::vector<double>(values.size()));

    // A cell with history keeps its plastic strains among its variables too.
    std::any scratch;
    CellResponse response;
    for (const PlacedCell &cell : structure->cells)
      if (cell.n_history > 0 && cell.placed_body->body->can_yield())
        copy.evaluate(cell, copy.variables_of(cell), false, scratch, response);
    return copy;
  }

  void
  State::predict_variables(const std::span<const double> increment)
  {
    predict_variables(increment, structure->cells);
  }

  void
  State::predict_variables(const std::span<const double> increment,
                           const std::span<const PlacedCell> cells)
  {
    AssertDimension(increment.size(), values.size());
    for_each_index(cells.size(), 16,
                   [&](const std::size_t c)
                   {
                     const PlacedCell &cell = cells[c];
                     if (step)
                       predict_over_step(cell, select(increment, cell));
                     else
                       cell.placed_body->body->predict_variables(
                         cell.index, values_on(cell), select(increment, cell), variables_of(cell));
                   });
  }

  void
  State::predict_over_step(const PlacedCell &cell, const std::vector<double> &increment)
  {
    // The tangent has taken the change of the strains with their derivative halfway through the
    // step.
    const Body &body = *cell.placed_body->body;
    const std::vector<double> none(increment.size());
    const std::vector<double> end = values_on(cell);
    std::vector<double> middle = step->start.values_on(cell);
    std::ranges::transform(middle, end, middle.begin(),
                           [](const double a, const double b) { return (a + b) / 2; });

    const std::span<double> variables = variables_of(cell);
    std::vector<double> moved(variables.size());
    std::vector<double> unmoved(variables.size());
    body.predict_variables(cell.index, middle, increment, moved);
    body.predict_variables(cell.index, middle, none, unmoved);
    body.predict_variables(cell.index, end, none, variables);
    for (std::size_t k = 0; k < variables.size(); ++k)
      variables[k] += moved[k] - unmoved[k];
  }

  bool
  State::advance(const Direction &increment)
  {
    predict_variables(increment.values);
    return add(increment);
  }

  bool
  State::add(const Direction &increment)
  {
    AssertDimension(increment.values.size(), values.size());
    AssertDimension(increment.multipliers.size(), multipliers.size());
    const auto move = [&](const std::size_t i, const double change)
    {
      values[i] += change;
      if (accelerations.empty())
        return;
      velocities[i] += instant.velocity_factor * change;
      accelerations[i] += instant.acceleration_factor * change;
    };

    // A joint turns by R <- exp(theta) R, so that its rotation stays exact however large it gets.
    const auto move_joint = [&](const std::size_t j)
    {
      const Rotation turn = Rotation::of_increment(vector_at(increment.values, 6 * j + 3));
      rotations[j] = turn * rotations[j];
      const Vector3 theta = turn.rotation_vector();
      for (unsigned int d = 0; d < 3; ++d)
      {
        move(6 * j + d, increment.values[6 * j + d]);
        move(6 * j + 3 + d, theta[d]);
      }
    };
    for_each_index(rotations.size(), 512, move_joint);
    const std::size_t first = 6 * rotations.size();
    for_each_index(values.size() - first, grain_of_numbers,
                   [&](const std::size_t k) { move(first + k, increment.values[first + k]); });
    std::ranges::transform(multipliers, increment.multipliers, multipliers.begin(), std::plus());
    instant.load_factor += increment.load_factor;

    bool has_switched = false;
    for (const PlacedConstraint &placed : structure->constraints)
      if (placed.layout.n_variables > 0)
      {
        Constraint::State own;
        Constraint::Step own_step;
        of_constraint(placed, own, own_step);
        std::vector<double> own_increment;
        for (std::size_t k = 0; k < own.own_unknowns.size(); ++k)
          own_increment.push_back(increment.values[placed.own_unknown(k).local]);
        has_switched = placed.constraint->advance(own, own_increment) || has_switched;
        std::ranges::copy(own.variables, &constraint_variables[placed.first_variable]);
      }
    return has_switched;
  }

  void
  State::commit_history()
  {
    // Newton's method last saw the cells before its last increment, so they are asked once more.
    for_ranges(history.empty() ? 0 : structure->cells.size(), 16,
               [&](const std::size_t begin, const std::size_t end)
               {
                 std::any scratch;
                 CellResponse response;
                 response.keeps_history = true;
                 for (const PlacedCell &cell :
                      std::span(structure->cells).subspan(begin, end - begin))
                   if (cell.n_history > 0)
                   {
                     evaluate(cell, variables_of(cell), false, scratch, response);
                     std::ranges::copy(response.history, &history[cell.first_history]);
                   }
               });
  }

  void
  State::accept()
  {
    collectively(structure->communicator, [&] { commit_history(); });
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
    Assert(structure == earlier.structure, dealii::ExcMessage("The states have different meshes."));
    Direction change{values, multipliers, load_factor() - earlier.load_factor()};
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
} // namespace Tenon::internal
