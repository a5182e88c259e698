#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "structure/masses.h"
#include "structure/section_load.h"
#include "system/assembler.h"
#include "system/energy.h"
#include "system/inspection.h"
#include "system/joint_inertia.h"
#include "system/tangent_pattern.h"

#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace Tenon::internal
{
  using dealii::VectorOperation;

  Assembler::Assembler(const Structure &structure,
                       const bool condense,
                       std::shared_ptr<const LoadSet> set)
    : layout(structure, condense)
    , r(layout.owned_dofs, structure.communicator)
    , c(layout.owned_rows, structure.communicator)
    , structure(structure)
    , symmetric(!structure.is_path_dependent &&
                are_conservative(LoadSet::of(structure.model), structure.model))
    , forces(structure.owned_dofs, structure.communicator)
    , values(structure.owned_rows.n_elements())
    , ghosted(layout.owned_dofs, layout.relevant_dofs, structure.communicator)
  {
    apply(set ? std::move(set) : std::make_shared<LoadSet>(LoadSet::of(structure.model)));
    make_patterns();
    batch_with(BatchKernel::available().data());
  }

  void
  Assembler::batch_with(const BatchKernel *kernel)
  {
    collectively(structure.communicator, [&]
                 { condensation = std::make_unique<Condensation>(structure, layout, K, kernel); });
  }

  std::size_t
  Assembler::n_batched() const
  {
    return condensation->n_batched();
  }

  void
  Assembler::make_patterns()
  {
    dealii::DynamicSparsityPattern tangent(layout.relevant_dofs);
    dealii::TrilinosWrappers::SparsityPattern jacobian(layout.owned_rows, layout.owned_dofs,
                                                       structure.communicator);
    add_cell_couplings(layout, tangent);
    for (const unsigned int joint : structure.owned_joints)
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = 0; j < 6; ++j)
          tangent.add(6 * joint + i, 6 * joint + j);

    PatternSink sink(layout, tangent, jacobian);
    for (const Contributors &stretch : layout.remaining)
      for (const PlacedConstraint &placed : stretch.constraints)
        add_constraint(placed, placed.state_at_rest(), sink);

    sink.finish();
    jacobian.compress();
    K.reinit(layout.owned_dofs, layout.owned_dofs, tangent, structure.communicator, true);
    G.reinit(jacobian);
  }

  bool
  Assembler::is_symmetric() const
  {
    return symmetric;
  }

  bool
  Assembler::has_conservative_loads() const
  {
    return are_loads_conservative;
  }

  void
  Assembler::apply(std::shared_ptr<const LoadSet> set)
  {
    auto applied = std::make_unique<const Loads>(structure, std::move(set));
    const auto turns = [](const auto &member_loads)
    { return !std::ranges::all_of(member_loads, SectionLoad::is_dead); };
    const bool conservative = are_conservative(*applied->set, structure.model);
    if ((symmetric && !conservative) ||
        std::ranges::any_of(applied->set->on_members,
                            [&](const auto &on_member) {
                              return turns(on_member.second) &&
                                     !turns(structure.model.members[on_member.first].loads);
                            }))
      throw InputError(
        "Moments and follower loads make the tangent unsymmetric, so they can be "
        "applied only if the model itself has some; on a member, only if that member has.");
    loads = std::move(applied);
    of_dead_loads.reset();
    are_loads_conservative = conservative;
  }

  const std::shared_ptr<const LoadSet> &
  Assembler::load_set() const
  {
    return loads->set;
  }

  const double *
  Assembler::dead_loads_at(const Instant &instant) const
  {
    if (!loads->has_dead_loads())
      return nullptr;
    if (!of_dead_loads || of_dead_loads->load_factor != instant.load_factor ||
        of_dead_loads->time != instant.time ||
        of_dead_loads->constant_factor != instant.constant_factor)
    {
      of_dead_loads.reset();
      dead_loads.reinit(forces);
      DistributedSink sink(layout, {.forces = &dead_loads});
      collectively(structure.communicator, [&] { loads->add_dead(instant, sink); });
      dead_loads.compress(VectorOperation::add);
      of_dead_loads = instant;
    }
    return dead_loads.begin();
  }

  void
  Assembler::set_loads(const State &state, const Instant &instant, DistributedSink &sink) const
  {
    dealii::TrilinosWrappers::MPI::Vector &target = *sink.targets.forces;
    target = 0;
    if (const double *dead = dead_loads_at(instant); dead != nullptr)
      std::copy_n(dead, structure.scales.size(), target.begin());
    loads->add_live(state, instant, sink);
  }

  void
  Assembler::assemble(State &state, const Update update)
  {
    const bool with_tangent = update == Update::everything;
    state.loads = loads->set;
    if (with_tangent)
      K = 0;
    G = 0;
    const double *dead = dead_loads_at(state.load_instant());

    if (involves_masses(state))
      structure.masses();
    std::exception_ptr failure;
    try
    {
      DistributedSink sink(layout, {with_tangent ? &K : nullptr, &G, &forces, values});
      set_loads(state, state.load_instant(), sink);
      if (involves_masses(state))
        add_joint_inertia(state, sink);
      n_negative_pivots = condensation->assemble(state, dead, sink);
      for (const Contributors &stretch : layout.remaining)
        add_contributions(stretch, state, stretch.variables_in(state), sink);
    }
    catch (const std::exception &)
    {
      failure = std::current_exception();
    }

    // Entries bound for other ranks must not linger into the next assembly, even after a failure.
    if (with_tangent)
      K.compress(VectorOperation::add);
    G.compress(VectorOperation::add);
    restrict_to_system();
    n_negative_pivots = dealii::Utilities::MPI::sum(n_negative_pivots, structure.communicator);
    collectively(structure.communicator,
                 [&]
                 {
                   if (failure)
                     std::rethrow_exception(failure);
                 });
  }

  void
  Assembler::assemble_constraints(const State &state)
  {
    G = 0;
    collectively(structure.communicator,
                 [&]
                 {
                   DistributedSink sink(layout, {.G = &G, .values = values});
                   for (const Contributors &stretch : layout.remaining)
                     for (const PlacedConstraint &placed : stretch.constraints)
                       add_constraint(placed, state.of_constraint(placed), sink);
                 });
    G.compress(VectorOperation::add);
    restrict_to_system();
  }

  void
  Assembler::restrict_to_system()
  {
    forces.compress(VectorOperation::add);
    std::ranges::transform(layout.owned_places, r.begin(),
                           [all = forces.begin()](const unsigned int i) { return all[i]; });
    std::ranges::transform(layout.row_places, c.begin(),
                           [&](const unsigned int i) { return values[i]; });
  }

  void
  Assembler::condense_right_hand_side(const State &state)
  {
    const double *dead = dead_loads_at(state.load_instant());
    DistributedSink sink(layout, {.forces = &forces});
    collectively(structure.communicator,
                 [&] {
                   condensation->condense(state, dead, {forces.begin(), values.data()}, sink);
                 });
    restrict_to_system();
  }

  void
  Assembler::assemble_forces(const State &state, const std::span<const double> owned_forces)
  {
    AssertDimension(owned_forces.size(), structure.scales.size());
    std::ranges::copy(owned_forces, forces.begin());
    std::ranges::fill(values, 0);
    condense_right_hand_side(state);
  }

  void
  Assembler::assemble_forces_in_time(const State &state,
                                     const std::span<const double> owned_forces,
                                     const double interval)
  {
    std::ranges::copy(owned_forces, forces.begin());
    std::ranges::fill(values, 0);
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.layout.has_schedules)
      {
        Constraint::State own = state.of_constraint(placed);
        const std::vector<double> now = placed.linearize(own).values;
        own.time = own.time.value_or(0) + interval;
        std::ranges::transform(placed.linearize(own).values, now, &values[placed.first_local_row],
                               [&](const double later, const double earlier)
                               { return (later - earlier) / interval; });
      }
    condense_right_hand_side(state);
  }

  void
  Assembler::keep_factors(const bool keeps)
  {
    condensation->keep_factors(keeps);
  }

  Direction
  Assembler::complete(const State &state,
                      const dealii::TrilinosWrappers::MPI::Vector &dx,
                      const dealii::TrilinosWrappers::MPI::Vector &df)
  {
    ghosted = dx;
    Direction solution = structure.zero_direction();
    const double *next = ghosted.begin();
    for (const unsigned int place : layout.relevant_places)
      solution.values[place] = *next++;
    next = df.begin();
    for (const unsigned int place : layout.row_places)
      solution.multipliers[place] = *next++;
    condensation->recover(state, solution);
    return solution;
  }

  void
  Assembler::predict(State &state, const std::span<const double> increment) const
  {
    collectively(structure.communicator,
                 [&]
                 {
                   condensation->predict(state, increment);
                   for (const Contributors &stretch : layout.remaining)
                     state.predict_variables(increment, stretch.cells);
                 });
  }

  std::vector<unsigned int>
  Assembler::finish(State &state)
  {
    const double *dead = dead_loads_at(state.load_instant());
    std::vector<unsigned int> coarse;
    collectively(structure.communicator,
                 [&]
                 {
                   for (const Contributors &parts : condensation->finish(state, dead, coarse))
                     inspect(structure.model, state, parts, coarse);
                   for (const Contributors &stretch : layout.remaining)
                     inspect(structure.model, state, stretch, coarse);
                 });
    return concatenate(structure.communicator, coarse);
  }

  std::vector<double>
  Assembler::loads_at(const State &state) const
  {
    dealii::TrilinosWrappers::MPI::Vector owned;
    owned.reinit(forces);
    DistributedSink sink(layout, {.forces = &owned});
    set_loads(state, state.load_instant(), sink);
    return as_relevant(owned);
  }

  std::vector<double>
  Assembler::inertia_at(const State &state) const
  {
    const Masses &masses = structure.masses();
    std::vector<double> reversed = masses.centripetal(state);
    for (std::size_t i = 0; i < reversed.size(); ++i)
      reversed[i] = i < 6 * state.rotations.size() ?
                      0 :
                      -reversed[i] - (state.accelerations.empty() ? 0 : state.accelerations[i]);

    dealii::TrilinosWrappers::MPI::Vector owned;
    owned.reinit(forces);
    std::ranges::copy(structure.sum_on_owners(masses.times(reversed)), owned.begin());
    DistributedSink sink(layout, {.forces = &owned});
    add_joint_inertia(state, sink);
    return as_relevant(owned);
  }

  std::vector<double>
  Assembler::as_relevant(dealii::TrilinosWrappers::MPI::Vector &owned) const
  {
    owned.compress(VectorOperation::add);
    std::vector<double> relevant(structure.relevant_dofs.n_elements());
    const double *next = owned.begin();
    for (const unsigned int place : structure.owned_places)
      relevant[place] = *next++;
    return relevant;
  }

  EnergyTerms
  Assembler::energy_at(const State &state) const
  {
    EnergyTerms sum;
    collectively(structure.communicator,
                 [&]
                 {
                   sum = condensation->energy(state);
                   for (const Contributors &stretch : layout.remaining)
                     sum += energy_of(stretch, state);
                 });
    std::array<double, 5> terms = {sum.stored, sum.of_change, sum.of_lag, sum.dissipated, sum.work};
    MPI_Allreduce(MPI_IN_PLACE, terms.data(), terms.size(), MPI_DOUBLE, MPI_SUM,
                  structure.communicator);
    return {terms[0], terms[1], terms[2], terms[3], terms[4]};
  }

  std::vector<std::array<double, 6>>
  Assembler::rigid_motions(const State &state) const
  {
    const Vector3 center =
      structure.model.joints.empty() ? Vector3() : structure.model.joints[0].position;
    std::vector<std::array<double, 6>> motions(layout.owned_dofs.n_elements());
    const auto set =
      [&](const DofIndex dof, const unsigned int d, const double share, const Vector3 &lever)
    {
      if (!layout.owned_dofs.is_element(dof))
        return;
      const Vector3 turning =
        cross_product_3d(lever, dealii::Point<3>::unit_vector(d)) / structure.typical_length;
      std::array<double, 6> &motion = motions[layout.owned_dofs.index_within_set(dof)] = {
        0, 0, 0, turning[0], turning[1], turning[2]};
      motion[d] = share;
    };

    for (const unsigned int j : structure.owned_joints)
      for (unsigned int d = 0; d < 3; ++d)
      {
        set(6 * j + d, d, 1,
            structure.model.joints[j].position + state.of_joint(j).displacement - center);
        motions[layout.owned_dofs.index_within_set(6 * j + 3 + d)][3 + d] =
          1 / structure.typical_length;
      }
    for (const Contributors &stretch : layout.remaining)
      for (const PlacedCell &cell : stretch.cells)
        for (const auto &[places, share, position] :
             cell.placed_body->body->linear_fields(cell.index))
        {
          Vector3 lever =
            position + share * (structure.model.origin_of(cell.placed_body->part) - center);
          for (unsigned int d = 0; d < 3; ++d)
            lever[d] += state.values[cell.local_dofs[places[d]]];
          for (unsigned int d = 0; d < 3; ++d)
            set(layout.system_dof(cell.dofs[places[d]]), d, share, lever);
        }
    return motions;
  }

  void
  Assembler::assemble_load_derivatives(const State &state,
                                       const double load_rate,
                                       const double constant_rate)
  {
    // Schedules are arbitrary functions, so the derivative is a forward difference. Its step is
    // about 2e-7 of the load factor, and a power of two, so that adding it is exact.
    const double step = std::exp2(std::ilogb(std::abs(state.instant.load_factor) + 1e-2) - 22 -
                                  std::ilogb(std::max(load_rate, 1.)));

    // Temperature, pretension, spin and held gaps act inside cells, which may write to their
    // variables.
    const bool spins = structure.model.spin.norm() > 0;
    const auto is_strained = [&](const PlacedCell &cell)
    {
      const PlacedBody &placed = *cell.placed_body;
      return placed.is_heated || spins ||
             (constant_rate != 0 && placed.part < structure.geometries.size() &&
              (cell.n_history > 0 || structure.geometries[placed.part].pretension != 0));
    };
    std::optional<State> moved;
    const auto add_cells = [&](const Instant &instant, DistributedSink &sink)
    {
      for (const PlacedCell &cell : structure.cells)
        if (is_strained(cell))
        {
          State &own = moved ? *moved : moved.emplace(state);
          own.instant = instant;
          own.loads = loads->set;
          std::vector<double> variables(own.variables_of(cell).begin(),
                                        own.variables_of(cell).end());
          own.evaluate(cell, variables, false, sink.storage.scratch, sink.storage.response);
          if (spins)
            structure.masses().add_inertia(own, cell, sink.storage.response.system);
          sink.add_cell(cell, sink.storage.response.system);
        }
      if (spins)
      {
        State own = state.positions_only();
        own.instant = instant;
        add_joint_inertia(own, sink);
      }
    };

    const auto terms_at = [&](const double distance)
    {
      Instant instant = state.instant;
      instant.load_factor += distance * load_rate;
      instant.constant_factor += distance * constant_rate;
      std::ranges::fill(values, 0);
      DistributedSink sink(layout, {.forces = &forces, .values = values});
      set_loads(state, instant, sink);
      collectively(structure.communicator, [&] { add_cells(instant, sink); });
      for (const PlacedConstraint &placed : structure.constraints)
        if (placed.layout.has_schedules || placed.layout.has_gaps)
        {
          Constraint::State own = state.of_constraint(placed);
          own.load_factor = instant.load_factor;
          own.constant_factor = instant.constant_factor;
          add_constraint(placed, own, sink);
        }
      forces.compress(VectorOperation::add);
    };
    terms_at(step);
    const std::vector<double> later_forces(forces.begin(), forces.end());
    const std::vector<double> later_values = values;
    terms_at(0);
    const auto slope = [=](const double later, const double earlier)
    { return (later - earlier) / step; };
    std::ranges::transform(later_forces, forces, forces.begin(), slope);
    std::ranges::transform(later_values, values, values.begin(), slope);
    condense_right_hand_side(state);
  }
} // namespace Tenon::internal
