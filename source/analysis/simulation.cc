#include <tenon/analysis/simulation.h>

#include "analysis/equilibrium_path.h"
#include "analysis/mechanism.h"
#include "base/collective.h"

namespace Tenon
{
  Simulation::Simulation(const Model &model,
                         const SolverSettings &settings,
                         Log &log,
                         MPI_Comm communicator)
    : path(std::make_unique<internal::EquilibriumPath>(model, settings, log, communicator))
  {
  }

  Simulation::~Simulation() = default;

  void
  Simulation::check_supports() const
  {
    internal::refuse_mechanisms(path->structure);
  }

  void
  Simulation::run(const Analysis &analysis, const std::function<void()> &after_step)
  {
    path->follow(analysis, after_step);
  }

  const Model &
  Simulation::model() const
  {
    return path->structure.model;
  }

  const Results &
  Simulation::results() const
  {
    return path->results;
  }

  MPI_Comm
  Simulation::communicator() const
  {
    return path->structure.communicator;
  }

  void
  Simulation::build_patches(
    const std::function<void(unsigned int, const BodyPatch &)> &receive) const
  {
    const internal::Structure &structure = path->structure;
    internal::collectively(
      structure.communicator,
      [&]
      {
        for (const internal::PlacedBody &placed : structure.bodies)
        {
          const auto displacement = [&](const DofIndex dof) {
            return path->state()
              .values[structure.relevant_dofs.index_within_set(placed.first_dof + dof)];
          };
          for (const BodyPatch &patch : placed.body->build_patches(displacement))
            receive(placed.member, patch);
        }
      });
  }
} // namespace Tenon
