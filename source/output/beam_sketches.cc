#include <tenon/simulation/stations.h>

#include "base/collective.h"
#include "output/beam_sketches.h"

namespace Tenon::internal
{
  namespace
  {
    /// Writing this many points takes less time than a step of beams that have one element each.
    constexpr double points_per_model = 3000;
    constexpr double points_per_beam = 80;

    constexpr double points_per_moving_model = 500;
    constexpr double points_per_moving_beam = 50;

    /// The number of intervals is even, so that the middle is drawn.
    unsigned int
    intervals_within(const double n_stations)
    {
      return 2 * static_cast<unsigned int>(std::clamp((n_stations - 1) / 2, 2., 16.));
    }
  } // namespace

  BeamSketches::Sweep::Sweep(const SectionMesh &mesh, const double most_points)
    : section(mesh,
              static_cast<std::size_t>(most_points /
                                       (1 + intervals_within(2 + 0.6 * std::sqrt(most_points)))))
    , corners(section.corners)
    , n_intervals(intervals_within(most_points / static_cast<double>(section.corners.size())))
  {
  }

  BeamSketches::BeamSketches(const Simulation &simulation)
    : sweeps(simulation.model().members.size())
  {
    const StateView view(simulation);
    std::vector<unsigned int> beams;
    for (const PartView &part : view.parts())
      if (part.index() < sweeps.size() && part.is_beam())
        beams.push_back(part.index());
    beams = concatenate(view.communicator(), beams);

    const auto n_beams = static_cast<double>(std::max<std::size_t>(beams.size(), 1));
    const double most_points = simulation.results().dynamics ?
                                 points_per_moving_beam + points_per_moving_model / n_beams :
                                 points_per_beam + points_per_model / n_beams;
    std::map<const SectionMesh *, std::shared_ptr<Sweep>> by_section;
    for (const unsigned int member : beams)
    {
      const SectionMesh &mesh = *view.geometry(member).section->mesh;
      std::shared_ptr<Sweep> &sweep = by_section[&mesh];
      if (!sweep)
        sweep = std::make_shared<Sweep>(mesh, most_points);
      sweeps[member] = sweep;
    }
  }

  bool
  BeamSketches::has(const unsigned int part) const
  {
    return part < sweeps.size() && sweeps[part] != nullptr;
  }

  BeamSketches::Sweep &
  BeamSketches::sweep_of(const unsigned int member) const
  {
    Assert(has(member), dealii::ExcMessage("Only beams are sketched."));
    return *sweeps[member];
  }

  const SectionSketch &
  BeamSketches::section_of(const unsigned int member) const
  {
    return sweep_of(member).section;
  }

  std::vector<double>
  BeamSketches::stations(const StateView &view,
                         const unsigned int member,
                         const double turning) const
  {
    return drawing_stations(view.geometry(member), sweep_of(member).n_intervals, turning);
  }

  std::vector<MaterialPoint>
  BeamSketches::sample(const PartView &beam, const std::vector<double> &stations) const
  {
    return beam.sample(stations, sweep_of(beam.index()).corners);
  }
} // namespace Tenon::internal
