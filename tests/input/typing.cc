// Slips of the hand, and habits from other programs.

#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    using testing::ElementsAre;
    using testing::IsEmpty;
    using testing::Not;

    std::string
    refusal_of_override(const std::string &assignment)
    {
      return message_of<InputError>([&] { job_of(cantilever(), {assignment}); });
    }

    Joint
    tip_with(const std::string &assignment)
    {
      return job_of(cantilever(), {"Joint B/" + assignment}).model.joints[1];
    }

    Schedule
    schedule_of(const std::string &expression)
    {
      return tip_with("Force=0, 0, " + expression).force.components[2];
    }
  } // namespace

  TEST(Typing, ACommaInsideANumberIsRefused)
  {
    for (const std::string assignment :
         {"Joint B/Force=0, -15,000", "Joint B/Force=0,-15,000", "Joint B/Force=0, -15, 000",
          "Joint B/Force=1,000,000", "Joint B/Force=0, 0, -15,000", "Joint B/Force=0, 2,050*t",
          "Joint B/Force=0, 0, t*max(1,000)", "Joint B/Position=0,05, 1",
          "Joint B/Stiffness=uz: 5,000", "Gravity=0, -9,081", "Member bar/Load a/Taper=1,05",
          "Material m/Young's modulus=210,000"})
      EXPECT_THAT(refusal_of_override(assignment), HasSubstr("housands")) << assignment;
    EXPECT_THAT(job_of(cantilever(), {"Joint B/Force=0, -15,500"}).warnings,
                ElementsAre(HasSubstr("\"-15,500\" looks like one")));
  }

  TEST(Typing, SoundVectorsPassHoweverTheyAreSpaced)
  {
    for (const auto &[text, expected] :
         {std::pair("1,200,300", vec(1, 200, 300)), std::pair("0,0,100", vec(0, 0, 100)),
          std::pair("0, 0,100", vec(0, 0, 100)), std::pair("1.5,0.05,1e-05", vec(1.5, 0.05, 1e-5)),
          std::pair("01, 02, 03", vec(1, 2, 3)), std::pair("5,0.000,0", vec(5, 0, 0)),
          std::pair("1e3,00.5,0", vec(1e3, 0.5, 0))})
    {
      const Job job = job_of(cantilever(), {std::string("Joint B/Force=") + text});
      EXPECT_THAT(job.model.joints[1].force(1), Near(expected, 0)) << text;
      EXPECT_THAT(job.warnings, IsEmpty()) << text;
    }
  }

  TEST(Typing, AChainOfComparisonsMeansWhatItSays)
  {
    Random random(3);
    for (int trial = 0; trial < 10; ++trial)
    {
      const double low = 0.25 + 0.2 * random();
      const double high = 0.75 + 0.2 * random();
      for (const char *form : {"{0}<t<{1} ? t : 0", "t*({1} >= t > {0})", "t*(0 <= {0} < t < {1})",
                               "max(0, t*(t > 2 || 2*{0} < (t + t) <= 2*{1} && 1 < 2))"})
      {
        const Schedule schedule = schedule_of(fmt::format(fmt::runtime(form), low, high));
        for (const double t : {0.01, low - 1e-3, low + 1e-3, high - 1e-3, high + 1e-3, 1.})
          EXPECT_EQ(schedule(t), low < t && t < high ? t : 0) << form;
      }
    }
    EXPECT_EQ(schedule_of("t == 1 ? 5 : t")(1), 5);
    EXPECT_EQ(schedule_of("t*((0.2 < t) < 0.6)")(0.1), 0.1);
    for (const std::string wrong : {"t = 1 ? 5 : 0", "t*(t => 1)", "(t=0)*t"})
      EXPECT_THAT(refusal_of_override("Joint B/Force=0, 0, " + wrong),
                  HasSubstr("compare with =="));
    EXPECT_THAT(refusal_of_override("Joint B/Force=0, 0, t*(0 < t > 1)"), HasSubstr("&&"));
  }

  TEST(Typing, AHintChangesNoAxisAndNoNumber)
  {
    for (const std::string word : {"u3", "u2", "r3", "uw", "tz"})
      EXPECT_THAT(refusal_of_override("Joint A/Fixed=" + word),
                  AllOf(HasSubstr("ux, uy, uz, rx, ry, rz"), Not(HasSubstr("Did you"))));
    for (const std::string word : {"rz", "uz", "M3", "z", "pinned"})
      EXPECT_THAT(refusal_of_override("Member bar/Link B/Release=" + word),
                  AllOf(HasSubstr("u1, u2, u3, r1, r2, r3"), HasSubstr("section's directions"),
                        Not(HasSubstr("Did you"))));
    for (const char *key : {"Joint B/Director couple 3", "Member bar/Load a/Director couple z"})
      EXPECT_THAT(refusal_of_override(key + std::string("=0,0,1")), Not(HasSubstr("Did you")));

    const auto hint = [](const std::string &name, const std::string &typed)
    {
      return message_of<InputError>(
        [&] {
          job_of(cantilever(), {"Joint " + name + "/Position=2,0,0", "Member bar/To=" + typed});
        });
    };
    for (const auto &[name, typed] : {std::pair("node12", "node13"), std::pair("top x", "top y"),
                                      std::pair("endx", "endz"), std::pair("eavesA", "eavesB")})
      EXPECT_THAT(hint(name, typed), HasSubstr("Choose from"));
    EXPECT_THAT(hint("ridge12", "rige12"), HasSubstr("Did you mean \"ridge12\"?"));
  }

  TEST(Typing, SupportsHaveTheirCommonNames)
  {
    for (const auto &[text, same] :
         {std::pair("Pinned", "ux, uy, uz"), std::pair("x, y, Z", "ux, uy, uz"),
          std::pair("fixed", "all"), std::pair("uz ux", "ux, uz"),
          std::pair("x; y  RZ, r x", "ux, uy, rx, rz"), std::pair("pinned, rx", "ux, uy, uz, rx"),
          std::pair("y", "uy")})
      EXPECT_EQ(tip_with(std::string("Fixed=") + text).fixed,
                tip_with(std::string("Fixed=") + same).fixed);
    EXPECT_EQ(tip_with("Stiffness=z: 5").stiffness[2], 5);
  }

  TEST(Typing, ANumberWithAUnitIsGivenInSI)
  {
    for (const auto &[assignment, advice] :
         {std::pair("Material m/Young's modulus=210 GPa", "write 210e9."),
          std::pair("Material m/Young's modulus=21000 kN/cm\u00B2", "write 210e9."),
          std::pair("Material m/Young's modulus=2.1e5N/mm^2", "write 210e9."),
          std::pair("Material m/Density=7850 kg/m3", "write 7850."),
          std::pair("Section s/Width=20mm", "write 0.02."),
          std::pair("Joint B/Moment=0, -15 kNm, 0", "write -15e3."),
          std::pair("Member bar/Twist=30 deg", "write 30*pi/180."),
          std::pair("Joint B/Force=0, 0, 5 kN*t", "no units"),
          std::pair("Section s/Width=2 yards", "no units")})
      EXPECT_THAT(refusal_of_override(assignment), AllOf(HasSubstr("no units"), HasSubstr(advice)));
  }

  TEST(Typing, ALongTableIsReadAndALongQuotationKeepsItsCause)
  {
    constexpr int n = 5000;
    std::string points;
    for (int i = 0; i <= n; ++i)
      points += fmt::format(", {}, {}", 1. * i / n, std::sin(3. * i / n));
    const Schedule schedule = schedule_of("2*table(t" + points + ") + table(2*t, 0,0, 1,t)");
    for (const double t : {0.12345, 0.5, 0.99999})
      EXPECT_NEAR(schedule(t), 2 * std::sin(3 * t) + std::min(2 * t, 1.) * t, 1e-7);

    for (const auto &[end, cause] :
         {std::pair(", 0.5, 1)", "point 5002 has 0.5 after 1"), std::pair(", 2)", "pairs"),
          std::pair(", 2, q)", "\"q\""), std::pair(") + 1", "not zero at the load factor 0")})
    {
      const std::string message = refusal_of_override("Joint B/Force=0, 0, table(t" + points + end);
      EXPECT_THAT(message, HasSubstr(cause));
      EXPECT_LT(message.size(), 1000);
    }
  }
} // namespace Tenon::Testing
