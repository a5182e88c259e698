#pragma once

#include <tenon/section/section.h>

namespace Tenon::internal
{
  /// The fields of a section's results that must be left out, since the numbers by which it was
  /// given do not tell them.
  inline std::vector<std::string>
  unknown_constants(const Section &section)
  {
    std::vector<std::string> fields;
    if (!section.has_outline())
      fields = {"elastic_moduli", "plastic_moduli", "material_areas", "nodes"};
    if (!section.has_outline() && section.properties().warping_constant == 0)
      fields.emplace_back("warping_constant");
    if (section.is_rigid_in_shear())
      fields.insert(fields.end(), {"shear_areas", "stiffness"});
    if (!section.has_constants())
      fields.insert(fields.end(),
                    {"area", "second_moments", "principal_moments", "torsion_constant",
                     "shear_areas", "axial_modulus", "shear_modulus"});
    return fields;
  }
} // namespace Tenon::internal
