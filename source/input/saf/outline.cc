#include <tenon/base/parameter_set.h>

#include "input/saf/outline.h"
#include "section/shapes/catalogue/catalogue.h"

#include <deal.II/base/quadrature_lib.h>

namespace Tenon::internal::saf
{
  namespace
  {
    /// Return whether a built-in shape stays as it is if direction 1, or 2, is reversed.
    std::array<bool, 2>
    symmetries_of(const std::string &shape)
    {
      const bool is_skew = shape == "angle" || shape == "Z";
      return {!is_skew && shape != "channel", !is_skew && shape != "tee"};
    }
  } // namespace

  void
  Measures::add(const Point2 &point, const double weight, const double modulus)
  {
    area += weight;
    stiffness += modulus * weight;
    first_moments += modulus * weight * point;
    products +=
      modulus * weight * outer_product(dealii::Tensor<1, 2>(point), dealii::Tensor<1, 2>(point));
  }

  void
  Measures::extend_box(const Point2 &point)
  {
    for (unsigned int d = 0; d < 2; ++d)
    {
      lowest[d] = std::min(lowest[d], point[d]);
      highest[d] = std::max(highest[d], point[d]);
    }
  }

  Point2
  Measures::centroid() const
  {
    Point2 center = first_moments / stiffness;
    for (unsigned int d = 0; d < 2; ++d)
      if (std::abs(center[d]) < 1e-13 * (highest[d] - lowest[d]))
        center[d] = 0;
    return center;
  }

  dealii::Tensor<2, 2>
  Measures::second_moments() const
  {
    const dealii::Tensor<1, 2> center = centroid();
    return area * (products / stiffness - outer_product(center, center));
  }

  Outline::Outline(const std::string &shape, const Dimensions &dimensions)
    : is_symmetric(symmetries_of(shape))
  {
    for (const auto &[key, value] : dimensions)
      keys.push_back({key, as_text(value)});
    patches = make_plugin<Shape>(shape, keys)->patches();
    keys.insert(keys.begin(), {"Shape", shape});
  }

  Outline::Outline(const std::string &profile)
  {
    const CatalogueProfile &found = find_profile(profile);
    const std::string name = found.name.to_string();
    keys = {{"Shape", "profile"}, {"Profile", name}};
    patches = make_plugin<Shape>("profile", {{"Profile", name}, {"Length unit", "m"}})->patches();
    is_symmetric = symmetries_of(found.shape);
  }

  Outline::Outline(const std::array<Point2, 4> &corners)
    : patches{{"plate", NurbsPatch::bilinear(corners)}}
  {
  }

  void
  Outline::mirror(const unsigned int direction)
  {
    if (is_symmetric[direction])
      return;
    keys.clear();
    for (Shape::Patch &patch : patches)
      for (Point2 &point : patch.surface.control_points)
        point[direction] = -point[direction];
  }

  void
  Outline::raise(const double distance)
  {
    keys.clear();
    is_symmetric[1] = false;
    for (Shape::Patch &patch : patches)
      for (Point2 &point : patch.surface.control_points)
        point[1] += distance;
  }

  void
  Outline::attach(const Outline &other)
  {
    keys.clear();
    is_symmetric = {is_symmetric[0] && other.is_symmetric[0], false};
    patches.insert(patches.end(), other.patches.begin(), other.patches.end());
  }

  Measures
  Outline::measures() const
  {
    const dealii::QGauss<1> rule(10);
    Measures sums;
    for (const Shape::Patch &patch : patches)
    {
      const NurbsPatch &surface = patch.surface;
      const dealii::Tensor<1, 2> range = surface.parameters_at(1, 1) - surface.parameters_at(0, 0);
      for (unsigned int i = 0; i < rule.size(); ++i)
        for (unsigned int j = 0; j < rule.size(); ++j)
        {
          const NurbsPatch::Values values =
            surface.evaluate(surface.parameters_at(rule.point(i)[0], rule.point(j)[0]));
          sums.add(values.position, std::abs(determinant(values.jacobian)) * range[0] * range[1] *
                                      rule.weight(i) * rule.weight(j));
        }

      // The arcs of the built-in shapes are farthest out at their ends or in their middles.
      for (unsigned int side = 0; side < 4; ++side)
        for (const double fraction : {0., 0.5, 1.})
          sums.extend_box(surface.evaluate_on_side(side, fraction).position);
    }
    return sums;
  }

  void
  Outline::write(Subsection &section) const
  {
    for (const Subsection::Entry &entry : keys)
      set(section, entry.key, entry.value);
    if (!keys.empty())
      return;

    set(section, "Shape", "patches");
    unsigned int number = 0;
    for (const auto &[name, surface] : patches)
    {
      Subsection &patch =
        add_part(section, "Patch", fmt::format("{} {}", name, ++number), section.location);
      for (unsigned int d = 0; d < 2; ++d)
      {
        set(patch, fmt::format("Degree {}", d + 1), surface.bases[d].degree());
        set(patch, fmt::format("Knots {}", d + 1), surface.bases[d].knots());
      }
      set(patch, "Control points", surface.control_points);
      set(patch, "Weights", surface.weights);
    }
  }
} // namespace Tenon::internal::saf
