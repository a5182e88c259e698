#include <tenon/simulation/order.h>

#include "output/chord_frame.h"

#include <cmath>

namespace Tenon::internal
{
  namespace
  {
    /// An orthonormal frame whose last row points along @p direction.
    Matrix3
    frame_along(const Vector3 &direction)
    {
      Matrix3 frame;
      frame[2] = direction / direction.norm();
      const unsigned int across = std::abs(frame[2][0]) > 0.6 ? 1 : 0;
      frame[0] = cross_product_3d(frame[2], dealii::Point<3>::unit_vector(across));
      frame[0] /= frame[0].norm();
      frame[1] = cross_product_3d(frame[2], frame[0]);
      return frame;
    }

    /// The rotation vector of a section's shift of first order.
    Vector3
    small_turn_of(const SectionShift &shift, const Matrix3 &frame)
    {
      const auto &[first, second] = shift.direction_changes;
      return (second * frame[2]) * frame[0] - (first * frame[2]) * frame[1] +
             (first * frame[1] - second * frame[0]) / 2 * frame[2];
    }
  } // namespace

  ChordFrame::ChordFrame(const SectionForces &start, const SectionForces &end, const Axis &axis)
    : start(start)
    , length(axis.length())
    , chord(arm_at_rest(end))
    , chord_change(end.displacement - start.displacement)
    , frame(frame_along(is_short(chord) ? axis.frame(0)[2] : chord))
  {
  }

  ChordFrame::ChordFrame(const std::vector<SectionForces> &sections, const Axis &axis)
    : ChordFrame(sections.front(), sections.back(), axis)
  {
    const Vector3 moved_chord = chord + chord_change;
    Matrix3 moved =
      frame_along(is_short(chord) || is_short(moved_chord) ? start.frame[2] : moved_chord);
    const Matrix3 end_turns = transpose(start.frame) * axis.frame(0) +
                              transpose(sections.back().frame) * axis.frame(length);
    const Matrix3 turn = moved * end_turns * transpose(frame);
    const double spin = std::atan2(turn[1][0] - turn[0][1], turn[0][0] + turn[1][1]);
    moved[0] = std::cos(spin) * moved[0] + std::sin(spin) * moved[1];
    moved[1] = cross_product_3d(moved[2], moved[0]);
    frame_change = moved - frame;
    frame = moved;
  }

  ChordFrame::ChordFrame(const std::vector<SectionForces> &sections,
                         const Axis &axis,
                         const std::span<const SectionShift> end_shifts)
    : ChordFrame(sections.front(), sections.back(), axis)
  {
    Vector3 turn;
    if (!end_shifts.empty())
      turn = (small_turn_of(end_shifts.front(), start.frame) +
              small_turn_of(end_shifts.back(), sections.back().frame)) /
             2;
    if (!is_short(chord))
      turn = (turn * frame[2]) * frame[2] + cross_product_3d(frame[2], chord_change) / chord.norm();
    for (unsigned int d = 0; d < 3; ++d)
      frame_change[d] = cross_product_3d(turn, frame[d]);
  }

  Vector3
  ChordFrame::deflection(const SectionForces &section) const
  {
    Vector3 change =
      frame * (section.displacement - start.displacement) + frame_change * arm_at_rest(section);
    change[2] = 0;
    return change;
  }

  double
  ChordFrame::span() const
  {
    return is_short(chord) ? length : chord.norm();
  }

  Vector3
  ChordFrame::arm_at_rest(const SectionForces &section) const
  {
    return (section.position - start.position) - (section.displacement - start.displacement);
  }

  bool
  ChordFrame::is_short(const Vector3 &vector) const
  {
    return vector.norm() < 1e-3 * length;
  }

  Chords::Chords(const Simulation &simulation)
    : is_first_order(is_of_first_order(simulation))
  {
    const std::vector<Member> &members = simulation.model().members;
    const auto is_curved = [](const Member &member) { return member.through || member.nurbs; };
    if (!is_first_order || std::ranges::none_of(members, is_curved))
      return;
    AxisStations ends(members.size());
    for (std::size_t m = 0; m < members.size(); ++m)
      if (is_curved(members[m]))
        ends[m] = {0, 1};
    end_shifts = axis_shifts(StateView(simulation), ends);
  }

  ChordFrame
  Chords::of(const MemberForces &along, const Axis &axis) const
  {
    if (!is_first_order)
      return {along.sections, axis};
    const auto found = end_shifts.find(along.member);
    return {along.sections, axis,
            found != end_shifts.end() ? found->second : std::span<const SectionShift>()};
  }
} // namespace Tenon::internal
