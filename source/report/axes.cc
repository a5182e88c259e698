#include <tenon/simulation/stations.h>

#include "base/collective.h"
#include "report/axes.h"
#include "report/data.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace Tenon::internal
{
  namespace
  {
    /// Gather the vectors of all ranks on the first, in the order of the members.
    std::vector<float>
    gather_by_member(MPI_Comm communicator, const std::vector<Numbered<Vector3>> &local)
    {
      std::vector<Numbered<Vector3>> all = gather(communicator, local);
      std::ranges::stable_sort(all, {}, &Numbered<Vector3>::index);
      std::vector<float> values;
      for (const Numbered<Vector3> &item : all)
        append_vector(values, item.result);
      return values;
    }
  } // namespace

  unsigned int
  profile_divisions(const SectionMesh &mesh, const unsigned int patch)
  {
    const NurbsPatch &surface = mesh.patches[patch];
    for (unsigned int side = 0; side < 4; ++side)
    {
      const dealii::Point<2> start = surface.evaluate_on_side(side, 0).position;
      const auto chord = surface.evaluate_on_side(side, 1).position - start;
      const auto halfway = surface.evaluate_on_side(side, 0.5).position - start;
      if (std::abs(cross_product_2d(chord) * halfway) >= 0.02 * chord.norm_square())
        return 4;
    }
    // The shear stress of a solid section peaks in the middle of a side.
    return mesh.patches.size() == 1 ? 4 : 1;
  }

  std::vector<SectionMesh::Place>
  outline_places(const SectionMesh &mesh)
  {
    // The places lie just inside, since a patch may be singular on its boundary.
    const auto inside = [](const double fraction) { return std::clamp(fraction, 1e-8, 1 - 1e-8); };
    std::vector<SectionMesh::Place> places;
    for (const auto &[patch, side] : mesh.outline)
      for (unsigned int i = 0, n = profile_divisions(mesh, patch); i <= n; ++i)
      {
        const double across = inside(side % 2);
        const double along = inside(1. * i / n);
        places.push_back({patch, side < 2 ? mesh.patches[patch].parameters_at(across, along) :
                                            mesh.patches[patch].parameters_at(along, across)});
      }
    return places;
  }

  ReportAxes::ReportAxes(const Simulation &simulation, const std::vector<bool> &is_drawn)
  {
    constexpr unsigned int n_intervals = 8;
    const StateView view(simulation);
    stations.resize(is_drawn.size());
    for (std::size_t member = 0; member < stations.size(); ++member)
      if (is_drawn[member])
      {
        stations[member] = drawing_stations(view.geometry(member), n_intervals);
        n_stations += stations[member].size();
      }
  }

  std::vector<float>
  ReportAxes::state(const Simulation &simulation) const
  {
    if (n_stations == 0)
      return {};
    const StateView view(simulation);
    std::vector<Numbered<Vector3>> local;
    for (const auto &[member, shifts] : axis_shifts(view, stations))
    {
      const Axis axis = view.geometry(member).axis;
      for (std::size_t i = 0; i < shifts.size(); ++i)
      {
        const Matrix3 frame = shifts[i].turned(axis.frame(stations[member][i] * axis.length()));
        for (const Vector3 &vector : {shifts[i].displacement, frame[0], frame[1]})
          local.push_back({member, vector});
      }
    }
    return gather_by_member(simulation.communicator(), local);
  }

  std::vector<float>
  ReportAxes::mode(const Simulation &simulation, const unsigned int index) const
  {
    if (n_stations == 0)
      return {};
    std::vector<Numbered<Vector3>> local;
    for (const auto &[member, shifts] : axis_shifts(StateView(simulation, index), stations))
      for (const auto &[displacement, changes] : shifts)
        for (const Vector3 &vector : {displacement, changes[0], changes[1]})
          local.push_back({member, vector});
    return gather_by_member(simulation.communicator(), local);
  }

  std::vector<float>
  ReportAxes::outline_stresses(const Simulation &simulation) const
  {
    constexpr std::size_t most_points = 300000;
    const StateView view(simulation);
    std::map<const SectionMesh *, SectionProbe> probes;
    const auto probe_of = [&](const unsigned int member) -> SectionProbe &
    {
      const SectionMesh *mesh = view.model().members[member].section->mesh.get();
      if (!probes.contains(mesh))
        probes.emplace(mesh, outline_places(*mesh));
      return probes.at(mesh);
    };
    std::size_t n_points = 0;
    for (unsigned int member = 0; member < stations.size(); ++member)
      if (!stations[member].empty())
        n_points += stations[member].size() * probe_of(member).places().size();
    if (n_points > most_points)
      return {};

    std::vector<Numbered<float>> local;
    const auto sample = [&]
    {
      for (const PartView &part : view.parts())
        if (const unsigned int m = part.index(); m < stations.size() && !stations[m].empty())
          for (const MaterialPoint &point : part.sample(stations[m], probe_of(m)))
            local.push_back({m, static_cast<float>(point.von_mises())});
    };
    collectively(view.communicator(), sample);

    std::vector<Numbered<float>> all = gather(view.communicator(), local);
    std::ranges::stable_sort(all, {}, &Numbered<float>::index);
    std::vector<float> stresses(all.size());
    std::ranges::transform(all, stresses.begin(), &Numbered<float>::result);
    return stresses;
  }
} // namespace Tenon::internal
