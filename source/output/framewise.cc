#include "output/framewise.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  std::size_t
  Framewise::most_frames(const Model &model) const
  {
    return std::clamp<std::size_t>(2000 / std::max<std::size_t>(model.n_parts(), 1), 5, 100);
  }

  bool
  Framewise::is_due(const Simulation &simulation) const
  {
    const Results &results = simulation.results();
    if (!results.dynamics)
      return true;
    const std::size_t n_frames = most_frames(simulation.model());
    const std::size_t n_steps = std::max(results.dynamics->n_steps, 1U);
    return results.steps % ((n_steps + n_frames - 1) / n_frames) == 0;
  }

  void
  Framewise::write_step(const Simulation &simulation)
  {
    if (is_due(simulation))
      write_frame(simulation);
  }

  void
  Framewise::finish(const Simulation &simulation, const Ending & /*ending*/)
  {
    // A run that was told to stop has no stresses yet, and its state may lie between two steps.
    if (!simulation.results().largest_stresses.empty() && !is_due(simulation))
      write_frame(simulation);
  }

  double
  progress_of(const Results &results)
  {
    return results.dynamics ? results.dynamics->time : results.load_factor;
  }

  std::string
  step_headings(const Results &results)
  {
    return results.dynamics ? "step,load_factor,time" : "step,load_factor";
  }

  std::string
  step_cells(const Results &results)
  {
    return fmt::format("{},{}", results.steps, results.load_factor) +
           (results.dynamics ? fmt::format(",{}", results.dynamics->time) : "");
  }
} // namespace Tenon::internal
