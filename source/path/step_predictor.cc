#include "base/collective.h"
#include "base/threads.h"
#include "path/step_predictor.h"

namespace Tenon::internal
{
  namespace
  {
    /// A higher degree gains little, and each state costs memory.
    constexpr std::size_t highest_degree = 4;

    /// Two polynomials that differ by more than this share of the step are both in doubt.
    constexpr double largest_disagreement = 0.15;
  } // namespace

  StepPredictor::StepPredictor(EquilibriumPath &path)
    : PathObserver(path)
  {
  }

  void
  StepPredictor::forget()
  {
    earlier.clear();
  }

  void
  StepPredictor::accepting(const Trial &trial, const Instability /*instability*/)
  {
    // Friction has kinks where it starts to slip, gaps where they switch, and the loads have them
    // at the stops.
    const double reached = trial.state.load_factor();
    if (path.structure().is_path_dependent || trial.outcome.has_corner ||
        !(reached > path.state().load_factor()) ||
        reached >= path.schedules().next_stop(path.state().load_factor()))
      return forget();

    Direction back = path.state() - trial.state;
    earlier.resize(std::min(earlier.size(), highest_degree - 1));
    for (Direction &direction : earlier)
      direction.add(1, back);
    earlier.push_front(std::move(back));
  }

  void
  StepPredictor::meshes_changed(const StateTransfer &transfer)
  {
    if (transfer.moves_history())
      forget();
    for (Direction &direction : earlier)
      direction = transfer(direction);
  }

  std::vector<double>
  StepPredictor::weights(const std::size_t n_states, const double step) const
  {
    // These are Lagrange's polynomials, with one more node at the present state.
    std::vector<double> all;
    for (std::size_t i = 0; i < n_states; ++i)
    {
      double &weight = all.emplace_back(step / earlier[i].load_factor);
      for (std::size_t j = 0; j < n_states; ++j)
        if (j != i)
          weight *=
            (step - earlier[j].load_factor) / (earlier[i].load_factor - earlier[j].load_factor);
    }
    return all;
  }

  Direction
  StepPredictor::combine(const std::vector<double> &weights) const
  {
    Direction sum = path.structure().zero_direction();
    for (std::size_t i = 0; i < weights.size(); ++i)
      sum.add(weights[i], earlier[i]);
    return sum;
  }

  std::optional<StepPredictor::Guess>
  StepPredictor::guess(const double load_factor) const
  {
    if (earlier.size() < 2)
      return {};
    const Structure &structure = path.structure();
    const State &present = path.state();
    const std::vector<double> shares = weights(earlier.size(), load_factor - present.load_factor());
    const Direction step = combine(shares);
    const double distance = structure.largest_scaled(step.values);
    if (!(structure.largest_scaled(
            combine(weights(earlier.size() - 1, load_factor - present.load_factor()))
              .add(-1, step)
              .values) < largest_disagreement * distance))
      return {};

    // The strains are extrapolated by themselves. Those of the extrapolated positions would hold a
    // false stretch, which in a slender member outweighs the true one.
    State guess = present;
    const std::vector<double> no_increment(step.values.size());
    std::vector<double> variables = present.cell_variables;
    for (std::size_t i = 0; i < shares.size(); ++i)
    {
      for_each_index(guess.values.size(), grain_of_numbers,
                     [&](const std::size_t k)
                     { guess.values[k] = present.values[k] + earlier[i].values[k]; });
      path.newton().system.predict(guess, no_increment);
      for_each_index(variables.size(), grain_of_numbers,
                     [&](const std::size_t k) {
                       variables[k] +=
                         shares[i] * (guess.cell_variables[k] - present.cell_variables[k]);
                     });
    }
    guess.values = present.values;
    guess.cell_variables = std::move(variables);
    collectively(structure.communicator, [&] { guess.add(step); });
    guess.instant.load_factor = load_factor;
    return Guess{std::move(guess), distance};
  }

  void
  StepPredictor::keep(StateArchive &states)
  {
    std::optional<std::size_t> n = earlier.size();
    states.archive.keep("predictor/states", n);
    earlier.resize(n.value_or(0));
    for (std::size_t i = 0; i < earlier.size(); ++i)
      states.keep(fmt::format("predictor/state {}", i), earlier[i]);
  }
} // namespace Tenon::internal
