#include <tenon/simulation/state_view.h>

#include "base/collective.h"
#include "output/section_sketch.h"
#include "report/contents.h"

namespace Tenon::internal
{
  namespace
  {
    constexpr std::size_t most_pictured_members = 24;
    constexpr std::size_t corners_of_picture = 900;
    constexpr unsigned int n_pictured_intervals = 10;

    /// The members that have yielded most. Equal ones come in the order of the model.
    std::vector<unsigned int>
    pictured_members(const Model &model, const Plasticity &plasticity)
    {
      std::vector<unsigned int> members;
      for (unsigned int m = 0; m < model.members.size(); ++m)
        if (plasticity.parts[m].plastic_strain > 0)
          members.push_back(m);
      std::ranges::stable_sort(
        members, std::greater(),
        [&](const unsigned int m)
        { return std::round(1e4 * std::log(plasticity.parts[m].plastic_strain)); });
      members.resize(std::min(members.size(), most_pictured_members));
      return members;
    }

    /// The corners and the tiles by which the members of one section are pictured.
    struct SectionCanvas
    {
      explicit SectionCanvas(const SectionMesh &mesh)
        : sketch(mesh, corners_of_picture)
        , probe(sketch.corners)
      {
      }

      nlohmann::json
      describe(const SectionMesh &mesh, ReportData &data) const
      {
        std::vector<float> points;
        std::vector<std::uint32_t> tiles;
        std::vector<std::uint32_t> outline;
        for (const auto &[patch, parameters] : sketch.corners)
          append_vector(points, mesh.patches[patch].evaluate(parameters).position);
        for (const auto &tile : sketch.tiles)
          tiles.insert(tiles.end(), tile.begin(), tile.end());
        for (const auto &side : sketch.outline)
          outline.insert(outline.end(), side.begin(), side.end());
        return {{"points", data.list(points)},
                {"tiles", data.list(tiles)},
                {"outline", data.list(outline)}};
      }

      SectionSketch sketch;
      SectionProbe probe;
      std::size_t number = 0;
    };

    /// The plastic strain at the corners of each station in turn.
    std::vector<float>
    sample_plastic_strains(const Simulation &simulation,
                           const std::vector<PartView> &parts,
                           const unsigned int member,
                           const std::vector<double> &stations,
                           SectionProbe &probe)
    {
      std::vector<float> strains;
      const auto add = [&](const std::vector<MaterialPoint> &points)
      {
        for (const MaterialPoint &point : points)
          strains.push_back(static_cast<float>(point.plastic_strain));
      };
      if (simulation.model().members[member].body_type().is_distributed())
      {
        for (const double at : stations)
          add(simulation.sample_section(member, at, probe.places()));
        return strains;
      }
      collectively(simulation.communicator(),
                   [&]
                   {
                     if (const auto part = std::ranges::find(parts, member, &PartView::index);
                         part != parts.end())
                       add(part->sample(stations, probe));
                   });
      return gather(simulation.communicator(), strains);
    }
  } // namespace

  nlohmann::json
  describe_yielding(const Simulation &simulation, const Plasticity &plasticity, ReportData &data)
  {
    const Model &model = simulation.model();
    const StateView view(simulation);
    std::vector<float> strains;
    std::vector<float> works;
    std::vector<float> places;
    for (unsigned int part = 0; part < model.n_parts(); ++part)
    {
      const Yielding &own = plasticity.parts[part];
      strains.push_back(static_cast<float>(own.plastic_strain));
      works.push_back(static_cast<float>(own.dissipated));
      places.push_back(part < model.members.size() && own.s > 0 ?
                         static_cast<float>(own.s / view.geometry(part).axis.length()) :
                         0);
    }
    nlohmann::json described = {
      {"strains", data.list(strains)},       {"works", data.list(works)},
      {"places", data.list(places)},         {"work", plasticity.total.dissipated},
      {"first_part", plasticity.first_part}, {"canvases", nlohmann::json::array()},
      {"pictures", nlohmann::json::array()}};
    if (plasticity.first_yield)
      described["first_yield"] = *plasticity.first_yield;
    if (plasticity.collapse_factor)
      described["collapse_factor"] = *plasticity.collapse_factor;

    const std::vector<PartView> parts = view.parts();
    std::map<const SectionMesh *, SectionCanvas> canvases;
    for (const unsigned int member : pictured_members(model, plasticity))
    {
      const SectionMesh &mesh = *model.members[member].section->mesh;
      const auto [found, is_new] = canvases.try_emplace(&mesh, mesh);
      SectionCanvas &canvas = found->second;
      if (is_new)
      {
        canvas.number = described["canvases"].size();
        described["canvases"].push_back(canvas.describe(mesh, data));
      }

      // The place of the largest strain replaces the station that is nearest to it.
      std::vector<double> stations;
      for (unsigned int i = 0; i <= n_pictured_intervals; ++i)
        stations.push_back(1. * i / n_pictured_intervals);
      stations[std::lround(places[member] * n_pictured_intervals)] = places[member];
      described["pictures"].push_back(
        {{"member", member},
         {"canvas", canvas.number},
         {"stations", stations},
         {"strains",
          data.list(sample_plastic_strains(simulation, parts, member, stations, canvas.probe))}});
    }
    return described;
  }
} // namespace Tenon::internal
