#pragma once

#include <tenon/base/rotation.h>

#include "input/saf/table.h"

#include <array>

namespace Tenon::internal::saf
{
  /// How one translation or rotation is held.
  struct Restraint
  {
    bool
    is_free() const
    {
      return !is_rigid && stiffness == 0;
    }

    bool operator==(const Restraint &other) const = default;

    bool is_rigid = false;
    double stiffness = 0;

    /// The sign of the only force that it can exert, or 0 if it acts both ways.
    int one_way = 0;
  };

  /// Three translations and then three rotations.
  using Restraints = std::array<Restraint, 6>;

  inline constexpr Restraints all_free = {};
  inline constexpr Restraints all_rigid = {{{true}, {true}, {true}, {true}, {true}, {true}}};

  /// Where a sheet has its restraints, and which kinds Tenon can take from it.
  struct RestraintColumns
  {
    bool may_act_one_way = false;
    Quantity spring = in::spring;
    Quantity turning_spring = in::turning_spring;
    std::array<const char *, 6> kinds = {"ux", "uy", "uz", "fix", "fiy", "fiz"};
    std::array<const char *, 6> stiffnesses = {"X", "Y", "Z", "Fix", "Fiy", "Fiz"};
  };

  Restraints read_restraints(const Row &row, const RestraintColumns &columns);

  /// Add restraints that act beside others at the same place.
  void add_restraints(Restraints &sum, const Restraints &more, const Row &row);

  /// Return the same restraints in other axes, where @p to_other turns components into theirs.
  /// Return nothing if they would couple components there.
  std::optional<Restraints> in_other_axes(const Restraints &restraints, const Matrix3 &to_other);

  /// Set the keys Fixed, Stiffness and One way of a joint or a foundation.
  void write_support(const Restraints &restraints, Subsection &part);

  /// Set the keys Release and Stiffness of a link or a tie. The first two rows of any @p axes
  /// become its Release axes.
  void write_releases(const Restraints &restraints,
                      Subsection &part,
                      const std::optional<Matrix3> &axes = {});
} // namespace Tenon::internal::saf
