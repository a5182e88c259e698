#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/section/shape.h>

#include <numbers>

namespace Tenon::internal
{
  class ZShape : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Width", width, "The width of one flange, web included.").required().above(0);
      parameters.add("Height", height, "The overall depth.").required().above(0);
      parameters.add("Thickness", thickness, "The thickness of web and flanges alike.").above(0);
      parameters.add("Web thickness", web_thickness, "Instead of Thickness, for the web.").above(0);
      parameters.add("Flange thickness", flange_thickness, "Instead of Thickness, for the flanges.")
        .above(0);
      parameters.add("Fillet radius", radius, "The radius in the two re-entrant corners.")
        .at_least(0);
    }

    void
    initialize() override
    {
      if (thickness.has_value() == (web_thickness && flange_thickness))
        throw ValueError(
          "Thickness", "set either this key, or both \"Web thickness\" and \"Flange thickness\".");
      web = web_thickness ? *web_thickness : *thickness;
      flange = flange_thickness ? *flange_thickness : *thickness;
      if (web >= width)
        throw ValueError(web_thickness ? "Web thickness" : "Thickness",
                         "the web must be thinner than the width.");
      if (2 * flange >= height)
        throw ValueError(flange_thickness ? "Flange thickness" : "Thickness",
                         "the two flanges together must be thinner than the height.");
      if (radius > std::min(width - web, height / 2 - flange) + round_off())
        throw ValueError("Fillet radius",
                         "a fillet may reach neither past the flange's tip nor past mid-depth.");
    }

    std::vector<Patch>
    patches() const override
    {
      // The upper half; the lower one is the same turned by half a turn.
      const double top = height / 2;
      const double web_end = top - flange - radius;
      const double root = web / 2 + radius;
      const double tip = width - web / 2;
      std::vector<Patch> all;
      if (radius > 0)
      {
        const Point outer_corner(-web / 2, top);
        all.push_back({"corner", ruled_to_fillet({-web / 2, web_end}, outer_corner, 0)});
        all.push_back({"corner", ruled_to_fillet(outer_corner, {root, top}, 1)});
      }
      else
        all.push_back({"corner", box(-web / 2, root, web_end, top)});
      if (tip - root > round_off())
      {
        all.push_back({"flange", box(root, (root + tip) / 2, top - flange, top)});
        all.push_back({"flange tip", box((root + tip) / 2, tip, top - flange, top)});
      }

      for (Patch lower : std::vector<Patch>(all))
      {
        for (Point &point : lower.surface.control_points)
          point *= -1;
        all.push_back(std::move(lower));
      }
      if (web_end > round_off())
        all.push_back({"web", box(-web / 2, web / 2, -web_end, web_end)});
      return all;
    }

  private:
    using Point = dealii::Point<2>;

    double
    round_off() const
    {
      return 1e-10 * std::min(width, height);
    }

    static NurbsPatch
    box(const double left, const double right, const double bottom, const double top)
    {
      return NurbsPatch::bilinear({{{left, bottom}, {right, bottom}, {left, top}, {right, top}}});
    }

    /// The patch between a straight line and the first or second half of the upper fillet.
    NurbsPatch
    ruled_to_fillet(const Point &start, const Point &end, const unsigned int half) const
    {
      constexpr double step = std::numbers::pi / 8;
      const Point center(web / 2 + radius, height / 2 - flange - radius);
      const std::vector<double> weights = {1, 1, 1, 1, std::cos(step), 1};
      std::vector<Point> points = {start, (start + end) / 2, end};
      for (unsigned int i = 0; i < 3; ++i)
      {
        const double angle = step * (2 * half + i);
        points.push_back(center +
                         radius / weights[3 + i] * Point(-std::cos(angle), std::sin(angle)));
      }
      return {{SplineBasis::uniform(2, 1), SplineBasis::uniform(1, 1)}, points, weights};
    }

    double width = 0;
    double height = 0;
    std::optional<double> thickness;
    std::optional<double> web_thickness;
    std::optional<double> flange_thickness;
    double radius = 0;

    double web = 0;
    double flange = 0;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        ZShape,
                        "Z",
                        "A Z whose upper flange points along direction 1. Fillets are exact "
                        "circles and need a degree of 2 or more.");
} // namespace Tenon::internal
