#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/section/shape.h>

#include "section/shapes/arc_patches.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    /// The angles of the diagonals, at which the four quarters of a round shape meet.
    double
    diagonal_angle(const unsigned int i)
    {
      return (2 * i + 1) * std::numbers::pi / 4;
    }
  } // namespace

  /// The shape "circle": a square core with four patches between it and the rim.
  class Circle : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Diameter", diameter, "The outer diameter.").required().above(0);
    }

    std::vector<Patch>
    patches() const override
    {
      const double a = diameter / 5;
      const std::array<dealii::Point<2>, 4> corners = {{{a, a}, {-a, a}, {-a, -a}, {a, -a}}};
      std::vector<Patch> all = {
        {"core", NurbsPatch::bilinear({corners[2], corners[3], corners[1], corners[0]})}};
      for (unsigned int i = 0; i < 4; ++i)
        all.push_back(
          {"rim", between_line_and_arc(corners[i], corners[(i + 1) % 4], {}, diameter / 2,
                                       diagonal_angle(i), diagonal_angle(i + 1))});
      return all;
    }

  private:
    double diameter = 0;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        Circle,
                        "circle",
                        "An exact solid circle. Needs a degree of 2 or more.");

  /// The shape "tube", as four quarters of a ring.
  class Tube : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Diameter", diameter, "The outer diameter.").required().above(0);
      parameters.add("Thickness", thickness, "The thickness of the wall.").required().above(0);
    }

    void
    initialize() override
    {
      if (2 * thickness >= diameter)
        throw ValueError("Thickness",
                         "must be less than half the diameter. Use a circle for a solid bar.");
    }

    std::vector<Patch>
    patches() const override
    {
      std::vector<Patch> all;
      for (unsigned int i = 0; i < 4; ++i)
        all.push_back({"wall", between_arcs(diameter / 2 - thickness, diameter / 2,
                                            diagonal_angle(i), diagonal_angle(i + 1))});
      return all;
    }

  private:
    double diameter = 0;
    double thickness = 0;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        Tube,
                        "tube",
                        "An exact circular tube. Needs a degree of 2 or more.");
} // namespace Tenon::internal
