#pragma once

#include <tenon/base/heating.h>

#include "section/law/section_strains.h"

namespace Tenon::internal
{
  class SectionLaw;

  /// The largest magnitude of the thermal expansion among a section's materials.
  double largest_thermal_expansion(const SectionMesh &mesh);

  /**
   * How a section deforms under one pattern of temperature while no resultant acts on it.
   *
   * A beam takes these free strains from its own before it asks the law. What stress is left in the
   * free section balances itself, and is added to the results. There is none in one isotropic
   * material under a linear pattern.
   */
  class ThermalResponse
  {
  public:
    /// @p law must be one of SectionLaws::at(). The @p pattern takes points that are measured from
    /// the axis, and @p is_linear tells whether it is a linear function.
    ThermalResponse(const SectionLaw &law, TemperatureProfile pattern, bool is_linear);

    /// The Green strain and the stress of the free section at a point of a cell.
    std::array<dealii::SymmetricTensor<2, 3>, 2> state_at(const SectionMesh::Cell &cell,
                                                          std::size_t point) const;

    bool
    has_stress() const
    {
      return parameters.size() > 0;
    }

    VectorXd free_strains;

  private:
    void solve_section();

    const SectionLaw &law;
    TemperatureProfile pattern;

    /// The enhanced parameters of the free section. They are left out if it has no stress.
    VectorXd parameters;
  };
} // namespace Tenon::internal
