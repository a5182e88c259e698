#include "base/vector_at.h"
#include "structure/heating.h"
#include "structure/time_step.h"

namespace Tenon::internal
{
  std::vector<double>
  TimeStep::change_to(const State &end) const
  {
    std::vector<double> change(end.values.size());
    std::ranges::transform(end.values, start.values, change.begin(), std::minus());
    for (std::size_t j = 0; j < end.rotations.size(); ++j)
    {
      const Vector3 turn = (end.rotations[j] * start.rotations[j].inverse()).cayley_vector();
      std::copy_n(turn.begin_raw(), 3, &change[6 * j + 3]);
    }
    return change;
  }

  double
  TimeStep::end_velocity(const std::size_t place, const double change) const
  {
    return (change / weights.length - (0.5 - weights.bias) * start.velocities[place] +
            velocity_lags[place]) /
           (0.5 + weights.bias);
  }

  Vector3
  TimeStep::end_turning(const State &end, const std::size_t joint) const
  {
    Vector3 turning = (start.rotations[joint].inverse() * end.rotations[joint]).cayley_vector();
    for (unsigned int d = 0; d < 3; ++d)
      turning[d] = end_velocity(6 * joint + 3 + d, turning[d]);
    return turning;
  }

  State
  TimeStep::middle_of(const State &end) const
  {
    State middle = end.positions_only();
    middle.instant = load_instant;
    std::ranges::transform(start.values, end.values, middle.values.begin(),
                           [](const double a, const double b) { return (a + b) / 2; });
    std::ranges::transform(start.rotations, end.rotations, middle.rotations.begin(),
                           &Rotation::halfway_to);
    return middle;
  }

  void
  TimeStep::attach(const std::shared_ptr<const TimeStep> &step, State &guess)
  {
    const double h = step->weights.length;
    const double velocity_factor = 1 / (h * (0.5 + step->weights.bias));
    guess.step = step;
    guess.instant = {1, step->end_time, velocity_factor,
                     (velocity_factor + step->mass_damping) / h};
    for (std::size_t i = 0; i < guess.values.size(); ++i)
    {
      const double change = guess.values[i] - step->start.values[i];
      guess.velocities[i] = step->end_velocity(i, change);
      guess.accelerations[i] =
        (guess.velocities[i] - step->start.velocities[i] + step->mass_damping * change) / h;
    }
  }

  CellView::CellView(const State &state, const PlacedCell &cell)
    : displacement(state.values_on(cell))
    , input(state.input_of(cell, displacement))
  {
    if (!state.step)
      return;
    start = state.step->start.values_on(cell);
    step = {state.step->weights, start,
            std::span(state.step->strain_lags).subspan(cell.first_variable, cell.n_variables)};
    input.step = &step;
    input.instant = state.step->load_instant;
    input.heating = heating_of(*cell.placed_body, state, input.instant);
  }
} // namespace Tenon::internal
