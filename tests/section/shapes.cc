#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    SectionProperties
    properties_of(const std::string &shape, const std::vector<std::string> &keys)
    {
      return section_of(fmt::format("set Shape = {}\n set {}", shape, fmt::join(keys, "\n set ")))
        ->properties();
    }
  } // namespace

  TEST(Shapes, ProfilesHaveExactAreasAndAreDrawnAsDocumented)
  {
    struct Case
    {
      std::string shape;
      int n_webs;
      int n_flanges;
      int n_fillets;
      /// The signs of the centroid's coordinates.
      std::array<int, 2> side;
    };
    const auto sign = [](const double x)
    { return std::abs(x) < 1e-9 ? 0 : static_cast<int>(std::copysign(1, x)); };
    for (const Case &c : std::vector<Case>{{"I", 1, 2, 4, {0, 0}},
                                           {"channel", 1, 2, 2, {-1, 0}},
                                           {"tee", 1, 1, 2, {0, 1}},
                                           {"angle", 1, 1, 1, {-1, -1}},
                                           {"box", 2, 2, 4, {0, 0}},
                                           {"Z", 1, 2, 2, {0, 0}}})
      for (const double r : {0., 0.8})
      {
        const SectionProperties p = properties_of(
          c.shape, {"Width = 6", "Height = 10", "Web thickness = 0.5", "Flange thickness = 0.7",
                    "Elements = 2", fmt::format("Fillet radius = {}", r)});
        EXPECT_THAT(p.area,
                    Within(1e-9, c.n_flanges * 6 * 0.7 + c.n_webs * 0.5 * (10 - c.n_flanges * 0.7) +
                                   c.n_fillets * r * r * (1 - pi / 4)))
          << c.shape;
        EXPECT_THAT(c.side, testing::ElementsAre(sign(p.centroid[0]), sign(p.centroid[1])))
          << c.shape;
      }
  }

  TEST(Shapes, ABoxIsRoundedInsideAndOutside)
  {
    const SectionProperties square =
      properties_of("box", {"Width = 100", "Height = 100", "Thickness = 10", "Outer radius = 15",
                            "Fillet radius = 10"});
    EXPECT_THAT(square.area, Within(2e-5, 3492.7));
    EXPECT_THAT(square.second_moments[0], Within(2e-4, 4.621e6));

    // The largest radii leave no straight part of the flanges on one side, or on both.
    for (const double outer : {0.1, 1., 3.})
      for (const double inner : {0., 0.5, 2.})
        EXPECT_THAT(properties_of("box", {"Width = 6", "Height = 10", "Web thickness = 1",
                                          "Flange thickness = 0.9", "Elements = 4",
                                          fmt::format("Outer radius = {}", outer),
                                          fmt::format("Fillet radius = {}", inner)})
                      .area,
                    Within(1e-6, 60 - 4 * 8.2 - (4 - pi) * (outer * outer - inner * inner)));

    EXPECT_THAT(properties_of("box", {"Width = 2", "Height = 2", "Thickness = 0.1",
                                      "Outer radius = 1", "Fillet radius = 0.9"})
                  .torsion_constant,
                Within(1e-5, pi / 2 * (1 - std::pow(0.9, 4))));
  }

  TEST(Shapes, AnAngleHasRoundToes)
  {
    // This is the area between the arc and a sharp tip. An arc that is too large for the leg ends
    // on its back, at the distance x from where it began.
    const auto loss = [](const double r, const double t)
    {
      const double below = std::max(r - t, 0.);
      const double x = std::sqrt(r * r - below * below);
      return x * r - (x * below + r * r * std::asin(x / r)) / 2;
    };
    for (const double r : {0.2, 0.5, 0.6, 1.})
      EXPECT_THAT(properties_of("angle", {"Width = 6", "Height = 10", "Web thickness = 0.5",
                                          "Flange thickness = 0.7", "Elements = 4",
                                          fmt::format("Toe radius = {}", r)})
                    .area,
                  Within(1e-6, 6 * 0.7 + 9.3 * 0.5 - loss(r, 0.5) - loss(r, 0.7)));
  }

  // Pilkey's values, as quoted in the validation tests of the sectionproperties package.
  TEST(Shapes, DefaultMeshesMeetPublishedConstants)
  {
    const SectionProperties channel =
      properties_of("channel", {"Width = 8.5", "Height = 19", "Thickness = 1"});
    EXPECT_THAT(channel.torsion_constant, Within(5e-3, 11.2886));
    EXPECT_THAT(channel.warping_constant, Within(5e-3, 12763.2));
    EXPECT_THAT(channel.shear_center[0] + 3.75, Within(5e-3, -2.8676));

    const SectionProperties angle =
      properties_of("angle", {"Width = 10.5", "Height = 10.5", "Thickness = 1"});
    EXPECT_THAT(angle.torsion_constant, Within(5e-3, 6.5392));
    EXPECT_THAT(angle.centroid[1] - angle.shear_center[1], Within(5e-3, 2.465));
  }

  TEST(Shapes, ClosedSectionsMeetTheirClosedForms)
  {
    const SectionProperties circle = properties_of("circle", {"Diameter = 2"});
    EXPECT_THAT(circle.torsion_constant, Within(1e-6, pi / 2));
    EXPECT_THAT(circle.shear_areas, testing::Each(Within(1e-3, 6 * pi / 7)));
    EXPECT_THAT(properties_of("tube", {"Diameter = 2", "Thickness = 0.1"}).torsion_constant,
                Within(1e-6, pi / 2 * (1 - std::pow(0.9, 4))));

    // Bredt's formula for a thin wall.
    EXPECT_THAT(properties_of("box", {"Width = 1.002", "Height = 2.002", "Thickness = 0.002"})
                  .torsion_constant,
                Within(2e-3, 4 * 4 * 0.002 / 6));
  }

  TEST(Shapes, DimensionsThatDoNotFitAreRefused)
  {
    const auto refusal = [](const std::string &shape, const std::vector<std::string> &keys)
    { return message_of<InputError>([&] { properties_of(shape, keys); }); };
    EXPECT_THAT(refusal("box", {"Width = 1", "Height = 2", "Thickness = 0.5"}),
                HasSubstr("Thickness: must be less than 0.5 for this width"));
    EXPECT_THAT(refusal("I", {"Width = 1", "Height = 2", "Thickness = 0.2", "Fillet radius = 0.5"}),
                HasSubstr("Fillet radius: there is room for at most 0.4"));
    EXPECT_THAT(
      refusal("box", {"Width = 1", "Height = 2", "Thickness = 0.3", "Outer radius = 0.6"}),
      HasSubstr("Outer radius: there is room for at most 0.5"));
    EXPECT_THAT(
      refusal("box", {"Width = 1", "Height = 2", "Thickness = 0.1", "Outer radius = 0.35"}),
      HasSubstr("Outer radius: cuts through the corners"));
    EXPECT_THAT(refusal("angle", {"Width = 1", "Height = 2", "Thickness = 0.3",
                                  "Fillet radius = 0.5", "Toe radius = 0.25"}),
                HasSubstr("Toe radius: there is no room"));
    EXPECT_THAT(refusal("tube", {"Diameter = 1", "Thickness = 0.5"}),
                HasSubstr("half the diameter"));
    EXPECT_THAT(refusal("circle", {"Diameter = 1", "Degree = 1"}),
                HasSubstr("needs a degree of at least 2"));
  }

  TEST(Shapes, TheDefaultMeshResolvesTheEndsOfAStrip)
  {
    for (const double width : {20, 50, 70, 90, 120, 200})
      EXPECT_THAT(
        section_of(fmt::format("set Shape = rectangle\n set Width = {}\n set Height = 1", width))
          ->properties()
          .torsion_constant,
        Within(5e-3, (width - 0.630) / 3));
  }
} // namespace Tenon::Testing
