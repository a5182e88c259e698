#include "report/drawing.h"

#include <algorithm>

namespace Tenon::internal
{
  namespace
  {
    /// Whether each link can move against its joint, so that frames must hold its displacement.
    std::vector<bool>
    released_links(const Model &model)
    {
      std::vector<bool> released;
      for (const Member &member : model.members)
        for (const Link *link : member.links())
          released.push_back(link->link_type().has_releases());
      for (const Solid &solid : model.solids)
        for (const SolidLink &link : solid.links)
          released.push_back(link.link_type().has_releases());
      return released;
    }
  } // namespace

  Vector3
  report_center(const Model &model)
  {
    return model.joints.empty() ? Vector3() : model.joints[0].position;
  }

  ReportDrawing::Beams
  ReportDrawing::choose_for(const Model &model)
  {
    const auto n_beams = std::ranges::count_if(model.members, [](const Member &member)
                                               { return !member.body_type().is_distributed(); });
    return n_beams <= 200 ? Beams::surfaces : n_beams <= 1000 ? Beams::axes : Beams::chords;
  }

  std::vector<bool>
  ReportDrawing::surface_parts(const Model &model) const
  {
    std::vector<bool> chosen(model.n_parts(), true);
    for (std::size_t m = 0; m < model.members.size() && beams != Beams::surfaces; ++m)
      chosen[m] = model.members[m].body_type().is_distributed();
    return chosen;
  }

  std::vector<bool>
  ReportDrawing::axis_members(const Model &model) const
  {
    std::vector<bool> chosen(model.members.size());
    for (std::size_t m = 0; m < chosen.size(); ++m)
      chosen[m] = beams == Beams::axes && !is_surface[m];
    return chosen;
  }

  ReportDrawing::ReportDrawing(const Simulation &simulation)
    : beams(choose_for(simulation.model()))
    , is_surface(surface_parts(simulation.model()))
    , is_released(released_links(simulation.model()))
    , surfaces(simulation, is_surface, report_center(simulation.model()))
    , axes(simulation, axis_members(simulation.model()))
    , n_joints(simulation.model().joints.size())
    , n_plastic_strains(
        simulation.results().plasticity ? surfaces.n_vertices + simulation.model().n_parts() : 0)
  {
  }

  std::size_t
  ReportDrawing::frame_size() const
  {
    return 6 * n_joints + 3 * std::ranges::count(is_released, true) + 9 * axes.n_stations +
           4 * surfaces.n_vertices + n_plastic_strains;
  }

  std::size_t
  ReportDrawing::mode_size() const
  {
    return frame_size() + 6 * n_joints + 9 * axes.n_stations + 4 * surfaces.n_vertices;
  }

  std::vector<float>
  ReportDrawing::frame(const Simulation &simulation) const
  {
    const Results &results = simulation.results();
    std::vector<float> values;
    values.reserve(frame_size());
    for (const JointResult &joint : results.joints)
    {
      append_vector(values, joint.displacement);
      append_vector(values, joint.rotation);
    }
    for (std::size_t l = 0; l < is_released.size(); ++l)
      if (is_released[l])
        append_vector(values, results.links[l].displacement);

    // The peaks of a spectrum are no shape, and the members do not follow them.
    if (results.base_reactions)
      std::ranges::fill(values, 0.F);
    std::ranges::copy(axes.state(simulation), std::back_inserter(values));
    std::ranges::copy(surfaces.state(simulation), std::back_inserter(values));
    if (results.plasticity)
      for (const Yielding &part : results.plasticity->parts)
        values.push_back(static_cast<float>(part.plastic_strain));
    return values;
  }

  std::vector<float>
  ReportDrawing::mode(const Simulation &simulation, const unsigned int index) const
  {
    std::vector<float> values = frame(simulation);
    for (const auto &[displacement, rotation] : simulation.results().modes[index].joints)
    {
      append_vector(values, displacement);
      append_vector(values, rotation);
    }
    std::ranges::copy(axes.mode(simulation, index), std::back_inserter(values));
    std::ranges::copy(surfaces.mode(simulation, index), std::back_inserter(values));
    return values;
  }

  std::vector<float>
  ReportDrawing::outline_stresses(const Simulation &simulation) const
  {
    return axes.outline_stresses(simulation);
  }

  void
  ReportDrawing::describe(const Model &model, ReportData &data) const
  {
    // A chord needs points only if its member is curved, and never needs directions.
    const std::vector<double> on_curve = {0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1};
    const Vector3 center = report_center(model);
    std::vector<std::uint32_t> counts(model.members.size());
    std::vector<float> fractions;
    std::vector<float> points;
    std::vector<float> directions;
    for (unsigned int m = 0; m < model.members.size(); ++m)
    {
      const Member &member = model.members[m];
      if (is_surface[m] || (beams == Beams::chords && !member.through && !member.nurbs))
        continue;
      const Axis axis = model.geometry_of(member).axis;
      for (const double at : beams == Beams::axes ? axes.stations[m] : on_curve)
      {
        ++counts[m];
        fractions.push_back(static_cast<float>(at));
        append_vector(points, model.origin_of(m) - center + axis.position(at * axis.length()));
        for (unsigned int d = 0; d < 2 && beams == Beams::axes; ++d)
          append_vector(directions, axis.frame(at * axis.length())[d]);
      }
    }
    data.tree["beams"] = std::array{"surfaces", "axes", "chords"}[static_cast<std::size_t>(beams)];
    data.tree["axes"] = {{"counts", data.list(counts)},
                         {"fractions", data.list(fractions)},
                         {"points", data.list(points)},
                         {"directions", data.list(directions)}};
    data.tree["surfaces"] = surfaces.describe(data);
    data.tree["n_plastic_strains"] = n_plastic_strains;
  }
} // namespace Tenon::internal
