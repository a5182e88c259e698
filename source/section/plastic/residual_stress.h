#pragma once

#include <tenon/section/section_mesh.h>

#include <functional>

namespace Tenon::internal
{
  using SectionFunction = std::function<double(const dealii::Point<2> &)>;

  /// The axial stress of a section at rest, made free of force and moments.
  class ResidualStress
  {
  public:
    /// The function takes points as drawn, where the axis passes through @p origin. Throws a
    /// ValueError if the materials cannot have that stress.
    ResidualStress(SectionFunction function,
                   const SectionMesh &mesh,
                   const dealii::Point<2> &origin);

    /// The stress at a point that is measured from the axis. It stays just below the yield stress.
    double at(const SectionMesh::Region &region, const dealii::Point<2> &zeta) const;

    /// See Section::residual_imbalance().
    double imbalance = 0;

  private:
    double correction(const SectionMesh::Region &region, const dealii::Point<2> &zeta) const;

    SectionFunction given;
    dealii::Point<2> origin;

    /// The coefficients of 1, zeta1 and zeta2 in the strain that restores the balance.
    Vector3 balancing_strain;
  };

  /// The plates of an I whose centre is the origin.
  struct IPlates
  {
    /// The patterns of the ECCS: linear across rolled plates, and with the yield stress along
    /// welds.
    SectionFunction rolled(double yield_stress) const;
    SectionFunction welded(double yield_stress) const;

    double width;
    double height;
    double web;
    double flange;
  };

  /// A shape that may be an I.
  class MayBeI
  {
  public:
    virtual ~MayBeI() = default;
    virtual std::optional<IPlates> plates() const = 0;
  };
} // namespace Tenon::internal
