#include <tenon/base/exceptions.h>
#include <tenon/structure/direction.h>

#include "base/dense.h"
#include "base/threads.h"

namespace Tenon
{
  Direction &
  Direction::add(const double factor, const Direction &other)
  {
    if (values.size() != other.values.size() || multipliers.size() != other.multipliers.size())
      throw Error("Directions of different meshes cannot be added.");
    const auto add_to = [&](std::vector<double> &sum, const std::vector<double> &term)
    {
      internal::for_ranges(sum.size(), internal::grain_of_numbers,
                           [&](const Eigen::Index begin, const Eigen::Index end)
                           {
                             Eigen::VectorXd::Map(&sum[begin], end - begin) +=
                               factor * Eigen::VectorXd::Map(&term[begin], end - begin);
                           });
    };
    add_to(values, other.values);
    add_to(multipliers, other.multipliers);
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
