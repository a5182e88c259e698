#include "base/threads.h"
#include "base/vector_at.h"
#include "body/beam/beam.h"
#include "measure/balance.h"
#include "measure/measurements.h"
#include "structure/heating.h"
#include "structure/time_step.h"

#include <deal.II/base/mpi.h>

#include <Epetra_Vector.h>

#include <algorithm>
#include <array>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// The sum of forces and moments, with the sizes against which it is judged.
    struct Resultant
    {
      /// A force at a lever from the first joint's place at rest, and a moment.
      void
      add(const Vector3 &lever, const Vector3 &own_force, const Vector3 &own_moment)
      {
        force += own_force;
        moment += own_moment + cross_product_3d(lever, own_force);
        forces += own_force.norm();
        moments += own_moment.norm();
        reach = std::max(reach, lever.norm());
      }

      Vector3 force;
      Vector3 moment;
      /// The sums of the sizes.
      double forces = 0;
      double moments = 0;
      double reach = 0;
    };

    /// A body with supports of its own, or of unknown shape, is cut off at its links.
    bool
    is_cut_off(const Structure &structure, const PlacedBody &placed)
    {
      const Body &body = *placed.body;
      return placed.part >= structure.model.members.size() ?
               body.n_reported_dofs() < body.n_dofs() :
               typeid(body) != typeid(Beam) && body.n_cells() > 0 && body.linear_fields(0).empty();
    }

    void
    add_body_loads(const Structure &structure,
                   const State &state,
                   const Vector3 &center,
                   std::vector<double> &loads,
                   Resultant &sum)
    {
      for (const PlacedCell &cell : structure.cells)
      {
        const PlacedBody &placed = *cell.placed_body;
        if (std::ranges::all_of(cell.local_dofs, [&](const auto i) { return loads[i] == 0; }) ||
            is_cut_off(structure, placed))
          continue;
        const Vector3 origin = structure.model.origin_of(placed.part) - center;
        for (const auto &[places, share, position] : placed.body->linear_fields(cell.index))
        {
          Vector3 lever = position + share * origin;
          Vector3 load;
          for (unsigned int d = 0; d < 3; ++d)
          {
            lever[d] += state.values[cell.local_dofs[places[d]]];
            // Cells share unknowns, whose loads count once.
            load[d] = std::exchange(loads[cell.local_dofs[places[d]]], 0);
          }
          if (share == 0)
            sum.add({}, {}, cross_product_3d(lever, load));
          else
            sum.add(lever / share, share * load, {});
        }
      }
    }

    Resultant
    sum_of_actions(const Structure &structure,
                   const State &state,
                   const Results &results,
                   std::vector<double> loads)
    {
      const Model &model = structure.model;
      const Vector3 center = model.joints.empty() ? Vector3() : model.joints[0].position;
      const auto lever_of = [&](const unsigned int j)
      { return model.joints[j].position - center + model.joints[j].imperfection; };

      for (double &load : loads)
        load *= state.magnification;
      Resultant sum;
      add_body_loads(structure, state, center, loads, sum);
      for (const unsigned int j : structure.owned_joints)
      {
        const JointResult &joint = results.joints[j];
        const unsigned int first = structure.first_local_dof(j);
        const Vector3 lever = lever_of(j) + joint.displacement / state.magnification;
        sum.add(lever, vector_at(loads, first), vector_at(loads, first + 3));
        sum.add(lever, joint.reaction_force, joint.reaction_moment);
      }
      for (const FoundationResult &ground : results.foundations)
        if (const auto held =
              std::ranges::lower_bound(structure.bodies, ground.member, {}, &PlacedBody::part);
            held != structure.bodies.end() && held->part == ground.member)
          sum.add(model.origin_of(ground.member) - center, ground.force, ground.moment);
      for (const PlacedConstraint &placed : structure.constraints)
        if (placed.role == PlacedConstraint::Role::link && placed.part &&
            is_cut_off(structure, structure.body_of(*placed.part)))
        {
          const LinkResult &link = results.links[placed.number - structure.first_links[0]];
          const Vector3 arm =
            structure.arm_of(link.part, placed.number - structure.first_links[link.part]);
          sum.add(lever_of(link.joint) + arm + link.displacement / state.magnification, -link.force,
                  -link.moment);
        }

      MPI_Comm ranks = structure.communicator;
      return {MPI::sum(sum.force, ranks), MPI::sum(sum.moment, ranks), MPI::sum(sum.forces, ranks),
              MPI::sum(sum.moments, ranks), MPI::max(sum.reach, ranks)};
    }

    /// The mean forces over a step balance in the shape halfway.
    Resultant
    sum_over_step(const Structure &structure, const State &end, std::vector<double> loads)
    {
      const State middle = end.step->middle_of(end);
      Results means;
      means.joints = measure_joints(structure, end);
      means.foundations = measure_foundations(structure, end);
      for (const unsigned int j : structure.owned_joints)
        means.joints[j].displacement = middle.of_joint(j).displacement;
      if (std::ranges::any_of(structure.solids, [](const auto &solid)
                              { return solid->n_reported_dofs() < solid->n_dofs(); }))
        means.links = measure_links(structure, end);
      return sum_of_actions(structure, middle, means, std::move(loads));
    }
  } // namespace

  BalanceCheck::BalanceCheck(const Structure &structure,
                             const Assembler &system,
                             double &force_scale)
    : structure(structure)
    , system(system)
    , force_scale(force_scale)
  {
  }

  bool
  BalanceCheck::is_violated(const Balance &balance)
  {
    return !(balance.relative_force < 1e-4 && balance.relative_moment < 1e-4 &&
             balance.constraint_residual < 1e-6);
  }

  double
  BalanceCheck::stiffness() const
  {
    double largest = 0;
    for (const Member &member : structure.model.members)
      largest = std::max(largest, member.section->properties().stiffness[2][2]);

    Epetra_Vector diagonal(system.K.trilinos_matrix().RowMap());
    system.K.trilinos_matrix().ExtractDiagonalCopy(diagonal);
    for (int i = 0; i < diagonal.MyLength(); ++i)
      if (const double scale = structure.scales[system.layout.owned_places[i]];
          scale < unmeasured_scale)
        largest =
          std::max(largest, std::abs(diagonal[i]) * scale * scale / structure.typical_length);
    return MPI::max(largest, structure.communicator);
  }

  double
  BalanceCheck::constraint_residual(const State &state) const
  {
    // Each equation is measured by the change that a large motion of its unknowns would cause.
    const std::array<double, 3> own_scales = {structure.typical_length, 1, force_scale};
    const auto residual_of =
      [&](const PlacedConstraint &placed, Constraint::State &own, std::vector<double> &scales)
    {
      scales.clear();
      for (unsigned int i = 0; i < 6 * placed.layout.n_joints; ++i)
        scales.push_back(i % 6 < 3 ? structure.typical_length : 1);
      if (placed.layout.n_body_vectors > 0)
        for (const PlacedBody &holder = structure.body_of(placed.part.value());
             scales.size() < placed.first_own_column();)
        {
          double scale = 0;
          for (const auto &[unknown, weight] : placed.coordinates[scales.size()])
            scale += std::abs(weight) * holder.body->dof_scale(unknown.global - holder.first_dof);
          scales.push_back(scale);
        }
      for (const Constraint::Quantity quantity : placed.layout.own_unknowns)
        scales.push_back(own_scales[static_cast<std::size_t>(quantity)]);

      state.of_constraint(placed, own);
      const Constraint::Linearization equations = placed.constraint->linearize(own);
      std::vector<double> sizes(equations.values.size());
      for (const auto &[row, column, value] : equations.jacobian)
        sizes[row] = std::max(sizes[row], std::abs(value) * scales[column]);
      double largest = 0;
      for (std::size_t row = 0; row < sizes.size(); ++row)
        if (sizes[row] > 0)
          largest = std::max(largest, std::abs(equations.values[row]) / sizes[row]);
      return largest;
    };

    std::vector<double> residuals(structure.constraints.size() + 1);
    for_ranges(structure.constraints.size(), 256,
               [&](const std::size_t begin, const std::size_t end)
               {
                 Constraint::State own;
                 own.needs_hessian = false;
                 std::vector<double> scales;
                 for (std::size_t c = begin; c < end; ++c)
                   residuals[c] = residual_of(structure.constraints[c], own, scales);
               });
    return state.magnification * MPI::max(std::ranges::max(residuals), structure.communicator);
  }

  Balance
  BalanceCheck::measure(const State &state, const Results &results)
  {
    std::vector<double> loads = system.loads_at(state);
    double inertia = 0;
    if (involves_masses(state))
    {
      // In a free fall, the loads and the inertia cancel.
      const std::vector<double> of_masses = system.inertia_at(state);
      std::ranges::transform(loads, of_masses, loads.begin(), std::plus());
      for (std::size_t i = 0; i < structure.scales.size(); ++i)
        if (structure.scales[i] < unmeasured_scale)
          inertia += std::abs(of_masses[structure.owned_places[i]]) * structure.scales[i] /
                     structure.typical_length;
      inertia = state.magnification * MPI::sum(inertia, structure.communicator);
    }
    const Resultant sum = state.step ? sum_over_step(structure, state, std::move(loads)) :
                                       sum_of_actions(structure, state, results, std::move(loads));
    const double length = std::max(sum.reach, structure.typical_length);

    // A linkage moves free of stress, with forces that are round-off of its stiffness.
    force_scale =
      std::max({force_scale, inertia, sum.forces, sum.moments / length,
                1e-8 * stiffness() * state.magnification *
                  std::max(structure.largest_scaled(state.values), largest_free_strain(state))});
    for (const LinkResult &link : results.links)
      force_scale = std::max({force_scale, link.force.norm(), link.moment.norm() / length});
    for (const TieResult &tie : results.ties)
      force_scale = std::max({force_scale, tie.force.norm(), tie.moment.norm() / length});

    const double scale = force_scale > 0 ? force_scale : 1;
    return {sum.force, sum.moment, sum.force.norm() / scale, sum.moment.norm() / (scale * length),
            constraint_residual(state)};
  }
} // namespace Tenon::internal
