#pragma once

#include <tenon/joint/link.h>

#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /// A built-in constraint without those of its equations that others already hold.
  class ChosenEquations : public LinkConstraint, public WrittenInChanges
  {
  public:
    /// The @p kept equations are in ascending order.
    ChosenEquations(std::unique_ptr<const LinkConstraint> whole, std::vector<unsigned int> kept);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    bool advance(State &state, std::span<const double> own_increment) const override;
    void accept(State &state) const override;
    bool is_spurious(const State &state) const override;
    double largest_load_step() const override;
    std::string equation_name(unsigned int equation) const override;
    Motion motion(const State &state) const override;

  private:
    /// The state with a multiplier of zero for each equation that is left out.
    State completed(State state) const;

    std::unique_ptr<const LinkConstraint> whole;
    std::vector<unsigned int> kept;
    unsigned int n_whole_equations;
  };
} // namespace Tenon::internal
