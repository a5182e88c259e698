#pragma once

#include "structure/state.h"

namespace Tenon::internal
{
  /// A direction in which a structure buckles or vibrates from a state. Calls are collective.
  class ModeShape
  {
  public:
    /// Scales the mode to a largest displacement of 1, with a sign that does not depend on the
    /// partition.
    ModeShape(const Structure &structure, State from, std::vector<double> direction);

    Mode at_joints() const;

    /// This rank's patches, placed as in the state, with the mode as their displacement.
    void build_patches(const std::function<void(unsigned int, const BodyPatch &)> &receive) const;

    /// The same for one body. Not collective.
    std::vector<BodyPatch> patches_of(const PlacedBody &placed) const;

    /// The mode as a body's unknowns.
    DofValues values_of(const PlacedBody &placed) const;

    /// The structure on which it was found, to which those bodies belong.
    const Structure &
    discretization() const
    {
      return *structure;
    }

    const State &
    origin() const
    {
      return state;
    }

    /// The state, moved by a tiny multiple of the mode.
    State disturbed() const;
    /// The multiple of the mode that moves no scaled unknown by more than 1e-6, so that all is
    /// linear.
    double tiny = 1;

    /// The relevant unknowns.
    std::vector<double> values;

  private:
    /// The largest over the points of this rank's patches, but no less than the @p largest so far.
    double largest_displacement(double largest) const;

    const Structure *structure;
    State state;
  };

} // namespace Tenon::internal
