#include <tenon/base/exceptions.h>
#include <tenon/structure/direction.h>

namespace Tenon
{
  Direction &
  Direction::add(const double factor, const Direction &other)
  {
    if (values.size() != other.values.size() || multipliers.size() != other.multipliers.size())
      throw Error("Directions of different meshes cannot be added.");
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += factor * other.values[i];
    for (std::size_t i = 0; i < multipliers.size(); ++i)
      multipliers[i] += factor * other.multipliers[i];
    load_factor += factor * other.load_factor;
    return *this;
  }

  Direction
  operator*(const double factor, Direction direction)
  {
    for (std::vector<double> *part : {&direction.values, &direction.multipliers})
      for (double &value : *part)
        value *= factor;
    direction.load_factor *= factor;
    return direction;
  }
} // namespace Tenon
