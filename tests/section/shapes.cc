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
