#include <tenon/base/exceptions.h>

#include "algebra/arnoldi.h"
#include "analysis/buckling.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    namespace MPI = dealii::Utilities::MPI;

    /// (K_0 + factor K_sigma) mode = 0 on the null space of the constraints at rest.
    class BucklingProblem
    {
    public:
      explicit BucklingProblem(EquilibriumPath &path)
        : structure(path.structure)
        , at_rest(structure)
        , newton(structure,
                 {.constraint_method = path.settings.constraint_method, .condense_members = false})
        , system(newton.system)
      {
        newton.factorize_at(at_rest);
        const Direction rate = newton.rate(at_rest);

        // The geometric stiffness takes the predicted strains, so a state with those of the linear
        // solution, but without its displacements, has the tangent K_0 + factor K_sigma.
        State stressed = at_rest;
        stressed.predict_variables(rate.values);
        for (const PlacedCell &cell : structure.cells)
          largest_strain = std::max(largest_strain, cell.placed_body->body->largest_strain(
                                                      cell.index, stressed.variables_of(cell)));
        largest_strain = MPI::max(largest_strain, structure.communicator);
        const double factor = stressed.load_factor = largest_strain > 0 ? 1e-6 / largest_strain : 1;
        for (double &strain : stressed.cell_variables)
          strain *= factor;
        std::ranges::transform(rate.multipliers, stressed.multipliers.begin(),
                               [&](const double f) { return factor * f; });

        elastic.copy_from(system.K);
        system.assemble(stressed);
        geometric.copy_from(system.K);
        geometric.add(-1, elastic);
        geometric /= factor;
        system.assemble_constraints(at_rest);
      }

      /// How many factors lie between 0 and this one. The tangent must be symmetric.
      unsigned int
      count_below(const double factor)
      {
        return factorize(factor).negative_pivots.value_or(0);
      }

      /// The inverses of the factors, with scaled modes.
      std::vector<Eigenpair>
      eigenpairs(const unsigned int n)
      {
        factorize(0);
        const auto apply = [&](const std::span<double> x)
        {
          NullSpaceSolver::Vector mode(system.r);
          NullSpaceSolver::Vector force(system.r);
          std::ranges::transform(x, structure.scales, mode.begin(), std::multiplies());
          geometric.vmult(force, mode);
          const Direction response = newton.respond_to(at_rest, {force.begin(), force.end()});
          for (std::size_t i = 0; i < x.size(); ++i)
            x[i] = -response.values[structure.owned_places[i]] / structure.scales[i];
        };
        std::vector<double> start = structure.noise(n);
        apply(start);
        if (MPI::logical_or(std::ranges::any_of(start, [](const double x) { return x != 0; }),
                            structure.communicator))
          return largest_eigenpairs(apply, start, n, Largest::real_part, structure.communicator);
        return {};
      }

      /// The relevant unknowns of a scaled mode.
      std::vector<double>
      unscaled(const std::vector<double> &scaled)
      {
        NullSpaceSolver::Vector mode(system.r);
        std::ranges::transform(scaled, structure.scales, mode.begin(), std::multiplies());
        return system.complete(mode, system.c).values;
      }

      /// Under the loads at the factor 1.
      double largest_strain = 0;

    private:
      Inertia
      factorize(const double factor)
      {
        system.K.copy_from(elastic);
        system.K.add(factor, geometric);
        return newton.solver.factorize(system.K, system.G);
      }

      const Structure &structure;
      State at_rest;
      Newton newton;
      Assembler &system;
      NullSpaceSolver::Matrix elastic;
      NullSpaceSolver::Matrix geometric;
    };

    /// The real factors at which strains are still below 1, and whether any were complex.
    bool
    keep_physical(std::vector<Eigenpair> &pairs, const double largest_strain)
    {
      const double smallest =
        pairs.empty() ? 0 : std::max(largest_strain, 1e-9 * std::abs(pairs[0].value));
      std::erase_if(pairs, [&](const Eigenpair &pair) { return !(pair.value.real() > smallest); });
      return std::erase_if(pairs, [](const Eigenpair &pair)
                           { return std::abs(pair.value.imag()) > 1e-6 * pair.value.real(); }) > 0;
    }
  } // namespace

  void
  find_buckling_modes(EquilibriumPath &path, unsigned int n)
  {
    BucklingProblem problem(path);
    const bool symmetric = path.newton.system.is_symmetric();
    if (symmetric && problem.largest_strain > 0)
      n = std::min(n, problem.count_below(1 / problem.largest_strain));

    // Arnoldi's method can miss a copy of a multiple factor. The count of negative pivots tells.
    std::vector<Eigenpair> pairs;
    for (unsigned int wanted = n + 1, attempt = 0; n > 0; wanted = 2 * wanted + 4, ++attempt)
    {
      pairs = problem.eigenpairs(wanted);
      if (keep_physical(pairs, problem.largest_strain) && attempt == 0)
        path.log.warn("some buckling factors are complex, and are left out.");
      pairs.resize(std::min<std::size_t>(pairs.size(), n));
      if (!symmetric || (pairs.empty() && problem.largest_strain == 0))
        break;
      const double checked = pairs.empty() ? 0 : (1 - 1e-4) / pairs.back().value.real();
      const auto n_below = std::ranges::count_if(pairs, [&](const Eigenpair &pair)
                                                 { return checked * pair.value.real() > 1; });
      if ((pairs.size() == n || problem.largest_strain == 0) &&
          problem.count_below(checked) == n_below)
        break;
      if (attempt == 2)
        throw AnalysisError(
          "The eigensolver missed some buckling modes. Ask for another number of Modes.");
    }

    const Structure &structure = path.structure;
    for (Eigenpair &pair : pairs)
    {
      path.results.buckling_factors.push_back(1 / pair.value.real());
      path.add_mode(State(structure), problem.unscaled(pair.vector));
    }
    if (!pairs.empty() && problem.largest_strain > 0.05 * pairs[0].value.real())
      path.log.warn(fmt::format("strains reach {:.2g} at the first buckling factor, which is "
                                "beyond a linearized analysis. Use \"arc length\".",
                                problem.largest_strain / pairs[0].value.real()));
  }

} // namespace Tenon::internal
