#include <tenon/base/exceptions.h>

#include "algebra/arnoldi.h"
#include "system/soft_modes.h"

#include <algorithm>

namespace Tenon::internal
{
  bool
  has_negative_soft_modes(const Structure &structure, Newton &newton, const State &state)
  {
    try
    {
      State copy = state;
      newton.factorize_at(copy);
    }
    catch (const StepFailure &)
    {
      return false;
    }

    // The largest eigenvalues of the inverse belong to the softest modes.
    const auto apply = [&](const std::span<double> x)
    {
      std::vector<double> force(x.size());
      std::ranges::transform(x, structure.scales, force.begin(), std::divides());
      const Direction response = newton.respond_to(state, force);
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = response.values[structure.owned_places[i]] / structure.scales[i];
    };
    std::vector<double> start = structure.noise(0);
    apply(start);
    if (!dealii::Utilities::MPI::logical_or(
          std::ranges::any_of(start, [](const double x) { return std::abs(x) > 1e-80; }),
          structure.communicator))
      return false;
    const std::vector<Eigenpair> pairs =
      largest_eigenpairs(apply, start, 8, Largest::magnitude, structure.communicator).pairs;
    double largest = 0;
    for (const Eigenpair &pair : pairs)
      largest = std::max(largest, std::abs(pair.value));
    return std::ranges::any_of(
      pairs, [&](const Eigenpair &pair)
      { return -pair.value.real() > std::max(10 * std::abs(pair.value.imag()), 1e-6 * largest); });
  }
} // namespace Tenon::internal
