#include "section/law/section_law.h"
#include "structure/heating.h"

namespace Tenon::internal
{
  Heating
  scaled(Heating heating, const double factor)
  {
    for (Heating::Term &term : heating.terms)
    {
      term.rise *= factor;
      term.gradient *= factor;
    }
    return heating;
  }

  Heating
  heating_of(const PlacedBody &placed, const State &state, const Instant &when)
  {
    const Structure &structure = state.discretization();
    Heating heating;
    if (!placed.is_heated || !state.loads)
      return heating;
    if (const std::size_t n_members = structure.geometries.size(); placed.part >= n_members)
    {
      if (const auto found = state.loads->on_solids.find(placed.part - n_members);
          found != state.loads->on_solids.end())
        for (const SolidLoad &load : found->second)
          heating.terms.push_back({load.temperature(when), load.temperature_gradient(when)});
      return heating;
    }

    const double length = structure.geometries[placed.part].axis.length();
    for (const MemberLoad &load : state.loads->on_member(placed.part))
      if (load.has_temperature())
        heating.terms.push_back(
          {load.temperature(when),
           Vector3({load.temperature_gradient[0](when), load.temperature_gradient[1](when), 0}),
           load.temperature_profile, load.start * length, load.end * length, load.taper});
    return heating;
  }

  Heating
  heating_of(const PlacedBody &placed, const State &state)
  {
    return heating_of(placed, state, state.instant);
  }

  double
  largest_free_strain(const State &state)
  {
    const Structure &structure = state.discretization();
    if (!structure.is_heated && !structure.has_pretension)
      return 0;
    double largest = 0;
    for (const PlacedBody &placed : structure.bodies)
    {
      double rise = 0;
      if (placed.part < structure.geometries.size())
      {
        const MemberGeometry &geometry = structure.geometries[placed.part];
        const SectionLaws &laws = *laws_of(*geometry.section);
        largest = std::max(largest, std::abs(state.instant.constant_factor * geometry.pretension) /
                                      laws.mode_products(0, 0));
        for (const Heating::Term &term : heating_of(placed, state).terms)
          for (const dealii::Point<2> &zeta : laws.outermost_points)
            for (const double share : term.taper)
              rise = std::max(rise, std::abs(share * term.rise_at(zeta, geometry.section->origin)));
      }
      else
      {
        const DoFHandlerBody &solid = *structure.solids[placed.part - structure.geometries.size()];
        for (const Heating::Term &term : heating_of(placed, state).terms)
          rise = std::max(rise, std::abs(term.rise + term.gradient * solid.center()) +
                                  term.gradient.norm() * solid.size() / 2);
      }
      largest = std::max(largest, rise > 0 ? rise * placed.body->thermal_expansion() : 0);
    }
    return dealii::Utilities::MPI::max(largest, structure.communicator);
  }
} // namespace Tenon::internal
