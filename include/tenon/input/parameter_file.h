#pragma once

#include <tenon/base/subsection.h>

#include <filesystem>

namespace Tenon
{
  /// Read a file in deal.II's .prm syntax, with the files that it includes.
  Subsection read_parameter_file(const std::filesystem::path &file);

  /// Read text in the syntax of a parameter file. @p source names it in messages, and included
  /// files are found relative to that name.
  Subsection parse_parameters(const std::string &text, const std::string &source);

  /// Apply an assignment such as "Member two/Elements=20". It replaces the key's value, and creates
  /// the key and its subsections if they are missing.
  void override_parameter(Subsection &parameters, const std::string &assignment);
} // namespace Tenon
