#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    const std::string hollow_box =
      "set Shape = box\n set Width = 0.1\n set Height = 0.2\n set Thickness = 0.01";
    constexpr double area_of_box = 0.1 * 0.2 - 0.08 * 0.18;
    constexpr double inertia_of_box = (0.1 * 0.2 * 0.2 * 0.2 - 0.08 * 0.18 * 0.18 * 0.18) / 12;

    /// A cantilever of length 4 under an axial force and a moment of 1e-9 times its modulus.
    Solution
    pulled_and_bent(const std::string &type, const double modulus, const double poissons_ratio)
    {
      return Solution(fmt::format("subsection Material m\n set Young's modulus = {}\n"
                                  " set Poisson's ratio = {}\nend\n"
                                  "subsection Section s\n{}\n set Material = m\nend\n",
                                  modulus, poissons_ratio, hollow_box),
                      {"Joint A/Position=0, 0, 0", "Joint A/Fixed=all", "Joint B/Position=4, 0, 0",
                       fmt::format("Joint B/Force={}, 0, 0", 1e-9 * modulus),
                       fmt::format("Joint B/Moment=0, {}, 0", 1e-9 * modulus), "Member m/From=A",
                       "Member m/To=B", "Member m/Section=s", "Member m/Type=" + type,
                       "Analysis/Type=linear"});
    }

    void
    expect_the_closed_form(const Solution &box)
    {
      EXPECT_THAT(box.joint("B").displacement[0], Within(0.01, 4e-9 / area_of_box));
      EXPECT_THAT(box.joint("B").rotation[1], Within(0.01, 4e-9 / inertia_of_box));
    }
  } // namespace

  TEST(ExtremeModuli, APoissonsRatioNearItsLimitIsRightOrWarnedOf)
  {
    for (const char *type : {"beam", "warping beam"})
      for (const double nu :
           {-0.999999, -0.9999, -0.99, 0.499, 0.4994, 0.4997, 0.4999, 0.499999, 0.49999999})
      {
        SCOPED_TRACE(fmt::format("{}, {}", type, nu));
        const Solution box = pulled_and_bent(type, 1e6, nu);
        if (box.log.warnings().empty())
          expect_the_closed_form(box);
        else
        {
          EXPECT_THAT(box.log.warnings(), testing::Contains(HasSubstr("Poisson's ratio")));
          EXPECT_TRUE(nu < -0.99 || nu > 0.499);
        }
      }
  }

  TEST(ExtremeModuli, AreRightWithinTheirRangeAndRefusedBeyond)
  {
    for (const double modulus : {1e-99, 1e99})
      expect_the_closed_form(pulled_and_bent("beam", modulus, 0.3));
    for (const double modulus : {1e-160, 1e160, 1e308})
      EXPECT_THAT(message_of<InputError>([&] { pulled_and_bent("beam", modulus, 0.3); }),
                  AllOf(HasSubstr("Material m"), HasSubstr("1e100")));
  }
} // namespace Tenon::Testing
