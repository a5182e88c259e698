#pragma once

#include <array>
#include <span>
#include <vector>

namespace Tenon::internal
{
  /**
   * Carries samples along a member over to other places. Both lists of places ascend, and a place
   * that comes twice is a jump. The new places must have all jumps that the old ones have.
   */
  class Resampling
  {
  public:
    static constexpr std::size_t most_nodes = 5;

    /// Each new value comes from the polynomial through the @p n_nodes nearest samples on its side
    /// of all jumps.
    Resampling(std::span<const double> from, std::span<const double> to, std::size_t n_nodes);

    /// Return the value at the new place @p j. The function gives the sample with an index.
    template <typename Samples>
    double
    value_at(const std::size_t j, const Samples &sample) const
    {
      const Stencil &stencil = stencils[j];
      double sum = 0;
      for (std::size_t k = 0; k < stencil.size; ++k)
        sum += stencil.weights[k] * sample(stencil.first + k);
      return sum;
    }

  private:
    struct Stencil
    {
      std::size_t first;
      std::size_t size;
      std::array<double, most_nodes> weights = {};
    };

    std::vector<Stencil> stencils;
  };
} // namespace Tenon::internal
