#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    const std::string carbon =
      "subsection Material carbon\n set Model = orthotropic\n set Young's moduli = 14000, 1000, "
      "1000\n set Shear moduli = 500, 500, 350\n set Poisson's ratios = 0.3, 0.3, 0.4\nend\n";

    /// Layers of the given width, from the bottom up, each with its thickness and the keys of its
    /// region.
    std::string
    layers(const double width, const std::vector<std::pair<double, std::string>> &stack)
    {
      std::string keys = "set Shape = patches\n";
      double bottom = 0;
      for (std::size_t i = 0; i < stack.size(); bottom += stack[i++].first)
        keys += patch_text(fmt::format("p{}", i), 0, width, bottom, bottom + stack[i].first) +
                fmt::format("subsection Region p{}\n {}\nend\n", i, stack[i].second);
      return keys;
    }

    Overrides
    second_material(const double modulus)
    {
      return {fmt::format("Material n/Young's modulus={}", modulus),
              "Material n/Poisson's ratio=0.25"};
    }

    std::string
    ply(const double degrees)
    {
      return fmt::format("set Material = carbon\n set Fibre direction = sin({0}), 0, cos({0})",
                         degrees * pi / 180);
    }

    SectionProperties
    carbon_section(const std::string &keys)
    {
      return job_of(carbon + section_text(keys)).model.sections.at(0)->properties();
    }
  } // namespace

  TEST(Composites, TwoMetalStripHasTheTransformedSection)
  {
    const SectionProperties p =
      section_of(layers(1, {{0.1, ""}, {0.2, "set Material = n"}}), second_material(3000))
        ->properties();
    const double centroid = (100 * 0.05 + 600 * 0.2) / 700;
    EXPECT_THAT(p.centroid[1], Within(1e-10, centroid));
    EXPECT_THAT(p.stiffness[2][2], Within(1e-9, 700));
    EXPECT_THAT(p.stiffness[3][3], Within(1e-6, 100 * (0.01 / 12 + std::pow(centroid - 0.05, 2)) +
                                                  600 * (0.04 / 12 + std::pow(0.2 - centroid, 2))));
  }

  TEST(Composites, SandwichHasTheShearStiffnessOfItsShearFlow)
  {
    // 1 / S integrates (first moment / EI)^2 / G over the depth.
    const double face = 0.05;
    const double core = 0.9;
    const auto modulus = [&](const double y)
    { return std::abs(y) < core / 2 ? 2 : youngs_modulus; };
    const unsigned int n = 20000;
    double bending = 0;
    double flow = 0;
    double energy = 0;
    for (unsigned int i = 0; i < n; ++i)
    {
      const double y = (i + 0.5) / n - 0.5;
      bending += modulus(y) * y * y / n;
      energy += std::pow(flow + modulus(y) * y / n / 2, 2) / (modulus(y) / 2.5) / n;
      flow += modulus(y) * y / n;
    }
    const SectionProperties p =
      section_of(layers(1, {{face, ""}, {core, "set Material = n"}, {face, ""}}),
                 second_material(2))
        ->properties();
    EXPECT_THAT(p.stiffness[1][1], Within(1e-4, bending * bending / energy));
    EXPECT_THAT(p.stiffness[1][1], Within(0.01, 0.8 * std::pow(core + face, 2) / core));
  }

  TEST(Composites, BoxOfYuHodgesAndHo)
  {
    const auto K =
      job_of(example("sections/composite_box")).model.sections.at(0)->properties().stiffness;
    const std::array<double, 6> diagonal = {9.027e4, 3.943e4, 1.437e6, 6.621e4, 1.725e5, 1.679e4};
    for (unsigned int i = 0; i < 6; ++i)
      EXPECT_THAT(K[i][i], Within(0.01, diagonal[i]));
    EXPECT_THAT(K[2][5], Within(0.01, 1.074e5)) << "right-handed fibres unwind under tension";
    EXPECT_THAT(std::abs(K[0][3]), Within(0.01, 5.201e4));
    EXPECT_THAT(std::abs(K[1][4]), Within(0.01, 5.635e4));
  }

  TEST(Composites, FibresOffTheAxisGiveTheTurnedCompliance)
  {
    const double c = std::cos(0.4);
    const double s = std::sin(0.4);
    const double compliance =
      std::pow(c, 4) / 14000 + std::pow(s, 4) / 1000 + (1. / 500 - 0.6 / 14000) * c * c * s * s;
    const SectionProperties p = carbon_section(layers(1, {{0.3, ply(0.4 * 180 / pi)}}));
    EXPECT_THAT(p.axial_modulus, Within(1e-12, 1 / compliance));
    EXPECT_THAT(p.stiffness[2][2] - std::pow(p.stiffness[0][2], 2) / p.stiffness[0][0],
                Within(1e-6, 0.3 / compliance));
  }

  TEST(Composites, PliesRestrainEachOtherAsLaminationTheorySays)
  {
    const double shrink = 1 - 0.09 / 14;
    const double q_11 = 14000 / shrink;
    const double q_22 = 1000 / shrink;
    const double q_12 = 300 / shrink;
    const double along_45 = (q_11 + q_22 + 2 * q_12) / 4 + 500;
    const double across_45 = along_45 - 1000;
    const double expected =
      0.02 * (q_22 + 2 * along_45 - std::pow(q_12 + 2 * across_45, 2) / (q_11 + 2 * along_45));

    const SectionProperties p = carbon_section(layers(
      20, {{0.01, ply(45)}, {0.01, ply(-45)}, {0.02, ply(90)}, {0.01, ply(-45)}, {0.01, ply(45)}}));
    EXPECT_THAT(p.stiffness[2][2], Within(0.01, 20 * expected));
  }

  TEST(Composites, AWoundTubeTwistsUnderTensionAsBricksDo)
  {
    const std::string model =
      carbon +
      "subsection Section s\n set Shape = tube\n set Diameter = 0.1\n set Thickness = 0.01\n set "
      "Material = carbon\n set Fibre angle = 0.3\n set Degree = 2\n set Elements = 2\nend\n" +
      cantilever().substr(cantilever().find("subsection Joint A"));
    const Overrides load = {"Joint B/Force=1e-5,1e-7,0", "Analysis/Steps=1",
                            "Member bar/Elements=4"};
    const JointResult beam = Solution(model, load).joint("B");
    const JointResult brick = Solution(model, load + Overrides{"Member bar/Type=brick"}).joint("B");
    EXPECT_LT(beam.rotation[0], 0);
    EXPECT_THAT(beam.rotation, Near(brick.rotation, 0.01 * brick.rotation.norm()));
    EXPECT_THAT(beam.displacement, Near(brick.displacement, 0.01 * brick.displacement.norm()));
  }

  TEST(Composites, KeysThatCannotActAreRefused)
  {
    const auto refusal = [](const std::string &keys)
    { return message_of<InputError>([&] { carbon_section(keys); }); };
    EXPECT_THAT(refusal(layers(1, {{1, "set Fibre angle = 1"}})), HasSubstr("isotropic"));
    EXPECT_THAT(refusal(layers(1, {{1, ""}}) + "set Fibre angle = 1"), HasSubstr("no effect"));
    EXPECT_THAT(refusal(layers(1, {{1, ply(0) + "\n set Ply normal = 0,0,2"}})),
                HasSubstr("along the fibres"));
    EXPECT_THAT(refusal(layers(1, {{1, "set Material = carbon\n set Fibre angle = 15"}})),
                HasSubstr("at most 3.14"));
    EXPECT_THAT(message_of<InputError>(
                  [] { job_of(carbon, {"Material carbon/Poisson's ratios=0.3,0.3,1.2"}); }),
                HasSubstr("too large"));
  }
} // namespace Tenon::Testing
