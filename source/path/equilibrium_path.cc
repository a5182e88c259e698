#include "measure/mesh_review.h"
#include "measure/stabilization.h"
#include "path/equilibrium_path.h"
#include "path/state_archive.h"
#include "system/mechanism.h"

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
                       {1. * mesh.degree, 1. * mesh.n_elements, mesh.is_stabilized ? 1. : 0.});
      archive.keep("meshes", std::span(numbers));
      for (std::size_t m = 0; m < meshes.size(); ++m)
        meshes[m] = {static_cast<unsigned int>(numbers[3 * m]),
                     static_cast<unsigned int>(numbers[3 * m + 1]), numbers[3 * m + 2] != 0};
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
    , survey(structure(), *newton().system.load_set())
    , present(structure())
  {
  }

  void
  EquilibriumPath::check_supports(std::optional<FreeMotion> &mechanism)
  {
    refuse_mechanisms(structure(), mechanism);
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
    guess.instant.load_factor = load_factor;
    return try_from(std::move(guess), options);
  }

  Trial
  EquilibriumPath::try_from(State guess, const Newton::Options &options)
  {
    if (guess.is_first_order())
      throw Error("A path cannot go on from a state of first order.");
    const std::vector<double> start = guess.joint_values();
    Trial trial{std::move(guess), {}};
    trial.outcome =
      newton().solve(trial.state, magnitude, options,
                     [&] { std::ranges::for_each(observers, &PathObserver::before_iteration); });
    if (trial.state.largest_turn_since(start) > largest_joint_turn)
      throw StepFailure("a joint turns too far in one step");
    trial.factorization = newton().factorization_number();
    return trial;
  }

  Trial
  EquilibriumPath::try_first_order()
  {
    for (;;)
    {
      Trial trial{State(structure()), {}};
      trial.outcome = newton().solve_first_order(trial.state);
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
    magnitude = std::max(magnitude, structure().largest_scaled(trial.state.values));
    newton().review_constraints(trial.state, magnitude);
    trial.state.accept();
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
    review.add_state(trial.state,
                     std::max(magnitude, structure().largest_scaled(trial.state.values)),
                     settings.tolerance);
    review.add_coarse_members(coarse);
    const MeshReview::Verdict verdict = review.verdict();
    if (verdict.finer_meshes)
      return change_meshes(*verdict.finer_meshes);
    coarse.insert(coarse.end(), verdict.coarse_members.begin(), verdict.coarse_members.end());
    return {};
  }

  StateTransfer
  EquilibriumPath::change_meshes(const std::vector<MemberMesh> &meshes)
  {
    // If either cannot be made, as for lack of memory, the path stays as it is.
    auto finer = std::make_shared<const Structure>(structure(), meshes);
    present_newton = std::make_unique<Newton>(*finer, settings, effort, newton().system.load_set());
    present_structure.swap(finer);

    StateTransfer transfer(std::move(finer), structure());
    correct_state(transfer(present));
    if (present.load_factor() != 0)
      newton().review_rank(present);
    for (PathObserver *observer : observers)
      observer->meshes_changed(transfer);
    return transfer;
  }

  void
  EquilibriumPath::correct_state(const State &state)
  {
    AssertDimension(state.values.size(), structure().relevant_dofs.n_elements());
    present = state;
    present_factorization = 0;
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
    if (archive.is_reading())
    {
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

  const ScheduleSurvey &
  EquilibriumPath::schedules() const
  {
    return survey;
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
