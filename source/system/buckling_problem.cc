#include <tenon/base/exceptions.h>

#include "system/buckling_problem.h"

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  BucklingProblem::BucklingProblem(const Structure &structure,
                                   const ConstraintMethod method,
                                   std::shared_ptr<const LoadSet> loads)
    : structure(structure)
    , at_rest(structure)
    , newton(structure,
             {.constraint_method = method, .condense_members = false},
             uncounted,
             std::move(loads))
    , system(newton.system)
  {
    newton.factorize_at(at_rest);
    const Direction rate = newton.rate(at_rest);
    linear_solution = rate.values;

    // The geometric stiffness takes the predicted strains, so a state with those of the linear
    // solution, but without its displacements, has the tangent K_0 + factor K_sigma.
    State stressed = at_rest;
    stressed.predict_variables(rate.values);
    for (const PlacedCell &cell : structure.cells)
      largest_strain =
        std::max(largest_strain,
                 cell.placed_body->body->largest_strain(cell.index, stressed.variables_of(cell)));
    largest_strain = MPI::max(largest_strain, structure.communicator);
    // At strains of 1e-6 the material is linear, and the difference from K_0 is well above
    // round-off.
    const double factor = stressed.instant.load_factor =
      largest_strain > 0 ? 1e-6 / largest_strain : 1;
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

  Inertia
  BucklingProblem::factorize(const double factor)
  {
    system.K.copy_from(elastic);
    system.K.add(factor, geometric);
    return newton.solver.factorize(system.K, system.G);
  }

  Spectrum
  BucklingProblem::spectrum_about(const double shift, const unsigned int n)
  {
    factorize(shift);
    NullSpaceSolver::Vector mode(system.r);
    NullSpaceSolver::Vector force(system.r);
    const auto apply = [&](const std::span<double> x)
    {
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

  bool
  BucklingProblem::take_factors(const Spectrum &spectrum, const double shift, const unsigned int n)
  {
    std::erase_if(found, [&](const Solution &solution) { return solution.factor > shift; });
    for (const auto &[value, scaled] : spectrum.pairs)
    {
      if (found.size() == n || value.real() < spectrum.unconverged.value_or(value.real()))
        break;
      if (!(value.real() * (limit - shift) > 1))
        return false;
      if (std::abs(value.imag()) > 1e-6 * value.real())
      {
        has_complex_factors = true;
        continue;
      }
      NullSpaceSolver::Vector mode(system.r);
      std::ranges::transform(scaled, structure.scales, mode.begin(), std::multiplies());
      found.push_back({shift + 1 / value.real(), system.complete(at_rest, mode, system.c).values});
      limit = std::min(limit, 1e9 * found[0].factor);
    }
    return true;
  }

  bool
  BucklingProblem::are_all_found_below(const double factor)
  {
    Assert(system.is_symmetric(), dealii::ExcInternalError());
    return factorize(factor).negative_pivots.value_or(0) ==
           std::ranges::count_if(found, [&](const Solution &solution)
                                 { return solution.factor < factor; });
  }

  double
  BucklingProblem::approach_missing(double low, const double ratio)
  {
    for (double high = limit; high > ratio * low;)
    {
      const double middle = std::sqrt(low * high);
      (are_all_found_below(middle) ? low : high) = middle;
    }
    return low;
  }

  std::vector<BucklingProblem::Solution>
  BucklingProblem::lowest(unsigned int n)
  {
    const bool is_symmetric = system.is_symmetric();
    if (largest_strain > 0)
      limit = 1 / largest_strain;
    if (is_symmetric && largest_strain > 0)
      n = std::min(n, factorize(limit).negative_pivots.value_or(0));

    // Members in tension buckle under the reversed loads. If they do so early, their factors dwarf
    // the wanted ones in the inverse. A shift towards those brings them out.
    constexpr int most_passes = 40;
    double shift = 0;
    unsigned int n_spare = 1;
    for (int pass = 0; n > 0; ++pass)
    {
      const auto n_known = std::ranges::count_if(found, [&](const Solution &solution)
                                                 { return solution.factor < shift; });
      const Spectrum spectrum = spectrum_about(shift, n - n_known + n_spare);
      if (spectrum.radius == 0)
        break;
      const double low = shift > 0 ? shift : 0.5 / spectrum.radius;
      if (pass == 0)
        limit = std::min(limit, 1e12 * low);
      const bool may_be_more = take_factors(spectrum, shift, n);
      if (is_symmetric)
      {
        // Arnoldi's method can also miss a copy of a multiple factor.
        if (are_all_found_below(found.size() == n ? (1 - 1e-4) * found.back().factor : limit))
          break;
        if (!spectrum.unconverged)
          n_spare = std::min(2 * n_spare + 4, n + 30);
        shift = approach_missing(low, 1 + std::max(std::pow(0.25, pass), 1e-4));
      }
      else
      {
        // Without a count, the shift stops short of whatever the iteration has begun to see.
        if (found.size() == n || !may_be_more || !spectrum.unconverged || 8 * shift > limit * 7)
          break;
        shift = std::min(
          {8 * low, limit * 0.9, shift + 0.9 / std::max(*spectrum.unconverged, 1 / limit)});
      }
      if (pass == most_passes)
        throw AnalysisError(
          "The eigensolver did not find all buckling modes. Ask for another number of Modes.");
    }
    return found;
  }
} // namespace Tenon::internal
