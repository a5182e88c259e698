#pragma once

#include <tenon/base/subsection.h>

#include <filesystem>

namespace Tenon
{
  /// Read a file in deal.II's .prm syntax, with the files that it includes.
  Subsection read_parameter_file(const std::filesystem::path &file);

  /// The same for text. @p source names it in messages, and includes are relative to it.
  Subsection parse_parameters(const std::string &text, const std::string &source);

  /// Apply "Member two/Elements=20", replacing the key's value and creating what is missing.
  void override_parameter(Subsection &parameters, const std::string &assignment);
} // namespace Tenon
