#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "section/shapes/arc_patches.h"
#include "section/shapes/thin_walled_shape.h"

#include <numbers>

namespace Tenon::internal
{
  /// The shape "angle": one corner with its web, mirrored so that the flange is at the bottom.
  class Angle : public ThinWalledShape
  {
  public:
    Angle()
      : ThinWalledShape(1, 1, 1)
    {
    }

    void
    declare_parameters(ParameterSet &parameters) override
    {
      ThinWalledShape::declare_parameters(parameters);
      parameters.add("Toe radius", toe_radius, "The radius of the inner edge at each leg's tip.")
        .at_least(0);
    }

    void
    initialize() override
    {
      ThinWalledShape::initialize();
      if (toe_length(flange) > width - web - radius + round_off() ||
          toe_length(web) > height - flange - radius + round_off())
        throw ValueError("Toe radius", "there is no room for it between the fillet and the tip.");
    }

    Patches
    patches() const override
    {
      const double left = -width / 2;
      const dealii::Point<2> flange_end(width / 2 - toe_length(flange), height / 2);
      const dealii::Point<2> web_end(left, toe_length(web) - height / 2);
      Patches upside_down = corner(left, left + web, flange_end[0]);
      add_web(left, left + web, upside_down, toe_length(web));
      if (toe_radius > 0)
      {
        for (Patch &patch : toe("flange", flange))
          upside_down.push_back(placed(std::move(patch), flange_end, {1, 0}, {0, -1}));
        for (Patch &patch : toe("web", web))
          upside_down.push_back(placed(std::move(patch), web_end, {0, -1}, {1, 0}));
      }
      return mirrored(upside_down, 1, -1);
    }

  private:
    /// How far the rounding reaches along a leg. An arc whose radius exceeds the leg's thickness
    /// meets the back of the leg before it has made a quarter turn.
    double
    toe_length(const double leg) const
    {
      return leg < toe_radius ? std::sqrt(leg * (2 * toe_radius - leg)) : toe_radius;
    }

    /// The rounded tip of a leg of the given thickness, which runs along direction 1 and has its
    /// back on that axis. The patches fan out from the origin, since a four-sided one would have a
    /// flat corner, where stresses cannot be evaluated.
    Patches
    toe(const std::string &name, const double leg) const
    {
      const dealii::Point<2> origin;
      const dealii::Point<2> center(0, leg - toe_radius);
      const double last_angle = std::asin(std::max(0., 1 - leg / toe_radius));
      Patches fan = {{name, between_line_and_arc(origin, origin, center, toe_radius,
                                                 std::numbers::pi / 2, last_angle)}};
      if (center[1] > round_off())
        fan.push_back({name, NurbsPatch::bilinear(
                               {{origin, origin, {toe_radius, 0}, {toe_radius, center[1]}}})});
      return fan;
    }

    /// The patch with its origin moved to @p origin, and its directions turned into the given ones.
    static Patch
    placed(Patch patch,
           const dealii::Point<2> &origin,
           const dealii::Point<2> &along,
           const dealii::Point<2> &across)
    {
      for (dealii::Point<2> &point : patch.surface.control_points)
        point = origin + point[0] * along + point[1] * across;
      return patch;
    }

    double toe_radius = 0;
  };

  TENON_REGISTER_PLUGIN(Shape, Angle, "angle", "An angle with its corner at the lower left.");
} // namespace Tenon::internal
