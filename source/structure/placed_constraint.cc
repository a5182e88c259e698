#include "joint/gapped.h"
#include "structure/placed_constraint.h"

namespace Tenon::internal
{
  void
  PlacedConstraint::read_layout()
  {
    Constraint::Layout whole = constraint->layout();
    layout = {whole.n_equations,
              static_cast<unsigned int>(whole.joints.size()),
              static_cast<unsigned int>(whole.body_vectors.size()),
              whole.n_variables,
              !whole.schedules.empty(),
              whole.is_path_dependent,
              dynamic_cast<const Gapped *>(constraint.get()) != nullptr,
              whole.follows_time_steps,
              std::move(whole.own_unknowns)};

    std::vector<Term> &terms = coordinates.terms;
    std::vector<unsigned int> ends;
    ends.reserve(6 * whole.joints.size() + 3 * whole.body_vectors.size() +
                 layout.own_unknowns.size());
    terms.reserve(ends.capacity());
    const auto add_plain = [&](const DofIndex dof)
    {
      terms.push_back({{dof}, 1});
      ends.push_back(terms.size());
    };
    bool has_one_term_each = true;
    for (const unsigned int j : whole.joints)
      for (unsigned int i = 0; i < 6; ++i)
        add_plain(6 * j + i);
    for (const Constraint::BodyVector &vector : whole.body_vectors)
      for (unsigned int d = 0; d < 3; ++d)
      {
        for (const auto &[dofs, weight] : vector)
          if (dofs[d] != no_dof)
            terms.push_back({{dofs[d]}, weight});
        ends.push_back(terms.size());
        has_one_term_each = has_one_term_each && terms.size() == ends.size();
      }
    for (DofIndex k = 0; k < layout.own_unknowns.size(); ++k)
      add_plain(k);
    if (!has_one_term_each)
      coordinates.ends = std::move(ends);
  }

  void
  PlacedConstraint::shift_unknowns(const DofIndex first_of_body, const DofIndex first_own)
  {
    std::vector<Term> &terms = coordinates.terms;
    for (std::size_t k = 6UL * layout.n_joints; k < terms.size(); ++k)
      terms[k].unknown.global +=
        k + layout.own_unknowns.size() < terms.size() ? first_of_body : first_own;
  }

  Constraint::State
  PlacedConstraint::state_at_rest() const
  {
    return constraint->layout().state_at_rest();
  }

  Constraint::Linearization
  PlacedConstraint::linearize(const Constraint::State &state) const
  {
    if (state.step == nullptr || layout.follows_time_steps)
      return constraint->linearize(state);

    Constraint::State own = state.step->middle(state);
    own.step = nullptr;
    Constraint::Linearization result = constraint->linearize(own);
    for (Constraint::Linearization::Entry &entry : result.hessian)
      entry.value /= 2;
    own = state;
    own.step = nullptr;
    own.needs_hessian = false;
    result.values = constraint->linearize(own).values;

    // Nothing is known of what it stores, so all that its forces do counts as work.
    const Constraint::State &start = state.step->start;
    std::vector<double> change;
    const auto add = [&](const Vector3 &vector)
    { change.insert(change.end(), vector.begin_raw(), vector.end_raw()); };
    for (std::size_t j = 0; j < state.joints.size(); ++j)
    {
      add(state.joints[j].displacement - start.joints[j].displacement);
      add((state.joints[j].rotation * start.joints[j].rotation.inverse()).cayley_vector());
    }
    for (std::size_t v = 0; v < state.body_vectors.size(); ++v)
      add(state.body_vectors[v] - start.body_vectors[v]);
    std::ranges::transform(state.own_unknowns, start.own_unknowns, std::back_inserter(change),
                           std::minus());
    for (const auto &[row, column, value] : result.jacobian)
      result.energy.work -= state.multipliers[row] * value * change[column];
    for (const auto &[column, force] : result.forces)
      result.energy.work -= force * change[column];
    return result;
  }
} // namespace Tenon::internal
