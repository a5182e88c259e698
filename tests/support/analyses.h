#pragma once

#include "support/models.h"

namespace Tenon::Testing
{
  /// An analysis that is written on the spot.
  class AdHoc : public Analysis
  {
  public:
    explicit AdHoc(std::function<void(Path &)> body)
      : body(std::move(body))
    {
    }

    void
    run(Path &path) const override
    {
      body(path);
    }

  private:
    std::function<void(Path &)> body;
  };

  /// Run one on all ranks, and return its results. It must give no warning.
  inline Results
  follow(const Model &model, const std::function<void(Path &)> &body)
  {
    Log log;
    Simulation simulation(model, {}, log, MPI_COMM_WORLD);
    simulation.run(AdHoc(body));
    EXPECT_THAT(log.warnings(), testing::IsEmpty());
    return simulation.results();
  }
} // namespace Tenon::Testing
