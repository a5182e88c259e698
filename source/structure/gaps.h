#pragma once

#include <tenon/structure/open_gap.h>

#include "body/gap.h"
#include "structure/state.h"

namespace Tenon::internal
{
  /// The gaps of a whole structure, in an order that does not depend on the partition. Lists have
  /// an entry for each, and are the same on all ranks. Calls that return one are collective.
  class Gaps
  {
  public:
    /// A gap that this rank holds.
    struct Own
    {
      std::size_t number;

      /// For a bar, this is the link at its end.
      const PlacedConstraint *constraint;

      /// The cell of a bar, or else null and the gap's place in its constraint.
      const PlacedCell *cell;
      unsigned int place;
    };

    explicit Gaps(const Structure &structure);

    bool
    empty() const
    {
      return names.empty();
    }

    /// Openings are divided by the typical length unless they are angles, and forces multiplied.
    /// Both are also divided by the state's constant factor, which magnifies one of first order.
    std::vector<GapSetting> settings(const State &state) const;
    std::vector<GapReading> readings(const State &state) const;
    void set(State &state, const std::vector<GapSetting> &settings) const;

    /// The gaps that are not truly closed, for the results.
    std::vector<OpenGap> open_in(const State &state) const;

    bool
    is_stop(const std::size_t gap) const
    {
      return names[gap].kind == OpenGap::Kind::link || names[gap].kind == OpenGap::Kind::tie;
    }

    /// A gap in the user's words.
    std::string describe(std::size_t gap) const;

    std::vector<Own> own;

  private:
    double scale_of(std::size_t gap) const;

    const Structure &structure;
    std::vector<OpenGap> names;
  };
} // namespace Tenon::internal
