#pragma once

#include "input/saf/book.h"
#include "input/saf/outline.h"

/// The sections that the format takes from a library, as they are drawn there. Each function
/// returns nothing for a section that Tenon cannot draw.
namespace Tenon::internal::saf
{
  /// For a row of the type Parametric.
  std::optional<Outline> parametric_outline(const Row &row, Notes &notes);

  /// For a row of the type Manufactured.
  std::optional<Outline> manufactured_outline(const Row &row, bool is_imperial, Notes &notes);

  /// Return whether the row is an angle, a Z or the like, whose principal axes are not y and z.
  bool has_skew_axes(const Row &row);
} // namespace Tenon::internal::saf
