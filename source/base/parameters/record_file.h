#pragma once

#include <tenon/base/subsection.h>

#include <filesystem>
#include <string>
#include <vector>

namespace Tenon::internal
{
  /**
   * Read a time series, as a time and a value in turn. The file has two columns, or is an AT2
   * record of the PEER database. Throws an InputError that names the line.
   */
  std::vector<double> read_record(const std::filesystem::path &file);

  /// Return the files that an expression names in calls of record().
  std::vector<std::string> records_in(const std::string &text);

  /// Return the expression with their paths made absolute, as seen from where it stands.
  std::string with_absolute_records(std::string text, const Location &location);

  /// Return the expression with empty quotes in their place.
  std::string without_record_names(std::string text);
} // namespace Tenon::internal
