#include <tenon/base/exceptions.h>

#include "body/bar/bar.h"
#include "body/beam/beam.h"
#include "body/brick/brick.h"
#include "path/beam_guide.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr unsigned int most_guide_elements = 10;

    /// An automatic member refines itself in each of the two models.
    void
    change_mesh(const Beam &from,
                const Beam &to,
                std::vector<double> &values,
                std::vector<double> &variables)
    {
      std::size_t n_variables = 0;
      for (unsigned int cell = 0; cell < to.n_cells(); ++cell)
        n_variables += to.n_cell_variables(cell);
      const std::vector<double> given_values =
        std::exchange(values, std::vector<double>(to.n_dofs()));
      const std::vector<double> given_variables =
        std::exchange(variables, std::vector<double>(n_variables));
      to.take_values(from, given_values, values);
      to.take_variables(from, given_variables, variables);
    }
  } // namespace

  std::unique_ptr<BeamGuide>
  BeamGuide::create_for(EquilibriumPath &path, Log &log)
  {
    if (!path.structure().solids.empty() || path.has_one_way_parts() ||
        path.structure().has_pretension || path.structure().is_heated ||
        path.structure().can_yield ||
        std::ranges::none_of(path.structure().model.members, [](const Member &member)
                             { return member.body_type().is_distributed(); }))
      return nullptr;
    const auto is_special = [](const Member &member)
    { return is_bar(member.body_type()) || member.foundation.exists(); };
    if (std::ranges::any_of(path.structure().model.members, is_special))
      return nullptr;
    Model model = path.structure().model;
    std::map<const Section *, std::shared_ptr<const Section>> sections;
    std::size_t n_brick_dofs = 0;
    for (const PlacedBody &placed : path.structure().bodies)
      if (dynamic_cast<const Brick *>(placed.body.get()) != nullptr)
      {
        Member &member = model.members[placed.part];
        std::shared_ptr<const Section> &section = sections[member.section.get()];
        // The law of small strains costs a beam next to nothing.
        if (!section)
          section = std::make_shared<Section>(member.section->linearized());
        member.section = section;
        member.type = nullptr;
        member.formulation = Formulation::locking_free;
        member.degree = 3;
        member.n_elements = most_guide_elements;
        n_brick_dofs += placed.body->n_dofs();
      }

    // Every rank holds every brick, so all decide alike.
    const std::size_t n_other_dofs = path.structure().owned_dofs.size() - n_brick_dofs;
    if (n_brick_dofs <= 10 * n_other_dofs || path.structure().is_path_dependent)
      return nullptr;
    return std::make_unique<BeamGuide>(path, log, std::move(model));
  }

  BeamGuide::BeamGuide(EquilibriumPath &path, Log &log, Model beam_model)
    : path(path)
    , log(log)
    , model(std::move(beam_model))
    , beams(model, {}, MPI_COMM_SELF)
    , stepper(beams, unseen, 0.1)
  {
  }

  bool
  BeamGuide::advance_beams(const double load_factor)
  {
    bool arrived = false;
    try
    {
      if (const auto &loads = path.newton().system.load_set();
          loads != beams.newton().system.load_set())
        beams.apply(loads);
      stepper.advance_to(load_factor);
      arrived = !stepper.has_snapped;
    }
    catch (const AnalysisError &)
    {
      // The bricks may get further, and will say why if they do not.
    }
    return !dealii::Utilities::MPI::logical_or(!arrived, path.structure().communicator);
  }

  bool
  BeamGuide::lead_to(const double load_factor, LoadStepper &path_stepper)
  {
    if (!advance_beams(load_factor))
      return false;
    const State guess = guess_from_beams();
    try
    {
      // Bricks that end far from the beams, or are alone in being unstable, may be off the path.
      Trial trial = path.try_load_factor(load_factor, guess);
      compare(trial.state, guess);
      const bool beams_are_stable = dealii::Utilities::MPI::logical_or(
        beams.inertia().is_stable(), path.structure().communicator);
      if (trial.state.distance_to(guess) > guess.distance_to(State(path.structure())) / 2 ||
          (beams_are_stable && !trial.outcome.inertia.is_stable()))
        throw StepFailure("the bricks are off the path");
      path_stepper.refine_for(trial);
      path.accept(std::move(trial));
      if (const std::optional<double> from = beams.unstable_from(); from && !path.unstable_from())
        log.warn(
          fmt::format("the bricks were solved at the reported steps only, and the same model in "
                      "beams becomes unstable near the load factor {:.3g}. A real structure would "
                      "leave this path; a small disturbing load shows how.",
                      *from));
      return true;
    }
    catch (const StepFailure &)
    {
      ++path.effort.n_cuts;
      return false;
    }
  }

  void
  BeamGuide::compare(const State &solution, const State &guess)
  {
    const Structure &structure = path.structure();
    double difference = 0;
    for (std::size_t i = 0; i < 6 * structure.relevant_joints.size(); ++i)
      difference = std::max(difference, std::abs(solution.values[i] - guess.values[i]) /
                                          (i % 6 < 3 ? structure.typical_length : 1));
    difference = dealii::Utilities::MPI::max(difference, structure.communicator);

    const double magnitude = guess.distance_to(State(structure));
    if (difference > 0.05 * magnitude && !std::exchange(has_warned_of_difference, true))
      log.warn(fmt::format(
        "at the load factor {:.4g}, the joints' motions differ by {:.0f} % from those of the same "
        "model in beams. Either beams miss an effect here, such as restrained warping, or the "
        "bricks are too coarse. Refine the members and their sections to tell.",
        solution.load_factor(), 100 * difference / magnitude));
  }

  State
  BeamGuide::guess_from_beams() const
  {
    const State &source = beams.state();
    State guess(path.structure());
    for (std::size_t i = 0; i < path.structure().relevant_joints.size(); ++i)
    {
      const std::size_t joint = path.structure().relevant_joints[i];
      std::copy_n(&source.values[6 * joint], 6, &guess.values[6 * i]);
      guess.rotations[i] = source.rotations[joint];
      guess.rotation_vectors[i] = source.rotation_vectors[joint];
    }
    copy_bodies(guess);
    copy_constraints(guess);
    return guess;
  }

  void
  BeamGuide::copy_bodies(State &guess) const
  {
    const dealii::IndexSet &relevant = path.structure().relevant_dofs;
    auto next_variable = guess.cell_variables.begin();
    for (const PlacedBody &placed : path.structure().bodies)
    {
      const PlacedBody &twin = beams.structure().bodies[placed.part];
      const double *first = &beams.state().values[twin.first_dof];
      std::vector<double> values(first, first + twin.body->n_dofs());
      std::vector<double> variables;
      if (const auto *brick = dynamic_cast<const Brick *>(placed.body.get()))
      {
        // The beam's strains include the contraction that its displacements lack, so they give the
        // first tangent the right stresses.
        const auto &beam = dynamic_cast<const Beam &>(*twin.body);
        const DofValues displacement = beams.state().values_of(twin);
        values = brick->interpolate([&](const double s)
                                    { return beam.section_node_displacements(s, displacement); });
        variables = brick->variables_from([&](const double s)
                                          { return beam.section_strains(s, displacement); });
      }
      else
      {
        for (const PlacedCell &cell : beams.structure().cells)
          if (cell.placed_body == &twin)
            std::copy_n(&beams.state().cell_variables[cell.first_variable], cell.n_variables,
                        std::back_inserter(variables));
        if (model.members[placed.part].refinement != Refinement::none)
          change_mesh(dynamic_cast<const Beam &>(*twin.body),
                      dynamic_cast<const Beam &>(*placed.body), values, variables);
      }

      next_variable = std::ranges::copy(variables, next_variable).out;
      for (const DofIndex dof :
           relevant.get_view(placed.first_dof, placed.first_dof + placed.body->n_dofs()))
        guess.values[relevant.index_within_set(placed.first_dof + dof)] = values[dof];
    }
  }

  void
  BeamGuide::copy_constraints(State &guess) const
  {
    for (const PlacedConstraint &placed : path.structure().constraints)
    {
      const auto twin = std::ranges::lower_bound(beams.structure().constraints, placed.number, {},
                                                 &PlacedConstraint::number);
      const Constraint::State source = beams.state().of_constraint(*twin);
      for (std::size_t k = 0; k < source.own_unknowns.size(); ++k)
        guess.values[placed.own_unknown(k).local] = source.own_unknowns[k];
      std::ranges::copy(source.variables,
                        guess.constraint_variables.data() + placed.first_variable);
      if (source.multipliers.size() == placed.layout.n_equations)
        std::ranges::copy(source.multipliers, &guess.multipliers[placed.first_local_row]);
    }
  }
} // namespace Tenon::internal
