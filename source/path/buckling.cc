#include <tenon/base/exceptions.h>

#include "measure/mesh_review.h"
#include "path/buckling.h"
#include "system/buckling_problem.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    using Solutions = std::vector<BucklingProblem::Solution>;

    MeshReview::Verdict
    judge_meshes(const Structure &structure,
                 const BucklingProblem &problem,
                 const Solutions &solutions)
    {
      MeshReview review(structure);
      const double highest = solutions.empty() ? 0 : solutions.back().factor;
      review.add_stresses(problem.linear_solution(highest), highest);
      for (const auto &[factor, mode] : solutions)
        review.add_mode(mode, problem.linear_solution(factor), factor);
      return review.verdict();
    }

    /// A mesh may have too few unknowns for the modes that are wanted.
    std::optional<std::vector<MemberMesh>>
    meshes_for_more_modes(const Structure &structure,
                          const BucklingProblem &problem,
                          const Solutions &solutions)
    {
      const double limit = 1 / problem.largest_strain;
      MeshReview review(structure);
      const double factor =
        solutions.empty() ? limit : std::min(limit, 4 * solutions.back().factor);
      review.add_stresses(problem.linear_solution(factor), factor);
      return review.verdict().finer_meshes;
    }

    /// Set up the problem with the one-way parts as they are at a load factor, and solve it.
    /// Returns nothing if the structure is then unstable without any load.
    std::optional<Solutions>
    solve_with_contact_at(const EquilibriumPath &path,
                          const double load_factor,
                          const unsigned int n,
                          std::optional<BucklingProblem> &problem)
    {
      const std::optional<State> contact =
        path.has_one_way_parts() ? std::optional(path.contact_at(load_factor)) : std::nullopt;
      problem.emplace(path.structure(), path.settings.constraint_method,
                      path.newton().system.load_set(), contact ? &*contact : nullptr);
      if (problem->has_constants && !problem->is_stable_without_load())
        return {};
      return problem->lowest(n);
    }

    /**
     * Beside constant loads, which parts bear depends on the factor. This finds the least factor at
     * which the structure is unstable with the parts that bear there. That may be where a part lets
     * go, and all lower factors of the new problem are then raised to it.
     */
    Solutions
    solve_with_own_contact(const EquilibriumPath &path,
                           const unsigned int n,
                           std::optional<BucklingProblem> &problem)
    {
      constexpr double accuracy = 1e-4;
      constexpr double unbounded = std::numeric_limits<double>::infinity();
      constexpr double smallest_factor = 1e-6;
      double stable = 0;
      double unstable = unbounded;
      for (double factor = 1;;)
      {
        const bool is_last = unstable - stable <= accuracy * stable || unstable < smallest_factor;
        std::optional<Solutions> solutions;
        try
        {
          solutions = solve_with_contact_at(path, is_last ? unstable : factor, n, problem);
        }
        catch (const StepFailure &failure)
        {
          if (is_last || !path.has_one_way_parts())
            throw AnalysisError(fmt::format(
              "At the load factor {:.4g}, before anything buckles, {}.", stable, failure.what()));
        }
        if (!solutions && (is_last || !path.has_one_way_parts()))
          throw AnalysisError(
            stable == 0 ?
              "The structure buckles under its pretension and its constant cases alone." :
              fmt::format("At the load factor {:.4g} a one-way part lets go, and the structure "
                          "then buckles under its pretension and its constant cases alone.",
                          stable));
        if (solutions && (is_last || solutions->empty() || !path.has_one_way_parts() ||
                          !problem->has_constants ||
                          std::abs((*solutions)[0].factor - factor) <= accuracy * factor))
        {
          for (BucklingProblem::Solution &solution : *solutions)
            solution.factor = std::max(solution.factor, is_last ? unstable : 0);
          return *solutions;
        }

        const double lowest = solutions ? (*solutions)[0].factor : 0;
        (lowest > factor ? stable : unstable) = factor;
        factor = stable < lowest && lowest < unstable ? lowest : std::midpoint(stable, unstable);
      }
    }

    BucklingModes
    as_directions(const Structure &structure, const BucklingProblem &problem, Solutions &solutions)
    {
      BucklingModes found{{}, {}, problem.largest_strain, problem.has_complex_factors};
      for (auto &[factor, mode] : solutions)
      {
        found.factors.push_back(factor);
        found.modes.push_back(
          {std::move(mode), std::vector<double>(structure.owned_rows.n_elements())});
      }
      return found;
    }
  } // namespace

  Buckling
  find_buckling_modes(EquilibriumPath &path, const unsigned int n)
  {
    path.require_first_order();

    // If three meshes give no factor, the loads have none.
    for (unsigned int n_empty = 0;;)
    {
      std::optional<BucklingProblem> problem;
      Solutions solutions = solve_with_own_contact(path, n, problem);
      MeshReview::Verdict verdict = judge_meshes(path.structure(), *problem, solutions);
      n_empty += solutions.empty() ? 1 : 0;
      if (!verdict.finer_meshes && solutions.size() < n && problem->largest_strain > 0 &&
          n_empty < 3)
        verdict.finer_meshes = meshes_for_more_modes(path.structure(), *problem, solutions);
      if (!verdict.finer_meshes)
        return {as_directions(path.structure(), *problem, solutions), verdict.coarse_members};
      problem.reset();
      path.change_meshes(*verdict.finer_meshes);
    }
  }
} // namespace Tenon::internal
