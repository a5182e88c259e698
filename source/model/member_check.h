#pragma once

#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// Throw an InputError if a member's type cannot do what its other keys and its loads ask for.
  void check_abilities(const Member &member);

  /// The same for one load, which need not be the member's own.
  void check_load(const Member &member, const MemberLoad &load);
} // namespace Tenon::internal
