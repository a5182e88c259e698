// The parts of Bar that serve materials with history.

#include "body/bar/bar.h"
#include "material/response.h"

namespace Tenon::internal
{
  bool
  Bar::can_yield() const
  {
    return fibre != nullptr;
  }

  double
  Bar::accepted_flow(const std::span<const double> history) const
  {
    return fibre && !history.empty() ? history[place_of_flow()] : 0;
  }

  Bar::Flow
  Bar::flow_at(const double strain, const CellInput &input, const std::span<double> after) const
  {
    // A one-way bar that is held against its sense is about to go slack, and stays elastic
    // meanwhile.
    const double accepted = accepted_flow(input.history);
    if (!fibre || input.history.empty())
      return {0, 0};
    const GapSetting gap = gap_in(input);
    const double own = strain - free_strain(input.heating, input.instant.constant_factor);
    if (gap.is_open || gap.held_at > 0 || sign * (own - accepted) < 0)
      return {accepted, 0};

    const std::size_t first = place_of_flow() + 1;
    FibreMaterial::Relaxation relaxation;
    Flow flow{0, 0};
    if (fibre->relax({own, 0, 0}, &input.history[first], after.empty() ? nullptr : &after[first],
                     relaxation))
    {
      const double compliance = (1 - lasting_stiffness) / fibre->moduli(0, 0);
      flow = {compliance * relaxation.stress[0],
              relaxation.flows ? compliance * relaxation.tangent(0, 0) : 0};
    }
    if (!after.empty())
      after[place_of_flow()] = flow.strain;
    return flow;
  }

  double
  Bar::utilization(const DofValues &displacement, const double factor, const double least) const
  {
    const SectionMesh::Region &region = *section->mesh->regions[0];
    const std::optional<double> limit = fibre ? region.inelastic->yield_stress() : std::nullopt;
    DofValues elastic = displacement;
    elastic.history = {};
    return limit ?
             std::max(least, std::abs(factor * stress_in(region, force_in(elastic), 0)) / *limit) :
             least;
  }

  Yielding
  Bar::yielding(const unsigned int /*cell*/, const std::span<const double> history) const
  {
    if (!fibre)
      return {};
    Yielding own = fibre->yielding(&history[place_of_flow() + 1]);
    own.dissipated *= axial_rigidity / fibre->moduli(0, 0) * chord.norm();
    own.spread_strain = own.plastic_strain;
    own.s = axis.length() / 2;
    return own;
  }
} // namespace Tenon::internal
