#include "joint/chosen_equations.h"

namespace Tenon::internal
{
  ChosenEquations::ChosenEquations(std::unique_ptr<const LinkConstraint> whole,
                                   std::vector<unsigned int> kept)
    : whole(std::move(whole))
    , kept(std::move(kept))
    , n_whole_equations(this->whole->layout().n_equations)
  {
  }

  Constraint::State
  ChosenEquations::completed(State state) const
  {
    const std::vector<double> given =
      std::exchange(state.multipliers, std::vector<double>(n_whole_equations));
    for (std::size_t i = 0; i < kept.size(); ++i)
      state.multipliers[kept[i]] = given[i];
    return state;
  }

  Constraint::Layout
  ChosenEquations::layout() const
  {
    Layout chosen = whole->layout();
    chosen.n_equations = kept.size();
    return chosen;
  }

  Constraint::Linearization
  ChosenEquations::linearize(const State &state) const
  {
    Linearization result = whole->linearize(completed(state));
    for (std::size_t i = 0; i < kept.size(); ++i)
      result.values[i] = result.values[kept[i]];
    result.values.resize(kept.size());
    for (Linearization::Entry &entry : result.jacobian)
      entry.row = std::ranges::find(kept, entry.row) - kept.begin();
    std::erase_if(result.jacobian,
                  [&](const Linearization::Entry &entry) { return entry.row == kept.size(); });
    return result;
  }

  bool
  ChosenEquations::advance(State &state, const std::span<const double> own_increment) const
  {
    State own = completed(state);
    const bool has_switched = whole->advance(own, own_increment);
    state.variables = own.variables;
    return has_switched;
  }

  void
  ChosenEquations::accept(State &state) const
  {
    State own = completed(state);
    whole->accept(own);
    state.variables = own.variables;
  }

  bool
  ChosenEquations::is_spurious(const State &state) const
  {
    return whole->is_spurious(completed(state));
  }

  double
  ChosenEquations::largest_load_step() const
  {
    return whole->largest_load_step();
  }

  std::string
  ChosenEquations::equation_name(const unsigned int equation) const
  {
    return whole->equation_name(kept[equation]);
  }

  LinkConstraint::Motion
  ChosenEquations::motion(const State &state) const
  {
    return whole->motion(completed(state));
  }
} // namespace Tenon::internal
