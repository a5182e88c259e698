#pragma once

#include <tenon/base/rotation.h>
#include <tenon/material/material.h>

#include <optional>

namespace Tenon
{
  /// How the axes of an anisotropic material lie in a section. By default its fibres run along the
  /// member.
  struct Fibres
  {
    bool
    is_given() const
    {
      return direction || ply_normal || winding_angle;
    }

    /// The material's axes as rows; if wound, those in a wall that runs along direction 1. Throws a
    /// ValueError if the description contradicts itself.
    Matrix3 axes() const;

    /// The material's axes 1 and 3, in the section's directions.
    std::optional<Vector3> direction = {};
    std::optional<Vector3> ply_normal = {};

    /// Instead: a right-handed helix around the outer outline, at this angle to the member's axis.
    std::optional<double> winding_angle = {};
  };

  /// What a region of a section is made of.
  struct Filling
  {
    std::shared_ptr<const Material> material;
    /// For the results.
    std::string material_name = {};
    Fibres fibres = {};
  };

  /// The fillings of a section's patches.
  struct Fillings
  {
    const Filling &
    of(const std::string &patch_name) const
    {
      const auto found = by_name.find(patch_name);
      return found == by_name.end() ? rest : found->second;
    }

    Filling rest;
    std::map<std::string, Filling> by_name = {};
  };
} // namespace Tenon
