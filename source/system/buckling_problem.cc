#include <tenon/base/exceptions.h>

#include "structure/gaps.h"
#include "structure/heating.h"
#include "system/buckling_problem.h"

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  BucklingProblem::BucklingProblem(const Structure &structure,
                                   const ConstraintMethod method,
                                   std::shared_ptr<const LoadSet> loads,
                                   const State *contact)
    : structure(structure)
    , at_rest(structure)
    , newton(structure,
             {.constraint_method = method, .condense_members = false},
             uncounted,
             std::move(loads))
    , system(newton.system)
  {
    at_rest.instant.constant_factor = 0;
    if (contact != nullptr)
    {
      // A foundation bears by the sign of the motion alone, so a trace of that is enough.
      std::ranges::transform(contact->values, at_rest.values.begin(),
                             [](const double value) { return 0x1p-100 * value; });
      const Gaps gaps(structure);
      gaps.set(at_rest, gaps.settings(*contact));
      newton.follow_gaps(at_rest);
    }
    newton.factorize_at(at_rest);
    varying = newton.rate(at_rest);
    constant = newton.rate(at_rest, 0, 1);
    elastic.copy_from(system.K);
    largest_strain =
      find_geometric_stiffness(varying, {.load_factor = 1, .constant_factor = 0}, geometric);
    State under_constants = at_rest.packed();
    under_constants.instant = {};
    const auto is_zero = [](const double value) { return value == 0; };
    has_constants =
      largest_free_strain(under_constants) > 0 ||
      MPI::logical_or(!std::ranges::all_of(constant.values, is_zero), structure.communicator);
    if (has_constants)
    {
      NullSpaceSolver::Matrix of_constants;
      find_geometric_stiffness(constant, {}, of_constants);
      elastic.add(1, of_constants);
    }
    system.assemble_constraints(at_rest);
  }

  double
  BucklingProblem::find_geometric_stiffness(const Direction &solution,
                                            const Instant &instant,
                                            NullSpaceSolver::Matrix &stiffness)
  {
    // The geometric stiffness takes the predicted strains, so a state with those of the linear
    // solution, but without its displacements, has the tangent K_0 + factor K_sigma.
    State stressed = at_rest;
    stressed.instant = instant;
    stressed.predict_variables(solution.values);
    double strain = largest_free_strain(stressed);
    for (const PlacedCell &cell : structure.cells)
      strain = std::max(
        strain, cell.placed_body->body->largest_strain(cell.index, stressed.variables_of(cell)));
    strain = MPI::max(strain, structure.communicator);

    // At strains of 1e-6 the material is linear, and the difference from K_0 is well above
    // round-off. Smaller ones than these are the trace of the contact.
    constexpr double trace = 1e-35;
    strain = strain > trace ? strain : 0;
    const double factor = strain > 0 ? 1e-6 / strain : 1;
    stressed.instant.load_factor *= factor;
    stressed.instant.constant_factor *= factor;
    for (double &variable : stressed.cell_variables)
      variable *= factor;
    std::ranges::transform(solution.multipliers, stressed.multipliers.begin(),
                           [&](const double f) { return factor * f; });

    system.assemble(stressed);
    stiffness.copy_from(system.K);
    stiffness.add(-1, elastic);
    stiffness /= factor;
    return strain;
  }

  bool
  BucklingProblem::is_stable_without_load()
  {
    return factorize(0).is_stable();
  }

  State
  BucklingProblem::linear_solution(const double factor) const
  {
    State state = at_rest.packed();
    state.instant = {.load_factor = 1, .constant_factor = factor > 0 ? 1 / factor : 1};
    state.values = Direction(varying).add(state.instant.constant_factor, constant).values;
    return state;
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
