#pragma once

#include <tenon/joint/link.h>

#include "body/gap.h"
#include "joint/friction.h"
#include "joint/written_in_changes.h"

namespace Tenon::internal
{
  /**
   * A built-in constraint whose last equations act one way only.
   *
   * Such an equation c = 0 becomes c = sign (held_at + d) while its gap is open, with a new unknown
   * d. Nothing resists d, so the multiplier is zero. While the gap is held, d leaves the equation,
   * and a spring of its own keeps it at zero. So no pattern changes as gaps switch, and a closed
   * gap is exact. The unknowns d and the settings follow those of the inner constraint.
   */
  class Gapped : public LinkConstraint, public WrittenInChanges, public MayMissSlip
  {
  public:
    struct Gap
    {
      /// From 0 to 2 for a translation, from 3 to 5 for a rotation, and 6 for a travel.
      unsigned int component;

      /// The gap opens as sign c grows.
      int sign;
      bool starts_open = false;
    };

    /// Return the constraint as it is if there are no gaps.
    template <typename Kind>
    static std::unique_ptr<Kind>
    around(std::unique_ptr<Kind> inner, std::vector<Gap> gaps)
    {
      if (gaps.empty())
        return inner;
      return std::make_unique<Gapped>(std::move(inner), std::move(gaps));
    }

    Gapped(std::unique_ptr<const Constraint> inner, std::vector<Gap> gaps);

    Layout layout() const override;
    Linearization linearize(const State &state) const override;
    bool advance(State &state, std::span<const double> own_increment) const override;
    void accept(State &state) const override;
    bool is_spurious(const State &state) const override;
    double largest_load_step() const override;
    std::string equation_name(unsigned int equation) const override;
    double share_before_missed_slip(const State &start,
                                    const State &end,
                                    double negligible_force) const override;

    /// The inner constraint must be a link or a tie.
    Motion motion(const State &state) const override;

    /// The setting of one gap among the constraint's variables.
    GapSetting setting(std::span<const double> variables, unsigned int gap) const;
    void set(std::span<double> variables, unsigned int gap, const GapSetting &setting) const;

    GapReading read(const State &state, unsigned int gap) const;

    const Constraint &
    without_gaps() const
    {
      return *inner;
    }

    const std::vector<Gap> gaps;

  private:
    std::unique_ptr<const Constraint> inner;
    unsigned int first_equation;
    unsigned int first_column;
    unsigned int first_unknown;
    unsigned int first_variable;
  };
} // namespace Tenon::internal
