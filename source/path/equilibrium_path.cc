#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "measure/mesh_review.h"
#include "measure/stabilization.h"
#include "path/equilibrium_path.h"
#include "path/state_archive.h"
#include "structure/heating.h"
#include "structure/sliding.h"
#include "structure/time_step.h"
#include "system/mechanism.h"
#include "system/rigid_pieces.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// Beyond half a turn in one step, whole turns could be miscounted. This keeps a margin.
    constexpr double largest_joint_turn = 0.75 * std::numbers::pi;

    /// A checkpoint without meshes has those that the members start from.
    std::vector<MemberMesh>
    keep_meshes(std::vector<MemberMesh> meshes, Archive &archive)
    {
      if (archive.is_reading() && !archive.has("meshes"))
        return meshes;
      std::vector<double> numbers;
      for (const MemberMesh &mesh : meshes)
        numbers.insert(numbers.end(),
                       {1. * mesh.degree, 1. * mesh.n_elements,
                        (mesh.is_stabilized ? 1. : 0.) + (mesh.follows_yielding ? 2. : 0.)});
      archive.keep("meshes", std::span(numbers));
      for (std::size_t m = 0; m < meshes.size(); ++m)
        meshes[m] = {static_cast<unsigned int>(numbers[3 * m]),
                     static_cast<unsigned int>(numbers[3 * m + 1]),
                     std::fmod(numbers[3 * m + 2], 2) != 0, numbers[3 * m + 2] >= 2};
      return meshes;
    }
  } // namespace

  PathObserver::PathObserver(EquilibriumPath &path)
    : path(path)
  {
    path.observers.push_back(this);
  }

  PathObserver::~PathObserver()
  {
    std::erase(path.observers, this);
  }

  EquilibriumPath::EquilibriumPath(const Model &model,
                                   SolverSettings settings,
                                   MPI_Comm communicator)
    : settings(std::move(settings))
    , present_structure(std::make_shared<Structure>(model, communicator))
    , present_newton(std::make_unique<Newton>(structure(), this->settings, effort))
    , is_held_by_pretension(structure().has_pretension && !is_held(structure()) &&
                            is_held(structure(), {.by_pretension = true}))
    , present_switcher(std::make_unique<Switcher>(structure(), newton(), is_held_by_pretension))
    , survey(structure(), *newton().system.load_set())
    , tracker(structure())
    , present(structure())
  {
    present.instant.constant_factor = 0;
  }

  void
  EquilibriumPath::check_supports(std::optional<FreeMotion> &mechanism, const bool by_inertia)
  {
    refuse_mechanisms(structure(), mechanism,
                      {.by_pretension = is_held_by_pretension, .by_inertia = by_inertia});
    newton().refuse_contradictory_start(present);
  }

  void
  EquilibriumPath::apply(std::shared_ptr<const LoadSet> loads)
  {
    newton().apply(std::move(loads));
    survey = ScheduleSurvey(structure(), *newton().system.load_set());
  }

  Trial
  EquilibriumPath::try_load_factor(const double load_factor,
                                   const State &start,
                                   const Newton::Options &options)
  {
    State guess = start;
    if (!structure().is_heated || start.is_first_order())
    {
      guess.instant.load_factor = load_factor;
      return try_from(std::move(guess), options);
    }

    // Until it has moved, a heated member would have all the stress of being held, whose tangent
    // may be far beyond buckling. So the first increment comes from the tangent at the start.
    guess.instant.constant_factor = 1;
    switcher().prepare_for(guess);
    newton().factorize_at(guess);
    const Direction step = (load_factor - start.load_factor()) * newton().rate(guess);
    const double distance = structure().largest_scaled(step.values);
    newton().system.predict(guess, step.values);
    collectively(structure().communicator, [&] { guess.add(step); });
    guess.instant.load_factor = load_factor;
    Trial trial = try_from(std::move(guess), options);
    trial.outcome.turns_back =
      trial.outcome.turns_back && trial.outcome.predicted_distance > distance;
    trial.outcome.predicted_distance += distance;
    return trial;
  }

  Trial
  EquilibriumPath::try_from(State guess, const Newton::Options &options)
  {
    guess.instant.constant_factor = 1;
    return solve_from(std::move(guess), options);
  }

  double
  EquilibriumPath::magnitude_with(const State &state) const
  {
    return std::max(magnitude, largest_free_strain(state));
  }

  void
  EquilibriumPath::settle()
  {
    if (present.instant.constant_factor != 0 ||
        !(structure().has_pretension || !switcher().gaps.empty()))
      return;

    // The pretension comes on at once if it can, and otherwise in steps that are not reported.
    constexpr double smallest_share = 1e-3;
    Trial reached{present, {}};
    for (double share = 1; reached.state.instant.constant_factor < 1;)
      try
      {
        State guess = reached.state;
        guess.instant.constant_factor = std::min(1., guess.instant.constant_factor + share);
        Trial trial = solve_from(std::move(guess), {});
        if (!trial.outcome.inertia.is_stable() && share > smallest_share &&
            reached.outcome.inertia.is_stable())
          throw StepFailure("it becomes unstable");
        reached = std::move(trial);
        share *= 2;
      }
      catch (const StepFailure &failure)
      {
        if (share <= smallest_share)
          throw AnalysisError(
            fmt::format("No equilibrium was found under {:.3g} % of the pretension alone: {}.",
                        100 * (reached.state.instant.constant_factor + share), failure.what()));
        share /= 4;
      }
    reached.outcome.coarse_members.clear();
    accept(std::move(reached));
  }

  Trial
  EquilibriumPath::solve_from(State guess, const Newton::Options &options)
  {
    if (guess.is_first_order())
      throw Error("A path cannot go on from a state of first order.");
    const std::vector<double> start = guess.joint_values();
    Trial trial{std::move(guess), {}};
    trial.state.loads = newton().system.load_set();
    const double size = magnitude_with(trial.state);
    Newton::Options own = options;
    const auto solve = [&](State &state)
    {
      Newton::Outcome outcome =
        newton().solve(state, size, own,
                       [&] { std::ranges::for_each(observers, &PathObserver::before_iteration); });

      // Once gaps have switched, nothing is known of how far the solution is.
      own.largest_first_increment = std::numeric_limits<double>::infinity();
      return outcome;
    };
    const bool keeps_gaps = trial.state.step && !trial.state.step->may_switch;
    trial.outcome =
      keeps_gaps ? solve(trial.state) : switcher().solve(trial.state, Switcher::Aim::path, solve);
    if (trial.state.largest_turn_since(start) > largest_joint_turn)
      throw StepFailure("a joint turns too far in one step");
    keep_on_members(present, trial.state);
    trial.factorization = trial.outcome.has_corner ? 0 : newton().factorization_number();
    return trial;
  }

  void
  EquilibriumPath::require_first_order() const
  {
    refuse_long_travels(structure());
    if (is_held_by_pretension)
      throw AnalysisError(
        "Only the pretension of its bars keeps the model from being a mechanism, and to first "
        "order that has no stiffness. Use \"Type = static\" or \"arc length\".");
  }

  State
  EquilibriumPath::contact_at(const double load_factor) const
  {
    State state(structure());
    switcher().solve(state, Switcher::Aim::buckling,
                     [&](State &own) { return newton().solve_first_order(own, load_factor); });
    return state;
  }

  Trial
  EquilibriumPath::try_first_order()
  {
    require_first_order();
    for (;;)
    {
      Trial trial{State(structure()), {}};
      trial.outcome =
        switcher().solve(trial.state, Switcher::Aim::first_order,
                         [&](State &state) { return newton().solve_first_order(state); });
      MeshReview::Verdict verdict;
      {
        MeshReview review(structure());
        review.add_first_order(trial.state);
        verdict = review.verdict();
      }
      if (!verdict.finer_meshes)
      {
        std::ranges::copy(verdict.coarse_members, std::back_inserter(trial.outcome.coarse_members));
        return trial;
      }
      change_meshes(*verdict.finer_meshes);
    }
  }

  void
  EquilibriumPath::accept(Trial trial, const Instability instability)
  {
    tracker.find_first_yield(*this, trial.state);
    magnitude = std::max(magnitude, structure().largest_scaled(trial.state.values));
    switcher().prepare_for(trial.state);
    newton().review_constraints(trial.state, magnitude);
    trial.state.accept();
    tracker.add(present, trial.state,
                trial.state.load_factor() < 1 &&
                  trial.state.load_factor() >= survey.next_stop(present.load_factor()));
    for (PathObserver *observer : observers)
      observer->accepting(trial, instability);

    if (!first_unstable && !trial.outcome.inertia.is_stable())
      first_unstable = trial.state.load_factor();
    present = std::move(trial.state);
    present_inertia = trial.outcome.inertia;
    present_factorization = trial.factorization;
  }

  void
  EquilibriumPath::pause()
  {
    std::ranges::for_each(observers, &PathObserver::paused);
  }

  std::optional<StateTransfer>
  EquilibriumPath::refine_for(Trial &trial)
  {
    if (const Inertia &inertia = trial.outcome.inertia;
        !inertia.is_stable() && (inertia.negative_pivots != present_inertia.negative_pivots ||
                                 inertia.determinant_sign != present_inertia.determinant_sign))
      if (const auto meshes = stabilized_meshes(structure(), trial.state))
        return change_meshes(*meshes);

    std::vector<unsigned int> &coarse = trial.outcome.coarse_members;
    MeshReview review(structure());
    review.add_yielding(trial.state);
    review.add_state(
      trial.state,
      std::max(magnitude_with(trial.state), structure().largest_scaled(trial.state.values)),
      settings.tolerance);
    review.add_coarse_members(coarse);
    const MeshReview::Verdict verdict = review.verdict();
    if (verdict.finer_meshes)
      return change_meshes(*verdict.finer_meshes);
    coarse.insert(coarse.end(), verdict.coarse_members.begin(), verdict.coarse_members.end());
    trial.is_reviewed = true;
    return {};
  }

  StateTransfer
  EquilibriumPath::change_meshes(const std::vector<MemberMesh> &meshes)
  {
    // If either cannot be made, as for lack of memory, the path stays as it is.
    auto finer = std::make_shared<const Structure>(structure(), meshes);
    present_newton = std::make_unique<Newton>(*finer, settings, effort, newton().system.load_set());
    present_structure.swap(finer);
    present_switcher = std::make_unique<Switcher>(structure(), newton(), is_held_by_pretension);

    StateTransfer transfer(std::move(finer), structure());
    correct_state(transfer(present));
    if (present.load_factor() != 0)
      newton().review_rank(present);
    for (PathObserver *observer : observers)
      observer->meshes_changed(transfer);
    if (tracker.has_yielded() && !present.instant.time && transfer.moves_history())
      try
      {
        correct_state(try_from(present).state);
      }
      catch (const StepFailure &)
      {
        ++effort.n_cuts;
      }
    return transfer;
  }

  void
  EquilibriumPath::correct_state(const State &state)
  {
    AssertDimension(state.values.size(), structure().relevant_dofs.n_elements());
    present = state;
    present_factorization = 0;
    switcher().prepare_for(present);
  }

  void
  EquilibriumPath::keep(Archive &archive)
  {
    if (const auto meshes = keep_meshes(structure().meshes(), archive);
        meshes != structure().meshes())
      change_meshes(meshes);
    StateArchive(structure(), archive).keep("state", present);
    archive.keep("negative pivots", present_inertia.negative_pivots);
    archive.keep("determinant sign", present_inertia.determinant_sign);
    archive.keep("magnitude", magnitude);
    archive.keep("unstable from", first_unstable);
    tracker.keep(archive, present);
    if (archive.is_reading())
    {
      present.loads = newton().system.load_set();
      correct_state(present.unpacked());
      newton().review_constraints(present, magnitude);
    }
  }

  const Structure &
  EquilibriumPath::structure() const
  {
    return *present_structure;
  }

  const std::shared_ptr<const Structure> &
  EquilibriumPath::shared_structure() const
  {
    return present_structure;
  }

  Newton &
  EquilibriumPath::newton() const
  {
    return *present_newton;
  }

  Switcher &
  EquilibriumPath::switcher() const
  {
    return *present_switcher;
  }

  bool
  EquilibriumPath::has_one_way_parts() const
  {
    return !switcher().gaps.empty() || structure().has_one_way_foundation;
  }

  const ScheduleSurvey &
  EquilibriumPath::schedules() const
  {
    return survey;
  }

  YieldTracker &
  EquilibriumPath::yielding()
  {
    return tracker;
  }

  const YieldTracker &
  EquilibriumPath::yielding() const
  {
    return tracker;
  }

  const State &
  EquilibriumPath::state() const
  {
    return present;
  }

  const Inertia &
  EquilibriumPath::inertia() const
  {
    return present_inertia;
  }

  std::size_t
  EquilibriumPath::factorization_of_state() const
  {
    return present_factorization;
  }

  std::optional<double>
  EquilibriumPath::unstable_from() const
  {
    return first_unstable;
  }
} // namespace Tenon::internal
