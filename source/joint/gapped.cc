#include "joint/gapped.h"

namespace Tenon::internal
{
  Gapped::Gapped(std::unique_ptr<const Constraint> inner, std::vector<Gap> gaps)
    : gaps(std::move(gaps))
    , inner(std::move(inner))
  {
    const Layout own = this->inner->layout();
    first_equation = own.n_equations - this->gaps.size();
    first_unknown = own.own_unknowns.size();
    first_column = 6 * own.joints.size() + 3 * own.body_vectors.size() + first_unknown;
    first_variable = own.n_variables;
  }

  Constraint::Layout
  Gapped::layout() const
  {
    // The openings follow from the other motions. Like forces, they take no part in norms.
    Layout all = inner->layout();
    all.own_unknowns.insert(all.own_unknowns.end(), gaps.size(), Quantity::force);
    all.n_variables += GapSetting::n_numbers * gaps.size();
    return all;
  }

  GapSetting
  Gapped::setting(const std::span<const double> variables, const unsigned int gap) const
  {
    return GapSetting::read(variables.subspan(first_variable + GapSetting::n_numbers * gap),
                            gaps[gap].starts_open);
  }

  void
  Gapped::set(const std::span<double> variables,
              const unsigned int gap,
              const GapSetting &setting) const
  {
    setting.write(variables.subspan(first_variable + GapSetting::n_numbers * gap),
                  gaps[gap].starts_open);
  }

  Constraint::Linearization
  Gapped::linearize(const State &state) const
  {
    Linearization result = inner->linearize(state);
    for (unsigned int k = 0; k < gaps.size(); ++k)
    {
      const auto [is_open, held_at] = setting(state.variables, k);
      const double d = state.own_unknowns[first_unknown + k];
      const double share = is_open ? 1 : 0;
      result.values[first_equation + k] -=
        gaps[k].sign * (state.constant_factor * held_at + share * d);
      result.jacobian.push_back({first_equation + k, first_column + k, -gaps[k].sign * share});
      result.forces.emplace_back(first_column + k, (1 - share) * d);
      result.hessian.push_back({first_column + k, first_column + k, 1 - share});
    }
    return result;
  }

  GapReading
  Gapped::read(const State &state, const unsigned int gap) const
  {
    const unsigned int equation = first_equation + gap;
    return {gaps[gap].sign * inner->linearize(state).values[equation],
            -gaps[gap].sign * state.multipliers[equation]};
  }

  bool
  Gapped::advance(State &state, const std::span<const double> own_increment) const
  {
    return first_variable > 0 && inner->advance(state, own_increment);
  }

  void
  Gapped::accept(State &state) const
  {
    if (first_variable > 0)
      inner->accept(state);
  }

  bool
  Gapped::is_spurious(const State &state) const
  {
    return inner->is_spurious(state);
  }

  double
  Gapped::share_before_missed_slip(const State &start,
                                   const State &end,
                                   const double negligible_force) const
  {
    const auto *rubbing = dynamic_cast<const MayMissSlip *>(inner.get());
    return rubbing != nullptr ? rubbing->share_before_missed_slip(start, end, negligible_force) : 1;
  }

  double
  Gapped::largest_load_step() const
  {
    return inner->largest_load_step();
  }

  std::string
  Gapped::equation_name(const unsigned int equation) const
  {
    return inner->equation_name(equation);
  }

  LinkConstraint::Motion
  Gapped::motion(const State &state) const
  {
    return dynamic_cast<const LinkConstraint &>(*inner).motion(state);
  }
} // namespace Tenon::internal
