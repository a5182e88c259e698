#include <tenon/base/exceptions.h>

#include "base/vector_at.h"
#include "measure/mesh_review.h"
#include "path/load_stepper.h"
#include "path/vibrations.h"
#include "system/mechanism.h"
#include "system/vibration_problem.h"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    using Vibrations = std::vector<VibrationProblem::Solution>;

    unsigned int
    n_free_motions(const EquilibriumPath &path)
    {
      const Switcher &switcher = path.switcher();
      return count_free_motions(path.structure(),
                                switcher.holding_under(switcher.gaps.settings(path.state())));
    }

    MeshReview::Verdict
    judge_by_vibrations(const EquilibriumPath &path, const Vibrations &found, const unsigned int n)
    {
      // A mesh that has too few modes is too coarse for any wave.
      MeshReview review(path.structure());
      if (found.size() < n)
        review.add_waves(path.state(), std::numeric_limits<float>::max(), 512);
      if (found.empty() || found.back().value == 0)
        return review.verdict();
      review.add_waves(path.state(), found.back().value);

      // Estimates cost more than modes do. So several modes are added up, each with the same
      // energy.
      constexpr std::size_t n_sums = 3;
      for (std::size_t first = 0; first < std::min(n_sums, found.size()); ++first)
      {
        std::vector<double> sum(found[0].mode.size());
        for (std::size_t i = first; i < found.size(); i += n_sums)
          if (found[i].value > 0)
            VectorXd::Map(sum.data(), length_of(sum)) +=
              as_vector(found[i].mode) / std::sqrt(found[i].value);
        if (path.structure().largest_scaled(sum) > 0)
          review.add_vibration(sum, path.state());
      }
      return review.verdict();
    }

    /// Any combination of repeated modes is one too. Turn them so that the first takes all their
    /// share in a motion of the ground along x, the next along y, and so on.
    void
    align_repeated(VibrationModes &found, const double mass)
    {
      const std::vector<double> &omegas = found.circular_frequencies;
      for (std::size_t first = 0, end = 0; first < omegas.size(); first = end)
      {
        for (end = first + 1; end < omegas.size() && omegas[end] <= (1 + 1e-7) * omegas[first];)
          ++end;
        const auto n = static_cast<Index>(end - first);
        MatrixXd shares(n, 0);
        for (unsigned int d = 0; d < 3; ++d)
          if (const VectorXd own = VectorXd::NullaryExpr(
                n, [&](const Index i) { return found.participations[first + i][d]; });
              own.squaredNorm() > 1e-12 * mass)
          {
            shares.conservativeResize(n, shares.cols() + 1);
            shares.rightCols<1>() = own;
          }
        if (n == 1 || shares.cols() == 0)
          continue;

        const MatrixXd Q = Eigen::HouseholderQR<MatrixXd>(shares).householderQ();
        const std::vector<Direction> modes(&found.modes[first], &found.modes[first] + n);
        const std::vector<Vector3> participations(&found.participations[first],
                                                  &found.participations[first] + n);
        for (Index j = 0; j < n; ++j)
        {
          found.modes[first + j] = 0 * modes[0];
          found.participations[first + j] = 0;
          for (Index i = 0; i < n; ++i)
          {
            found.modes[first + j].add(Q(i, j), modes[i]);
            found.participations[first + j] += Q(i, j) * participations[i];
          }
        }
      }
    }

    /**
     * The largest share by which Coriolis forces would change a frequency. In the basis of the
     * modes, q'' + C q' + W^2 q = 0 has the frequencies of the skew matrix [0 W; -W -C].
     */
    double
    effect_of_coriolis_forces(const EquilibriumPath &path, const VibrationModes &found)
    {
      const Structure &structure = path.structure();
      const Index n = length_of(found.modes);
      MatrixXd skew = MatrixXd::Zero(2 * n, 2 * n);
      for (Index j = 0; j < n; ++j)
      {
        const std::vector<double> forces =
          structure.masses().coriolis(found.modes[j].values, path.state());
        for (Index i = 0; i < n; ++i)
          skew(n + i, n + j) = -dealii::Utilities::MPI::sum(
            as_vector(found.modes[i].values).dot(as_vector(forces)), structure.communicator);
        skew(j, n + j) = found.circular_frequencies[j];
        skew(n + j, j) = -found.circular_frequencies[j];
      }
      const VectorXd squares =
        Eigen::SelfAdjointEigenSolver<MatrixXd>(skew.transpose() * skew, Eigen::EigenvaluesOnly)
          .eigenvalues();
      double largest = 0;
      for (Index j = 0; j < n; ++j)
        if (const double omega = found.circular_frequencies[j]; omega > 0)
          largest =
            std::max(largest, std::abs(std::sqrt(std::max(squares[2 * j], 0.)) / omega - 1));
      return largest;
    }

    VibrationModes
    with_participations(const Structure &structure, Vibrations &solutions)
    {
      std::array<std::vector<double>, 3> translations;
      for (unsigned int d = 0; d < 3; ++d)
        translations[d] = structure.masses().translation(dealii::Point<3>::unit_vector(d));

      VibrationModes found;
      for (VibrationProblem::Solution &solution : solutions)
      {
        Vector3 participation;
        for (unsigned int d = 0; d < 3; ++d)
          for (std::size_t i = 0; i < solution.momentum.size(); ++i)
            participation[d] += solution.momentum[i] * translations[d][structure.owned_places[i]];
        found.circular_frequencies.push_back(std::sqrt(solution.value));
        found.participations.push_back(
          dealii::Utilities::MPI::sum(participation, structure.communicator));
        found.modes.push_back(
          {std::move(solution.mode), std::vector<double>(structure.owned_rows.n_elements())});
      }
      align_repeated(found, structure.masses().total);
      return found;
    }
  } // namespace

  bool
  has_any_load(const EquilibriumPath &path)
  {
    const LoadSet &loads = *path.newton().system.load_set();
    const Structure &structure = path.structure();
    const auto is_driven = [](const PlacedConstraint &placed)
    {
      return placed.layout.has_schedules &&
             !std::ranges::all_of(placed.constraint->layout().schedules, &Schedule::is_zero);
    };
    return loads.has_field() || !loads.on_joints.empty() || !loads.on_members.empty() ||
           !loads.on_solids.empty() || structure.model.spin.norm() > 0 ||
           dealii::Utilities::MPI::logical_or(std::ranges::any_of(structure.constraints, is_driven),
                                              structure.communicator);
  }

  void
  reach_equilibrium(EquilibriumPath &path, Log &log, const bool is_loaded)
  {
    // A trace of the mass in the tangent alone keeps a mechanism in place, and changes no
    // equilibrium.
    const bool is_free = count_free_motions(path.structure(), {.by_pretension = true}) > 0;
    State state = path.state();
    state.instant.acceleration_factor = is_free ? least_vibration_scale(path.structure()) : 0;
    path.correct_state(state);
    try
    {
      path.settle();
      if (is_loaded)
        LoadStepper(path, log, 1).advance_to(1);
    }
    catch (const AnalysisError &)
    {
      if (!is_free)
        throw;
      throw AnalysisError(
        "The structure can move without strain, and its loads move it, so it has no equilibrium "
        "near its shape at rest. Add supports, or remove the loads.");
    }
    state = path.state();
    state.instant.acceleration_factor = 0;
    state.instant.constant_factor = 1;
    state.loads = path.newton().system.load_set();
    path.correct_state(state);
  }

  VibrationModes
  find_vibration_modes(EquilibriumPath &path,
                       PathWarnings &warnings,
                       Log &log,
                       const unsigned int n)
  {
    for (const unsigned int n_free = n_free_motions(path);;)
    {
      std::optional<VibrationProblem> problem(std::in_place, path.newton(), path.state(), n_free);
      Vibrations solutions = problem->lowest(n);
      const bool is_proven = problem->is_proven || solutions.empty();
      problem.reset();

      const MeshReview::Verdict verdict = judge_by_vibrations(path, solutions, n);
      if (verdict.finer_meshes)
      {
        path.change_meshes(*verdict.finer_meshes);
        if (State guess = path.state(); guess.load_factor() != 0 || path.structure().has_pretension)
        {
          guess.instant.acceleration_factor =
            n_free > 0 ? least_vibration_scale(path.structure()) : 0;
          guess = path.try_from(std::move(guess)).state;
          guess.instant.acceleration_factor = 0;
          path.correct_state(guess);
        }
        continue;
      }

      warnings.warn_of_meshes(
        verdict.coarse_members,
        "some elements are too long for the modes, whose frequencies may be over 2 % too high.");
      if (!is_proven)
        log.print("Note: there is no count of pivots here to prove that no frequency was missed.");
      VibrationModes found = with_participations(path.structure(), solutions);
      if (const double effect = path.structure().model.spin.norm() > 0 && !found.modes.empty() ?
                                  effect_of_coriolis_forces(path, found) :
                                  0;
          effect > 0.01)
        log.warn(
          fmt::format("the frequencies leave out Coriolis forces, which would change some by "
                      "{:.2g} %. A \"dynamic\" analysis with a prescribed Rotation has them.",
                      100 * effect));
      return found;
    }
  }

  ModalPeaks
  combine_modes(EquilibriumPath &path,
                const VibrationModes &found,
                const std::vector<double> &amplitudes,
                const std::vector<double> &correlations)
  {
    const Index n = length_of(found.modes);
    if (length_of(amplitudes) != n || length_of(correlations) != n * n)
      throw Error("Each mode needs an amplitude, and a correlation with each other one.");

    Newton &newton = path.newton();
    ModalPeaks peaks(newton.system, path.state(), MatrixXd::Map(correlations.data(), n, n));
    VibrationProblem problem(newton, path.state(), n_free_motions(path));
    for (Index i = 0; i < n; ++i)
    {
      const double square = std::pow(found.circular_frequencies[i], 2);
      peaks.add(newton.system,
                amplitudes[i] * problem.with_multipliers(found.modes[i].values, square), square);
    }
    return peaks;
  }
} // namespace Tenon::internal
