#pragma once

namespace Tenon::internal
{
  /// Marks a constraint whose equations are written in the changes since rest. They keep their
  /// digits however small the motion is, which nothing promises of a plugin's.
  struct WrittenInChanges
  {
  };
} // namespace Tenon::internal
