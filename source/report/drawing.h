#pragma once

#include "report/axes.h"
#include "report/surfaces.h"

namespace Tenon::internal
{
  /// The point from which the report measures positions, since it has single precision.
  Vector3 report_center(const Model &model);

  /**
   * Turns a state into the numbers that the 3D view shows. Bricks and solids are drawn as surfaces,
   * and so are the beams of a small model. Those of a larger one are axes with rigid sections, and
   * those of the largest are chords that follow their joints. Calls are collective, and only the
   * first rank gets the values.
   */
  class ReportDrawing
  {
  public:
    explicit ReportDrawing(const Simulation &simulation);

    /**
     * A frame lists the displacement and rotation of each joint, the displacement of each released
     * link, the state of the axes, and that of the surfaces. If the model can yield, the largest
     * plastic strain of each part follows.
     */
    std::vector<float> frame(const Simulation &simulation) const;
    std::size_t frame_size() const;

    /// Lists the present frame, then the mode at the joints, on the axes and on the surfaces.
    std::vector<float> mode(const Simulation &simulation, unsigned int index) const;
    std::size_t mode_size() const;

    /// See ReportAxes::outline_stresses().
    std::vector<float> outline_stresses(const Simulation &simulation) const;

    /// Describes what is drawn, at rest. This call is not collective.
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

    /// How many plastic strains a frame has.
    std::size_t n_plastic_strains;
  };
} // namespace Tenon::internal
