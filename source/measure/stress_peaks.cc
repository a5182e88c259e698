#include "base/threads.h"
#include "base/vector_at.h"
#include "body/bar/bar.h"
#include "body/beam/beam.h"
#include "body/beam/probe_tree.h"
#include "body/peak_finder.h"
#include "measure/section_motion.h"
#include "measure/stress_peaks.h"
#include "structure/heating.h"

namespace Tenon::internal
{
  namespace
  {
    /// A bar's strain gives only its mean force, but its pins know that at each end.
    StressPeak
    peak_in_bar(const Structure &structure,
                const State &state,
                const Bar &bar,
                const PlacedBody &placed)
    {
      const double *first =
        &state.values[structure.relevant_dofs.index_within_set(placed.first_dof)];
      const Vector3 direction = bar.direction({first, bar.n_dofs()});
      const PlacedConstraint *pins = &*std::ranges::lower_bound(
        structure.constraints, structure.first_links[placed.part], {}, &PlacedConstraint::number);
      const auto at_end = [&](const int end)
      {
        const double force =
          (1 - 2 * end) * direction * vector_at(state.multipliers, pins[end].first_local_row);
        return bar.stress_under(force, end * structure.geometries[placed.part].axis.length(),
                                heating_of(placed, state));
      };
      PeakFinder finder;
      finder.add(at_end(0));
      finder.add(at_end(1));
      return finder.peak();
    }
  } // namespace

  std::vector<Numbered<StressPeak>>
  own_stress_peaks(const Structure &structure, const State &state)
  {
    std::vector<Numbered<StressPeak>> peaks(structure.bodies.size());
    std::map<const SectionLaw *, std::vector<unsigned int>> by_law;
    for (unsigned int i = 0; i < peaks.size(); ++i)
    {
      const PlacedBody &placed = structure.bodies[i];
      peaks[i].index = placed.part;
      if (placed.part < structure.geometries.size() &&
          !structure.geometries[placed.part].section->has_outline())
        continue;
      if (const Beam *beam = as_linear_beam(placed))
        by_law[&beam->first_law()].push_back(i);
      else if (const auto *bar = dynamic_cast<const Bar *>(placed.body.get()))
        peaks[i].result = peak_in_bar(structure, state, *bar, placed);
      else
        peaks[i].result = placed.body->largest_stress(state.values_of(placed));
    }

    // Building a tree takes as long as searching this many beams without one.
    constexpr std::size_t fewest_for_tree = 20;
    for (const auto &group : by_law)
    {
      const std::vector<unsigned int> &bodies = group.second;
      const std::unique_ptr<const ProbeTree> tree =
        bodies.size() < fewest_for_tree ? nullptr :
                                          as_linear_beam(structure.bodies[bodies[0]])->probe_tree();
      const auto search = [&](const std::size_t k)
      {
        const PlacedBody &placed = structure.bodies[bodies[k]];
        const Beam &beam = *as_linear_beam(placed);
        const DofValues values = state.values_of(placed);
        const std::optional<StressPeak> peak = tree ? beam.peak_in(*tree, values) : std::nullopt;
        peaks[bodies[k]].result = peak ? *peak : beam.largest_stress(values);
      };
      for_each_index(bodies.size(), tree ? 64 : 1, search);
    }
    for (unsigned int i = 0; i < peaks.size(); ++i)
      peaks[i].result.von_mises *= state.magnification_of(structure.bodies[i]);
    return peaks;
  }
} // namespace Tenon::internal
