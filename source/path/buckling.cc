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
      review.add_stresses(problem.linear_solution, solutions.empty() ? 0 : solutions.back().factor);
      for (const auto &[factor, mode] : solutions)
        review.add_mode(mode, problem.linear_solution, factor);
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
      review.add_stresses(problem.linear_solution,
                          solutions.empty() ? limit : std::min(limit, 4 * solutions.back().factor));
      return review.verdict().finer_meshes;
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
    // If three meshes give no factor, the loads have none.
    for (unsigned int n_empty = 0;;)
    {
      std::optional<BucklingProblem> problem(std::in_place, path.structure(),
                                             path.settings.constraint_method,
                                             path.newton().system.load_set());
      Solutions solutions = problem->lowest(n);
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
