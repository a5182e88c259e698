#pragma once

#include <tenon/simulation/state_view.h>

#include "output/section_sketch.h"

namespace Tenon::internal
{
  /**
   * Draws a model's beams as solids, by sweeping a sketch of each section along its axis, within a
   * budget of points that grows with their number. The sketches depend on neither the beams' meshes
   * nor the partition, so one object serves all steps.
   */
  class BeamSketches
  {
  public:
    /// The budget is smaller once the analysis is known to be one in time, which has many frames.
    /// The call is collective.
    explicit BeamSketches(const Simulation &simulation);

    /// Whether a part is sketched. Bricks, solids and the bodies of plugins draw themselves.
    bool has(unsigned int part) const;

    const SectionSketch &section_of(unsigned int member) const;

    /// The fractions of a member's length at which its section is drawn. There are more of them
    /// if the member has curled up by the angle @p turning.
    std::vector<double>
    stations(const StateView &view, unsigned int member, double turning = 0) const;

    /// Sample the corners of the section's sketch at each station in turn.
    std::vector<MaterialPoint> sample(const PartView &beam,
                                      const std::vector<double> &stations) const;

  private:
    /// How the beams of one section divide their points between the section and the axis.
    struct Sweep
    {
      Sweep(const SectionMesh &mesh, double most_points);

      SectionSketch section;
      SectionProbe corners;
      unsigned int n_intervals;
    };

    Sweep &sweep_of(unsigned int member) const;

    /// There is one for each member that is a beam. Members of one section share theirs.
    std::vector<std::shared_ptr<Sweep>> sweeps;
  };
} // namespace Tenon::internal
