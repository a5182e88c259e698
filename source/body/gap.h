#pragma once

#include <span>

namespace Tenon::internal
{
  /**
   * Whether a one-way part carries force: a tie that may go slack, a support that may lift off, or
   * a stop. Each is a gap with an opening g and a force f, for which g >= 0, f >= 0 and g f = 0.
   *
   * Within one solve a gap is either open, with f = 0, or held at a given opening. The Switcher
   * chooses between solves.
   */
  struct GapSetting
  {
    /// A setting is stored as this many numbers, which are zero at rest.
    static constexpr unsigned int n_numbers = 2;

    static GapSetting
    read(const std::span<const double> numbers, const bool starts_open)
    {
      return {(numbers[0] != 0) != starts_open, numbers[1]};
    }

    void
    write(const std::span<double> numbers, const bool starts_open) const
    {
      numbers[0] = is_open != starts_open ? 1 : 0;
      numbers[1] = held_at;
    }

    bool operator==(const GapSetting &) const = default;

    bool is_open = false;

    /// It is zero for a gap that is truly closed. Otherwise the gap props up a mechanism, and must
    /// end without force. Instant::constant_factor multiplies it.
    double held_at = 0;
  };

  /// The opening and the force of a gap in some state. Either is negative if the setting is wrong.
  struct GapReading
  {
    double opening = 0;
    double force = 0;
  };
} // namespace Tenon::internal
