#pragma once

#include <tenon/simulation/state_view.h>

#include "output/drawn_axes.h"

namespace Tenon::internal
{
  /**
   * A frame that goes with a member's chord, and spins about it as the two end sections do on
   * average. A member that moves rigidly keeps its coordinates in it. Where the ends meet, the
   * tangent at the start stands in for the chord.
   */
  class ChordFrame
  {
  public:
    /// Follow a motion of any size. The sections must outlive the frame.
    ChordFrame(const std::vector<SectionForces> &sections, const Axis &axis);

    /// Follow a motion of first order. Its sections keep their frames, so @p end_shifts tell how
    /// the two ends turn. A straight member needs none, since a spin leaves its axis in place.
    ChordFrame(const std::vector<SectionForces> &sections,
               const Axis &axis,
               std::span<const SectionShift> end_shifts);

    /// How much a section's offset from the chord has changed since rest.
    Vector3 deflection(const SectionForces &section) const;

    /// The length of the chord at rest. A closed ring spans its own length.
    double span() const;

  private:
    /// Stay at rest.
    ChordFrame(const SectionForces &start, const SectionForces &end, const Axis &axis);

    Vector3 arm_at_rest(const SectionForces &section) const;

    /// Whether a chord is too short to have a direction to speak of.
    bool is_short(const Vector3 &vector) const;

    const SectionForces &start;
    double length;
    Vector3 chord;
    Vector3 chord_change;

    /// The rows of the frame are its directions, of which the last is the chord's.
    Matrix3 frame;
    Matrix3 frame_change;
  };

  /// Gives each member the ChordFrame that suits the order of the state.
  class Chords
  {
  public:
    /// The call is collective.
    explicit Chords(const Simulation &simulation);

    ChordFrame of(const MemberForces &along, const Axis &axis) const;

  private:
    bool is_first_order;
    AxisShifts end_shifts;
  };
} // namespace Tenon::internal
