#pragma once

#include <vector>

namespace Tenon
{
  /**
   * A change of a structure's state: a Newton increment, the tangent of a path, or a mode. Each
   * rank holds its share, in an order that is Tenon's own. A Path makes and measures directions.
   */
  struct Direction
  {
    /// Add a multiple of another direction of the same structure.
    Direction &add(double factor, const Direction &other);

    /// The change of the unknowns, and of the constraints' multipliers.
    std::vector<double> values;
    std::vector<double> multipliers;
    double load_factor = 0;
  };

  Direction operator*(double factor, Direction direction);
} // namespace Tenon
