#pragma once

#include <tenon/body/body.h>

namespace Tenon::internal
{
  /**
   * Finds the largest of the stresses that it is given. Where several are equal but for round-off,
   * it names the first place along the axis, and then across it. So the place depends neither on
   * the order in which they come nor on the partition.
   */
  class PeakFinder
  {
  public:
    /// Stresses above this share of the largest count as equal to it.
    static constexpr double equal_share = 1 - 1e-6;

    void
    add(const StressPeak &candidate)
    {
      if (!(candidate.von_mises > equal_share * largest))
        return;
      if (equal_share * candidate.von_mises > largest)
        candidates.clear();
      largest = std::max(largest, candidate.von_mises);
      candidates.push_back(candidate);
    }

    StressPeak
    peak() const
    {
      const auto place = [](const StressPeak &p) {
        return std::array{p.s, p.zeta[0], p.zeta[1], p.position[0], p.position[1], p.position[2]};
      };
      const StressPeak *first = nullptr;
      for (const StressPeak &candidate : candidates)
        if (candidate.von_mises > equal_share * largest &&
            (first == nullptr || place(candidate) < place(*first)))
          first = &candidate;
      return first == nullptr ? StressPeak() :
                                StressPeak{largest, first->s, first->zeta, first->position};
    }

  private:
    double largest = 0;
    std::vector<StressPeak> candidates;
  };
} // namespace Tenon::internal
