#pragma once

#include <tenon/section/section.h>

#include <array>
#include <map>
#include <mutex>

namespace Tenon::internal
{
  /// The sections along a tapered member. Each is made when it is first asked for, by any thread.
  class Taper
  {
  public:
    /// Members with the same two ends share one. Throws as Section::towards() does.
    static std::shared_ptr<const Taper> between(const std::shared_ptr<const Section> &start,
                                                const std::shared_ptr<const Section> &end);

    Taper(std::shared_ptr<const Section> start, std::shared_ptr<const Section> end);

    /// The section at a fraction of the length.
    const std::shared_ptr<const Section> &at(double fraction) const;

    /**
     * Interpolate a quantity between five sections, which saves making one at this @p fraction.
     * That is exact for polynomials of the fourth degree, as the second moments of plates are.
     */
    template <typename Function>
    auto
    interpolate(const double fraction, const Function &quantity_of) const
    {
      auto sum = quantity_of(*at(nodes[0]));
      sum *= share_of_node(0, fraction);
      for (unsigned int i = 1; i < nodes.size(); ++i)
        sum += share_of_node(i, fraction) * quantity_of(*at(nodes[i]));
      return sum;
    }

    /// The fractions of those five sections.
    static constexpr std::array<double, 5> nodes = {0, 0.125, 0.5, 0.875, 1};

  private:
    /// Lagrange's polynomial of a node.
    static double share_of_node(unsigned int node, double fraction);

    std::shared_ptr<const Section> start;
    std::shared_ptr<const Section> end;
    mutable std::map<long, std::shared_ptr<const Section>> known;
    mutable std::mutex mutex;
  };
} // namespace Tenon::internal
