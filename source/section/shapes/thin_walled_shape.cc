#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "section/shapes/arc_patches.h"
#include "section/shapes/thin_walled_shape.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    NurbsPatch
    upright_box(const double left, const double right, const double bottom, const double top)
    {
      return NurbsPatch::bilinear({{{left, bottom}, {right, bottom}, {left, top}, {right, top}}});
    }
  } // namespace

  ThinWalledShape::ThinWalledShape(const unsigned int n_webs,
                                   const unsigned int n_flanges,
                                   const unsigned int n_fillets_across)
    : n_webs(n_webs)
    , n_flanges(n_flanges)
    , n_fillets_across(n_fillets_across)
  {
  }

  void
  ThinWalledShape::declare_parameters(ParameterSet &parameters)
  {
    parameters.add("Width", width, "The width of a flange, web included.").required().above(0);
    parameters.add("Height", height, "The overall depth.").required().above(0);
    parameters.add("Thickness", thickness, "The thickness of webs and flanges alike.").above(0);
    parameters
      .add("Web thickness", web_thickness, "Instead of Thickness, for the walls along direction 2.")
      .above(0);
    parameters
      .add("Flange thickness", flange_thickness,
           "Instead of Thickness, for the walls along direction 1.")
      .above(0);
    parameters
      .add("Fillet radius", radius,
           "The radius in the re-entrant corners. Needs a degree of 2 or more.")
      .at_least(0);
  }

  void
  ThinWalledShape::initialize()
  {
    if (thickness.has_value() == (web_thickness && flange_thickness))
      throw ValueError("Thickness",
                       "set either this key, or both \"Web thickness\" and \"Flange thickness\".");
    web = web_thickness ? *web_thickness : *thickness;
    flange = flange_thickness ? *flange_thickness : *thickness;
    if (n_webs * web >= width)
      throw ValueError(web_thickness ? "Web thickness" : "Thickness",
                       fmt::format("must be less than {} for this width.", width / n_webs));
    if (n_flanges * flange >= height)
      throw ValueError(flange_thickness ? "Flange thickness" : "Thickness",
                       fmt::format("must be less than {} for this height.", height / n_flanges));
    const double room =
      std::min((width - n_webs * web) / n_fillets_across, height / n_flanges - flange);
    if (radius > room + round_off())
      throw ValueError("Fillet radius", fmt::format("there is room for at most {:.6g}.", room));
  }

  double
  ThinWalledShape::round_off() const
  {
    return 1e-10 * std::min(width, height);
  }

  ThinWalledShape::Patches
  ThinWalledShape::corner(const double left, const double right, const double tip) const
  {
    const double top = height / 2;
    const dealii::Point<2> center(right + radius, top - flange - radius);
    Patches patches;
    if (radius > 0)
    {
      // The diagonal cuts the corner into two patches, each with half of the fillet.
      constexpr double pi = std::numbers::pi;
      patches.push_back({"corner", between_line_and_arc({left, center[1]}, {left, top}, center,
                                                        radius, pi, 0.75 * pi)});
      patches.push_back({"corner", between_line_and_arc({left, top}, {center[0], top}, center,
                                                        radius, 0.75 * pi, pi / 2)});
    }
    else
      patches.push_back({"corner", upright_box(left, right, center[1], top)});

    if (tip - center[0] > round_off())
    {
      const double middle = (center[0] + tip) / 2;
      patches.push_back({"flange", upright_box(center[0], middle, top - flange, top)});
      patches.push_back({"flange", upright_box(middle, tip, top - flange, top)});
    }
    return patches;
  }

  void
  ThinWalledShape::add_web(const double left,
                           const double right,
                           Patches &patches,
                           const double spared) const
  {
    const double top = height / 2 - flange - radius;
    const double bottom = n_flanges == 2 ? -top : spared - height / 2;
    if (top - bottom > 2 * round_off())
      patches.push_back({"web", upright_box(left, right, bottom, top)});
  }

  ThinWalledShape::Patches
  ThinWalledShape::mirrored(Patches patches, const double sign_1, const double sign_2)
  {
    for (Patch &patch : patches)
      for (dealii::Point<2> &point : patch.surface.control_points)
        point = {sign_1 * point[0], sign_2 * point[1]};
    return patches;
  }

  ThinWalledShape::Patches
  ThinWalledShape::with_images(Patches patches, const double sign_1, const double sign_2)
  {
    std::ranges::move(mirrored(patches, sign_1, sign_2), std::back_inserter(patches));
    return patches;
  }
} // namespace Tenon::internal
