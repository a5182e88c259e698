#pragma once

#include <tenon/base/rotation.h>

#include "input/saf/table.h"

namespace Tenon::internal::saf
{
  /// How the drawing of a section lies in a member's local axes x, y, z. Tenon's direction 2 is
  /// always the top of the drawing, and its direction 3 is x.
  struct SectionAxes
  {
    /// Turns components along x, y, z into those along 1, 2, 3.
    Matrix3 from_local;

    /// Whether the drawing is seen from the member's start. Its horizontal axis then points
    /// against direction 1.
    bool is_mirrored;
  };

  /// The sheets of a workbook in the Structural Analysis Format, and the conventions that it names.
  class Book
  {
  public:
    /// Throws an InputError if there are objects that bear or load and cannot be taken over.
    explicit Book(const std::filesystem::path &file);

    /// Return the objects of a sheet, which may be missing.
    const std::vector<Row> &rows(const std::string &sheet) const;

    bool is_imperial = false;

    /// The unit vector against gravity.
    Vector3 vertical;

    SectionAxes section_axes;
    Notes notes;

  private:
    void read_conventions(const std::vector<SheetRow> &model, const std::string &file);

    std::map<std::string, std::vector<Row>> sheets;
  };
} // namespace Tenon::internal::saf
