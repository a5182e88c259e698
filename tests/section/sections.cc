#include "section/section_properties.h"
#include "support/differentiation.h"
#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    const std::string z_keys =
      "set Shape = Z\n set Width = 0.1\n set Height = 0.1\n set Thickness = 0.03";

    /// St. Venant's series for a rectangle with sides a >= b.
    double
    rectangle_torsion_constant(const double a, const double b)
    {
      double sum = 0;
      for (int n = 1; n < 200; n += 2)
        sum += std::tanh(n * pi * a / (2 * b)) / std::pow(n, 5);
      return a * b * b * b / 3 * (1 - 192 * b / (std::pow(pi, 5) * a) * sum);
    }

    std::string
    patch_refusal(const std::string &patches)
    {
      return message_of<InputError>([&] { section_of("set Shape = patches\n" + patches); });
    }
  } // namespace

  TEST(Sections, DefaultMeshOfARectangleMeetsTheClosedForms)
  {
    for (const double a : {1., 2., 10., 50.})
    {
      const SectionProperties p =
        section_of(fmt::format("set Shape = rectangle\n set Width = {}\n set Height = 1", a))
          ->properties();
      EXPECT_THAT(p.stiffness[2][2], Within(1e-10, youngs_modulus * a));
      EXPECT_THAT(p.stiffness[3][3], Within(1e-10, youngs_modulus * a / 12));
      EXPECT_THAT(p.stiffness[4][4], Within(1e-10, youngs_modulus * a * a * a / 12));
      EXPECT_THAT(p.stiffness[5][5],
                  Within(5e-3, shear_modulus * rectangle_torsion_constant(a, 1)));
      EXPECT_THAT(p.shear_areas, testing::Each(Within(1e-8, a / 1.2)));
    }
  }

  TEST(Sections, ZHasExactFilletsAndTheKnownTorsionConstants)
  {
    const double area = 0.03 * (0.1 + 2 * 0.07);
    const SectionProperties sharp = section_of(z_keys)->properties();
    EXPECT_THAT(sharp.area, Within(1e-12, area));
    const double converged = section_of(z_keys + "\n set Elements = 8\n set Spacing = graded")
                               ->properties()
                               .torsion_constant;
    EXPECT_THAT(converged, Within(5e-3, 2.10e-6));
    EXPECT_THAT(sharp.torsion_constant, Within(5e-3, converged));
    EXPECT_GT(sharp.second_moments[2], 0) << "the upper flange points along direction 1";

    EXPECT_THAT(section_of(z_keys + "\n set Fillet radius = 0.02")->properties().torsion_constant,
                Within(5e-3, 2.48e-6));
    for (const double r : {0.005, 0.02})
      EXPECT_THAT(
        section_of(z_keys, {fmt::format("Section s/Fillet radius={}", r)})->properties().area,
        Within(1e-9, area + 2 * r * r * (1 - pi / 4)));
  }

  // Pilkey's channel, as quoted in the validation tests of the sectionproperties package.
  TEST(Sections, ChannelOfUserPatchesMeetsPublishedValues)
  {
    const std::string keys =
      "set Shape = patches\n set Elements = 12\n" + patch_text("web", -0.5, 0.5, -8.5, 8.5) +
      patch_text("a", -0.5, 0.5, 8.5, 9.5) + patch_text("b", 8, 0.5, 8.5, 9.5) +
      patch_text("c", -0.5, 0.5, -8.5, -9.5) + patch_text("d", 0.5, 8, -9.5, -8.5);
    const SectionProperties p = section_of(keys)->properties();
    EXPECT_THAT(p.area, Within(1e-12, 34));
    EXPECT_THAT(p.torsion_constant, Within(3e-3, 11.2886));
    EXPECT_THAT(p.warping_constant, Within(1e-3, 12763.2));
    EXPECT_THAT(p.shear_center[0], Within(1e-3, -2.8676));

    const SectionProperties moved =
      section_of(keys, {"Section s/Origin=shear center"})->properties();
    EXPECT_NEAR(moved.stiffness[1][5], 0, 1e-8 * moved.stiffness[5][5]);
    EXPECT_THAT(moved.stiffness[2][4],
                Within(1e-9, -youngs_modulus * 34 * (p.centroid[0] - p.shear_center[0])));
  }

  TEST(Sections, TheReportIsThatOfTheBeamsLaw)
  {
    const auto section = section_of(angle_keys(1));
    const auto from_law =
      internal::compute_properties(*internal::laws_of(*section), section->origin).stiffness;
    for (unsigned int i = 0; i < 6; ++i)
      EXPECT_THAT(section->properties().stiffness[i],
                  testing::Pointwise(testing::DoubleNear(1e-9), from_law[i]));
  }

  TEST(Sections, ADiscWithACollapsedSideIsExact)
  {
    const SectionProperties p =
      section_of(
        "set Shape = patches\n set Elements = 3\n subsection Patch disc\n set Degree 1 = 2\n"
        "set Knots 1 = 0,0,0,1,1,2,2,3,3,4,4,4\n"
        "set Control points = 0,0;0,0;0,0;0,0;0,0;0,0;0,0;0,0;0,0; "
        "1,0;1,1;0,1;-1,1;-1,0;-1,-1;0,-1;1,-1;1,0\n" +
        fmt::format("set Weights = {0}, {0}\nend", "1,2^-0.5,1,2^-0.5,1,2^-0.5,1,2^-0.5,1"))
        ->properties();
    EXPECT_THAT(p.torsion_constant, Within(1e-7, pi / 2));
    EXPECT_THAT(p.shear_areas[0], Within(1e-4, 6 * pi / 7));
  }

  TEST(Sections, PatchesThatFormNoProperRegionAreRefusedWithAPlace)
  {
    const std::string first = patch_text("a", 0, 1, 0, 1);
    EXPECT_THAT(patch_refusal(first + patch_text("b", 2, 3, 0, 1)),
                AllOf(HasSubstr("one piece"), HasSubstr("\"b\" around (2.5, 0.5)")));
    EXPECT_THAT(patch_refusal(first + patch_text("b", 1, 2, 1, 2)), HasSubstr("one piece"));
    EXPECT_THAT(patch_refusal(first + patch_text("b", 0.5, 2, 0, 1)),
                HasSubstr("\"a\" and \"b\" overlap"));
    EXPECT_THAT(patch_refusal(first + patch_text("b", 0, 1, 0, 1)), HasSubstr("overlap"));
    EXPECT_THAT(patch_refusal(first + patch_text("b", 1, 2, 0, 2)),
                HasSubstr("without sharing a whole side, near (1, "));
    EXPECT_THAT(patch_refusal("subsection Patch a\n set Control points = 0,0; 1,0; 1,1; 0,1\nend"),
                HasSubstr("crosses itself"));
  }

  TEST(SectionLaw, NeoHookeTangentIsTheDerivativeOfTheResultants)
  {
    for (const int n_elements : {1, 4})
    {
      const auto section =
        section_of(angle_keys(1), {"Material m/Model=neo-Hooke",
                                   fmt::format("Section s/Elements={}", n_elements)});
      const internal::SectionLaw &law = internal::laws_of(*section)->at(vec(0.1, -0.2, 0.15));
      std::vector<double> stored(law.n_stored_values());
      const auto respond = [&](const Eigen::VectorXd &e)
      {
        law.respond(e, stored);
        return law.respond(e, stored);
      };

      const Eigen::VectorXd e = internal::as_vector(Random(6).numbers(15, 0.08));
      Eigen::MatrixXd differences(15, 15);
      for (int k = 0; k < 15; ++k)
      {
        const Eigen::VectorXd step = 1e-5 * Eigen::VectorXd::Unit(15, k);
        differences.col(k) = (respond(e + step).resultants - respond(e - step).resultants) / 2e-5;
      }
      EXPECT_LT(relative_error(respond(e).tangent, differences), 1e-7);
      EXPECT_GT(relative_error(law.tangent_at_rest, differences), 1e-2);
    }
  }
} // namespace Tenon::Testing
