#pragma once

#include "base/archive.h"

#include <filesystem>

/// A line with the format's version, the entries of an Archive, and a CRC-32 of both.
namespace Tenon::internal
{
  /// The file holds the old or the new checkpoint at every moment, even if the power fails.
  void write_checkpoint(const std::filesystem::path &file, const Archive &archive);

  /// Throws an InputError with the cause if the file is damaged or of a later format.
  Archive read_checkpoint(const std::filesystem::path &file);

} // namespace Tenon::internal
