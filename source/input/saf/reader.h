#pragma once

#include <tenon/base/subsection.h>

#include <filesystem>

/// The Structural Analysis Format, in which frame programs exchange their models as workbooks.
namespace Tenon::internal::saf
{
  /// Return whether the name of a file is that of a spreadsheet.
  bool is_workbook(const std::filesystem::path &file);

  /// Return the model in a workbook as the contents of a parameter file. Throws an InputError that
  /// names the sheet and the row of whatever is wrong or cannot be taken over.
  Subsection read_workbook(const std::filesystem::path &file);
} // namespace Tenon::internal::saf
