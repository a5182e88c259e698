#pragma once

#include <span>
#include <string>

namespace Tenon::internal
{
  /// Escape text for an XML or HTML element or attribute.
  std::string markup_text(const std::string &text);

  /// Make a file name from the name of a part. Distinct names stay distinct. Unsafe bytes become
  /// %XX.
  std::string file_name_for(const std::string &name);

  /// Encode little-endian numbers as text. The encoder of deal.II would take as long as all the
  /// rest of a report.
  void append_base64(std::span<const std::byte> bytes, std::string &text);
} // namespace Tenon::internal
