#pragma once

#include "base/archive.h"

#include <filesystem>

/// A checkpoint file consists of a line with the version of its format, the entries of an Archive,
/// and a CRC-32 of both.
namespace Tenon::internal
{
  /// Replace the file, so that it holds either the old or the new checkpoint at every moment, even
  /// if the power fails.
  void write_checkpoint(const std::filesystem::path &file, const Archive &archive);

  /// Read a checkpoint. Throws an InputError with the cause if the file is damaged or has a later
  /// format.
  Archive read_checkpoint(const std::filesystem::path &file);

  /// Throw the InputError which says that a run cannot resume from this file.
  [[noreturn]] void refuse_checkpoint(const std::filesystem::path &file, std::string cause);
} // namespace Tenon::internal
