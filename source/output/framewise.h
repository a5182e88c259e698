#pragma once

#include "output/resumable.h"

namespace Tenon::internal
{
  /// A postprocessor whose steps are too large to write them all in a dynamic analysis. There it
  /// writes evenly spaced ones, and the last.
  class Framewise : public Resumable
  {
  public:
    void write_step(const Simulation &simulation) final;
    void finish(const Simulation &simulation, const Ending &ending) final;

  protected:
    virtual void write_frame(const Simulation &simulation) = 0;

    /// How many steps in time are written at most, besides the last.
    virtual std::size_t most_frames(const Model &model) const;

  private:
    bool is_due(const Simulation &simulation) const;
  };

  /// The time of a step or, in statics, its load factor.
  double progress_of(const Results &results);

  /// The headings of the columns that say which step a row belongs to, and their cells.
  std::string step_headings(const Results &results);
  std::string step_cells(const Results &results);
} // namespace Tenon::internal
