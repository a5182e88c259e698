#include "joint/warping_tie.h"

namespace Tenon::internal
{
  WarpingTie::WarpingTie(const SectionWeights &section, MatrixXd combination)
    : combination(std::move(combination))
  {
    // The first three nodes of a beam's section are the axis point and the two ordinary directors.
    for (Index a = 0; a < this->combination.rows(); ++a)
      directors.push_back({{section.nodes.at(3 + a).dofs, 1.}});
  }

  Constraint::Layout
  WarpingTie::layout() const
  {
    return {static_cast<unsigned int>(3 * directors.size()),
            {},
            directors,
            std::vector<Quantity>(3 * combination.cols(), Quantity::angle)};
  }

  Constraint::Linearization
  WarpingTie::linearize(const State &state) const
  {
    AssertDimension(state.own_unknowns.size(), static_cast<std::size_t>(3 * combination.cols()));

    Linearization result;
    const unsigned int n = 3 * directors.size();
    for (unsigned int row = 0; row < n; ++row)
    {
      double &value = result.values.emplace_back(state.body_vectors[row / 3][row % 3]);
      result.jacobian.push_back({row, row, 1});
      for (unsigned int own = row % 3; own < state.own_unknowns.size(); own += 3)
      {
        value -= combination(row / 3, own / 3) * state.own_unknowns[own];
        result.jacobian.push_back({row, n + own, -combination(row / 3, own / 3)});
      }
    }
    return result;
  }

  std::string
  WarpingTie::equation_name(const unsigned int /*equation*/) const
  {
    return "warping";
  }
} // namespace Tenon::internal
