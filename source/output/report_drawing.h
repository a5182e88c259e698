#pragma once

#include "output/report_axes.h"
#include "output/report_surfaces.h"

namespace Tenon::internal
{

  /// The point from which the report measures positions, since it has single precision.
  Vector3 report_center(const Model &model);

  /**
   * What the 3D view needs of a state. Bricks and solids are surfaces. So are beams, unless that
   * takes too long; then they are axes with rigid sections or, if even that does, they follow from
   * their joints. Calls are collective, and the first rank gets the values.
   */
  class ReportDrawing
  {
  public:
    explicit ReportDrawing(const Simulation &simulation);

    /**
     * One after the other: for each joint its displacement and rotation, for each released link its
     * displacement, the state of the axes, and that of the surfaces.
     */
    std::vector<float> frame(const Simulation &simulation) const;
    std::size_t frame_size() const;

    /// The present frame, then the mode at the joints, on the axes and on the surfaces.
    std::vector<float> mode(const Simulation &simulation, unsigned int index) const;
    std::size_t mode_size() const;

    /// See ReportAxes::outline_stresses().
    std::vector<float> outline_stresses(const Simulation &simulation) const;

    /// Not collective.
    void describe(const Model &model, ReportData &data) const;

  private:
    enum class Beams
    {
      surfaces,
      axes,
      chords
    };

    static Beams choose_for(const Model &model);
    std::vector<bool> surface_parts(const Model &model) const;
    std::vector<bool> axis_members(const Model &model) const;

    Beams beams;
    std::vector<bool> is_surface;
    std::vector<bool> is_released;
    ReportSurfaces surfaces;
    ReportAxes axes;
    std::size_t n_joints;
  };
} // namespace Tenon::internal
