#include "output/inertial_figures.h"

namespace Tenon::internal
{
  InertialFigures
  InertialFigures::of(const Results &results)
  {
    InertialFigures figures = {{}, results.dynamics, results.base_reactions};
    for (const Vibration &vibration : results.vibrations)
      figures.frequencies.push_back(vibration.frequency);
    return figures;
  }

  void
  InertialFigures::keep(const std::string &prefix, Archive &archive)
  {
    const auto has = [&](const char *name, const bool is_there)
    { return archive.is_reading() ? archive.has(prefix + name) : is_there; };
    const auto keep_vector = [&](const char *name, Vector3 &vector)
    { archive.keep(prefix + name, std::span(vector.begin_raw(), 3)); };

    if (has("frequencies", !frequencies.empty()))
      archive.keep(prefix + "frequencies", frequencies);
    if (has("time", dynamics.has_value()))
    {
      Dynamics &own = dynamics.emplace(dynamics.value_or(Dynamics()));
      archive.keep(prefix + "time", own.time);
      archive.keep(prefix + "kinetic", own.energy.kinetic);
      archive.keep(prefix + "strain", own.energy.strain);
      archive.keep(prefix + "work", own.energy.work);
      archive.keep(prefix + "dissipated", own.energy.dissipated);
      archive.keep(prefix + "numerical", own.energy.numerical);
      archive.keep(prefix + "initial", own.energy.initial);
      archive.keep(prefix + "energy error", own.energy.relative_error);
      keep_vector("momentum", own.momentum);
      keep_vector("angular momentum", own.angular_momentum);
    }
    if (has("base shear", base_reactions.has_value()))
    {
      BaseReactions &own = base_reactions.emplace(base_reactions.value_or(BaseReactions()));
      keep_vector("base shear", own.force);
      keep_vector("base moment", own.moment);
    }
  }
} // namespace Tenon::internal
