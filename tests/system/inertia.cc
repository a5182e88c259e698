#include "path/equilibrium_path.h"
#include "support/models.h"

namespace Tenon::Testing
{
  TEST(ParallelInertia, ShiftsTheTangentThroughTheFirstFrequency)
  {
    // The tangent K - omega^2 M gets a negative pivot at omega = 3.516 sqrt(EI / (rho A L^4)).
    const Model model = job_of(cantilever(), {"Material m/Density=3"}).model;
    const double omega = 3.516 * std::sqrt(youngs_modulus * 0.02 * 0.02 / 12 / 3);
    for (const bool condense : {true, false})
    {
      const internal::EquilibriumPath path(model, {.condense_members = condense}, MPI_COMM_WORLD);
      for (const double share : {0.995, 1.005})
      {
        internal::State state = path.state();
        state.instant.acceleration_factor = -std::pow(share * omega, 2);
        EXPECT_EQ(path.newton().factorize_at(state).negative_pivots, share > 1 ? 1 : 0);
      }
    }
  }

  TEST(ParallelInertia, LetsNewtonsMethodTakeAStepInTime)
  {
    // A stiff bar on a rail, pushed by m sin(t), is at t - sin(t) with the speed 1 - cos(t).
    Model model = job_of(cantilever(), {"Material m/Density=1e-3", "Member bar/Elements=1",
                                        "Joint A/Fixed=uy, uz, rx, ry, rz"})
                    .model;
    const double mass = 1e-3 * 0.02 * 0.03;
    model.joints[0].force.components[0] =
      Schedule([&](const double t) { return mass * std::sin(t); }, "push", 2);

    constexpr double h = 0.02;
    for (const bool condense : {true, false})
    {
      internal::EquilibriumPath path(model, {.condense_members = condense}, MPI_COMM_WORLD);
      internal::State state = path.state();
      state.velocities = state.accelerations = state.values;
      for (unsigned int step = 1; step <= 100; ++step)
      {
        // The trapezoidal rule, with the guess that nothing moves.
        state.instant = {1, step * h, 2 / h, 4 / (h * h)};
        for (std::size_t i = 0; i < state.values.size(); ++i)
        {
          state.accelerations[i] = -4 / h * state.velocities[i] - state.accelerations[i];
          state.velocities[i] *= -1;
        }
        path.accept(path.try_from(state));
        state = path.state();
      }
      if (path.structure().relevant_dofs.is_element(6))
      {
        EXPECT_THAT(state.of_joint(1).displacement[0], Within(1e-3, 2 - std::sin(2.)));
        EXPECT_THAT(state.velocities[path.structure().first_local_dof(1)],
                    Within(1e-3, 1 - std::cos(2.)));
      }
    }
  }
} // namespace Tenon::Testing
