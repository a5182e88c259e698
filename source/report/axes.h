#pragma once

#include "output/drawn_axes.h"

namespace Tenon::internal
{
  /**
   * Samples beams along their axes for the 3D view, at stations that do not depend on their meshes.
   * The page sweeps each section along them. Calls are collective, and
   * only the first rank gets values.
   */
  class ReportAxes
  {
  public:
    ReportAxes(const Simulation &simulation, const std::vector<bool> &is_drawn);

    /// Gives the displacement and the directions 1 and 2 of each station.
    std::vector<float> state(const Simulation &simulation) const;

    /// Gives the changes of the same three vectors in a mode.
    std::vector<float> mode(const Simulation &simulation, unsigned int index) const;

    /// Gives the von Mises stress at the outline_places() of each station, or nothing if that
    /// would make the file too large.
    std::vector<float> outline_stresses(const Simulation &simulation) const;

    AxisStations stations;
    std::size_t n_stations = 0;
  };

  /// The number of intervals into which each side of a patch is divided to show its shape.
  unsigned int profile_divisions(const SectionMesh &mesh, unsigned int patch);

  /// The ends of those intervals along each side of a section's outline.
  std::vector<SectionMesh::Place> outline_places(const SectionMesh &mesh);
} // namespace Tenon::internal
