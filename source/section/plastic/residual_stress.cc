#include <tenon/base/exceptions.h>

#include "section/plastic/residual_stress.h"
#include "section/plastic/section_lattice.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    double
    yield_stress_of(const SectionMesh::Region &region)
    {
      return region.inelastic ? region.inelastic->yield_stress().value_or(0) :
                                std::numeric_limits<double>::infinity();
    }

    /// Give the flanges and the web a pattern, as a function of the distance from where they meet
    /// over the whole width of the plate.
    SectionFunction
    over_plates(const IPlates &plates, const std::function<double(double)> &pattern)
    {
      return [plates, pattern](const dealii::Point<2> &zeta)
      {
        const double depth = plates.height - 2 * plates.flange;
        const double below_flange = depth / 2 - std::abs(zeta[1]);
        if (below_flange < 0)
          return pattern(std::abs(zeta[0]) / plates.width);
        return std::abs(zeta[0]) <= plates.web / 2 ? pattern(below_flange / depth) : 0;
      };
    }
  } // namespace

  ResidualStress::ResidualStress(SectionFunction function,
                                 const SectionMesh &mesh,
                                 const dealii::Point<2> &origin)
    : given(std::move(function))
    , origin(origin)
  {
    if (!mesh.can_yield() || std::ranges::any_of(mesh.regions, [](const auto &region)
                                                 { return yield_stress_of(*region) == 0; }))
      throw ValueError(
        "Residual stress",
        "it matters only where a material yields. Give the section one with \"Model = plastic\".");

    const SectionLattice lattice(mesh);
    Vector3 resultants;
    double largest = 0;
    for (Index i = 0; i < lattice.size(); ++i)
    {
      const dealii::Point<2> &zeta = lattice.positions[i];
      const double stress = given(origin + zeta);
      if (const double limit = yield_stress_of(*lattice.regions[i]);
          std::abs(stress) > 1.001 * limit)
        throw ValueError(
          "Residual stress",
          fmt::format("it is {:.4g} at ({:.4g}, {:.4g}), beyond the yield stress {:.4g}.", stress,
                      origin[0] + zeta[0], origin[1] + zeta[1], limit));
      resultants += lattice.areas[i] * stress * Vector3({1., zeta[0], zeta[1]});
      largest = std::max(largest, std::abs(stress));
    }
    balancing_strain =
      to_tensor(-inverse_of_definite(to_eigen(mesh.weighted_moments())) * to_eigen(resultants));
    for (Index i = 0; i < lattice.size() && largest > 0; ++i)
      imbalance = std::max(
        imbalance, std::abs(correction(*lattice.regions[i], lattice.positions[i])) / largest);
  }

  double
  ResidualStress::correction(const SectionMesh::Region &region, const dealii::Point<2> &zeta) const
  {
    return region.axial_modulus * (balancing_strain * Vector3({1., zeta[0], zeta[1]}));
  }

  double
  ResidualStress::at(const SectionMesh::Region &region, const dealii::Point<2> &zeta) const
  {
    const double limit = 0.999 * yield_stress_of(region);
    return std::clamp(given(origin + zeta) + correction(region, zeta), -limit, limit);
  }

  SectionFunction
  IPlates::rolled(const double yield_stress) const
  {
    const double peak = (height > 1.2 * (1 + 1e-9) * width ? 0.3 : 0.5) * yield_stress;
    return over_plates(*this, [peak](const double x) { return peak * (1 - 4 * x); });
  }

  SectionFunction
  IPlates::welded(const double yield_stress) const
  {
    return over_plates(
      *this, [yield_stress](const double x)
      { return yield_stress * std::lerp(1, -0.25, std::clamp((x - 0.075) / 0.05, 0., 1.)); });
  }
} // namespace Tenon::internal
