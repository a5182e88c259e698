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
} // namespace Tenon::internal
