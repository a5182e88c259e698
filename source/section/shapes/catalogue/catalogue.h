#pragma once

#include "base/parameters/length_unit.h"
#include "section/shapes/catalogue/profile_name.h"

namespace Tenon::internal
{
  /// A standard steel profile, as a built-in shape with the values of its keys.
  struct CatalogueProfile
  {
    ProfileName name;
    const char *shape;
    std::vector<std::pair<const char *, double>> dimensions;
    LengthUnit unit = LengthUnit::millimetre;
  };

  /// Return all profiles, series by series.
  const std::vector<CatalogueProfile> &catalogue();

  /// Return the profile that @p text names. Throws an InputError that lists the nearest names if
  /// there is none.
  const CatalogueProfile &find_profile(const std::string &text);
} // namespace Tenon::internal
