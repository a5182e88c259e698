#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "section/shapes/arc_patches.h"
#include "section/shapes/thin_walled_shape.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  /// The shape "box", whose corners may be rounded inside and outside.
  class HollowBox : public ThinWalledShape
  {
  public:
    HollowBox()
      : ThinWalledShape(2, 2, 2)
    {
    }

    void
    declare_parameters(ParameterSet &parameters) override
    {
      ThinWalledShape::declare_parameters(parameters);
      parameters.add("Outer radius", outer_radius, "The radius of the outer corners.").at_least(0);
    }

    void
    initialize() override
    {
      ThinWalledShape::initialize();
      if (const double room = std::min(width, height) / 2; outer_radius > room + round_off())
        throw ValueError("Outer radius", fmt::format("there is room for at most {:.6g}.", room));

      // At this radius the outer arc touches the inner one.
      if (const double limit = radius + web + flange + std::sqrt(2 * web * flange);
          outer_radius >= limit)
        throw ValueError("Outer radius",
                         fmt::format("cuts through the corners. It must be less than {:.6g} for "
                                     "these walls and this Fillet radius.",
                                     limit));
    }

    Patches
    patches() const override
    {
      return outer_radius > 0 ? with_round_corners() : with_sharp_corners();
    }

  private:
    /// Two channels whose flanges meet.
    Patches
    with_sharp_corners() const
    {
      Patches half = with_images(corner(-width / 2, web - width / 2, 0), 1, -1);
      add_web(-width / 2, web - width / 2, half);
      return with_images(half, -1, 1);
    }

    /// Four bends with walls between them. The two arcs of a bend need not share their centre, so
    /// the walls are trapezoids.
    Patches
    with_round_corners() const
    {
      const double x = width / 2;
      const double y = height / 2;
      const dealii::Point<2> inner(x - web - radius, y - flange - radius);
      const dealii::Point<2> outer(x - outer_radius, y - outer_radius);
      const NurbsPatch bend =
        between_arcs(inner, radius, outer, outer_radius, 0, std::numbers::pi / 2);
      Patches half = with_images({{"corner", bend}}, 1, -1);
      if (std::max(inner[1], outer[1]) > round_off())
        half.push_back(
          {"web", NurbsPatch::bilinear(
                    {{{x - web, -inner[1]}, {x, -outer[1]}, {x - web, inner[1]}, {x, outer[1]}}})});
      if (std::max(inner[0], outer[0]) > round_off())
        half.push_back(
          {"flange",
           NurbsPatch::bilinear(
             {{{-inner[0], y - flange}, {inner[0], y - flange}, {-outer[0], y}, {outer[0], y}}})});
      return with_images(half, -1, -1);
    }

    double outer_radius = 0;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        HollowBox,
                        "box",
                        "A hollow rectangle. The Fillet radius is that of its inner corners.");
} // namespace Tenon::internal
