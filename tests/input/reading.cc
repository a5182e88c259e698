#include <tenon/input/parameter_file.h>

#include "support/gmsh_files.h"
#include "support/models.h"

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    std::string
    refusal_of(const std::string &text, const Overrides &overrides = {})
    {
      return message_of<InputError>([&] { job_of(text, overrides); });
    }

    /// The cantilever with one piece of text replaced.
    std::string
    edited(const std::string &from, const std::string &to)
    {
      std::string text = cantilever();
      return text.replace(text.find(from), from.size(), to);
    }
  } // namespace

  TEST(Reading, WrongInputNamesFileLineAndCause)
  {
    const std::string in_member = " set Section = s";
    const std::vector<std::array<std::string, 3>> cases = {
      {"set Width", "set Widht",
       "model.prm:8: Section s: unknown key \"Widht\". Did you mean \"Width\"?"},
      {"0.02", "-0.02", "model.prm:8: Section s: Width: must be greater than 0, but is -0.02."},
      {"0.02", "0,02", "model.prm:8: Section s: Width: \"0,02\" is a list"},
      {"0.02", "nan", "model.prm:8: Section s: Width: \"nan\" is not a finite number."},
      {"0.02", "1/0", "is not a finite number"},
      {"0.02", "2 cm", "model.prm:8: Section s: Width: \"2 cm\" is not a number"},
      {"0.25", "0.5", "model.prm:3: Material m: Poisson's ratio: must be less than 0.5"},
      {"Poisson's ratio = 0.25", "Shear modulus = 300\n set Model = neo-Hooke",
       "model.prm:3: Material m: Shear modulus: must exceed a third"},
      {" set Poisson's ratio = 0.25", "",
       "model.prm:1: Material m: Poisson's ratio: set exactly one"},
      {"Elements = 2", "Elements = 2.5",
       "model.prm:10: Section s: Elements: \"2.5\" is not a whole number"},
      {"rectangle", "rectangel",
       "model.prm:7: Section s: Shape: unknown choice \"rectangel\". Did you mean \"rectangle\"?"},
      {" set Height = 0.03", "", "model.prm:5: Section s: \"Height\" is not set."},
      {"set Height", "set width",
       "model.prm:9: Section s: \"width\" is set twice, first at model.prm:8."},
      {"Joint B", "Joint A",
       "model.prm:16: the name in \"Joint A\" is given twice, first at model.prm:12."},
      {"Joint B", "Joint", "model.prm:16: a subsection Joint needs a name."},
      {"Joint B", "Node B", "model.prm:16: unknown subsection \"Node B\"."},
      {"= 1, 0, 0", "= 1, 0", "model.prm:17: Joint B: Position: expected 3 numbers"},
      {"= 1, 0, 0", "= 0, 0, 0", "model.prm:21: Member bar: To: the member has zero length"},
      {"= 1, 0, 0", "= 1, 0, 0\n set Rotation = 0, 1, 0",
       "model.prm:18: Joint B: Rotation: the y component is prescribed, but ry is not"},
      {"Fixed = all", "Fixed = ux, uw", "model.prm:14: Joint A: Fixed: unknown choice \"uw\"."},
      {"To = B", "To = Q",
       "model.prm:21: Member bar: To: there is no joint \"Q\". Choose from: A, B."},
      {in_member, in_member + "\n set Up = -2, 0, 0",
       "model.prm:23: Member bar: Up: the vector is zero or along the member's axis."},
      {in_member, in_member + "\n set Through = 0.5, 0, 0",
       "model.prm:23: Member bar: Through: the point is in line"},
      {in_member, in_member + "\n subsection Link B\n set Trim = 1\n end",
       "model.prm:19: Member bar: the trims, 0 and 1, leave nothing"},
      {in_member, in_member + "\n subsection Link Q\n end",
       "model.prm:23: Member bar / Link Q: there is no joint \"Q\"."},
      {in_member, in_member + "\n subsection Link B\n set At = 0.5\n end",
       "model.prm:24: Member bar / Link B: At: this joint is already linked"},
      {in_member + "\n set Type = beam\nend", in_member,
       "model.prm:19: the subsection \"Member bar\" has no \"end\"."},
      {in_member, "Section = s", "model.prm:22: expected \"set Key = value\""},
      {in_member, "include nowhere.prm",
       "model.prm:22: Cannot read \"nowhere.prm\": No such file"}};
    for (const auto &[from, to, message] : cases)
      EXPECT_THAT(refusal_of(edited(from, to)), HasSubstr(message));
    EXPECT_THAT(refusal_of(""), HasSubstr("model.prm: there is nothing to do"));
  }

  TEST(Reading, OverridesAreCheckedAndBlamed)
  {
    EXPECT_THAT(
      refusal_of(cantilever(), {"Member bar/Elements=0"}),
      HasSubstr("--set \"Member bar/Elements=0\": Member bar: Elements: must be at least 1"));
    EXPECT_THAT(refusal_of(cantilever(), {"Member baz/Elements=3"}),
                HasSubstr("--set \"Member baz/Elements=3\": Member baz: \"From\" is not set."));
    EXPECT_THAT(refusal_of(cantilever(), {"Steps"}), HasSubstr("Subsection/Key=value"));
    EXPECT_EQ(job_of(edited("Member bar", "Member a/b"), {"member a/b/elements = 6/2"})
                .model.members[0]
                .n_elements,
              3);
  }

  TEST(Reading, KeysAndChoicesMayBeSpeltLoosely)
  {
    const std::string plain = "Young's modulus = 1000";
    for (const std::string key :
         {"YOUNG\u2019S\tModulus", "youngs_modulus", "Young\u00B4s modulus"})
      for (const std::string model : {"neo\u2013hooke", "NeoHooke", "neo hooke"})
      {
        const Job job = job_of(edited(plain, fmt::format("{}=7\nset model={}", key, model)));
        EXPECT_EQ(job.parameters.subsections[0].find("Young's modulus")->value, "7");
        EXPECT_EQ(job.parameters.subsections[0].find("Model")->value, "neo-Hooke");
      }
    EXPECT_THAT(refusal_of(edited(plain, plain + "\nset youngs modulus = 1")), HasSubstr("twice"));
  }

  TEST(Reading, AnAccentIsTheSameHoweverItIsSaved)
  {
    const Job job = job_of(edited("Joint B", "Joint e\u0301"), {"Member bar/To=\u00E9"});
    EXPECT_EQ(job.model.joints[1].name, "\u00E9");
  }

  TEST(Reading, NoKeyWithoutEffectPassesSilently)
  {
    for (const auto &[assignment, message] :
         {std::pair("Section s/Diameter=1", "with Shape = rectangle; it belongs to: circle, tube"),
          std::pair("Analysis/Modes=2", "with Type = static; it belongs to: buckling"),
          std::pair("Member bar/Link B/Release axes=1,0,0; 0,1,0", "nothing is released"),
          std::pair("Member bar/Load a/Point=0,0", "no force"),
          std::pair("Member bar/Release=r1", "It belongs in a subsection Link."),
          std::pair("Joint A/Fixed=ux - uz", "put commas"),
          std::pair("Member bat/Elements=2", "Did you mean \"bar\"?")})
      EXPECT_THAT(refusal_of(cantilever(), {assignment}), HasSubstr(message));
    EXPECT_THAT(refusal_of(cantilever(), {"Output/Postprocessors=none", "Output/Sample a/At=0"}),
                HasSubstr("it belongs to: samples"));

    EXPECT_THAT(job_of(cantilever()).warnings, testing::IsEmpty());
    for (const auto &[assignments, message] : std::vector<std::pair<Overrides, std::string>>{
           {{"Material m/Density=1"}, "the Density has no effect in: \"m\" (model.prm:1)"},
           {{"Material n/Young's modulus=1", "Material n/Poisson's ratio=0"}, "material: \"n\""},
           {{"Section t/Shape=circle", "Section t/Diameter=1", "Section t/Material=m"},
            "no member has the section: \"t\""},
           {{"Member bar/Type=brick", "Member bar/Formulation=displacement"}, "for beams"},
           {{"Section s/Region rectangle/Parts=rectangle"}, "a Region without"},
           {{"Member bar/Load a/At=0.5"}, "no force, moment or couple"},
           {{"Analysis/Start from beams=false"}, "no bricks"}})
      EXPECT_THAT(job_of(cantilever(), assignments).warnings,
                  testing::ElementsAre(HasSubstr(message)));
  }

  TEST(Reading, InputBeyondTheLimitsIsRefused)
  {
    const TemporaryDirectory directory;
    const auto include = [&](const int i)
    { return fmt::format("include {}/{}.prm\n", directory.path.string(), i); };
    const auto write = [&](const int i, const std::string &text)
    { std::ofstream(directory.path / fmt::format("{}.prm", i)) << text; };
    for (int i = 0; i < 10; ++i)
      write(i, include(i + 1) + include(i + 1) + include(i + 1));
    write(10, "");
    EXPECT_THAT(refusal_of(include(0)), HasSubstr("more than 10000 files"));
    write(10, include(10));
    EXPECT_THAT(refusal_of(include(10)), HasSubstr("limit of 20 levels"));
    std::filesystem::resize_file(directory.path / "10.prm", 257UL << 20);
    EXPECT_THAT(refusal_of(include(10)), HasSubstr("limit of 256 MiB"));
    for (const char *assignment : {"Member bar/Degree=13", "Member bar/Elements=1e7",
                                   "Section s/Elements=501", "Analysis/Steps=1e7"})
      EXPECT_THAT(refusal_of(cantilever(), {assignment}), HasSubstr("must be at most"));
    EXPECT_LT(refusal_of(edited("0.02", std::string(100000, '('))).size(), 3000);
  }

  TEST(Reading, TakesExpressionsCommentsAndContinuedLines)
  {
    const Job job =
      job_of(edited("set Position = 1, 0, 0",
                    "SET  position = max(1, 2), \\ # so far\n -2^2, cos(pi) # a comment"));
    EXPECT_THAT(job.model.joints[1].position, Near(vec(2, -4, -1), 0));
  }

  TEST(Reading, TheValuesUsedReadBackAsTheyAre)
  {
    const auto text_of = [](const Job &job)
    {
      std::ostringstream text;
      job.parameters.write_contents(text);
      return text.str();
    };
    for (const std::string &model :
         {example("prismatic_frame"), example("elastica"), section_text(angle_keys(1. / 3)),
          edited("Member bar", "Member no. \\#1")})
    {
      const std::string used = text_of(job_of(model));
      EXPECT_THAT(used, HasSubstr("set Constraint method"));
      EXPECT_EQ(text_of(job_of(used)), used);
    }
  }

  TEST(Reading, MutatedFilesAreReadOrRefusedCleanly)
  {
    Random random(15);
    const std::string alphabet = "= ,;#\\\n()-0.e/xend";
    const auto pick = [&](const std::size_t n)
    { return static_cast<std::size_t>(std::abs(random()) * static_cast<double>(n - 1)); };
    int n_refused = 0;
    for (int trial = 0; trial < 400; ++trial)
    {
      std::string text = cantilever();
      text.replace(pick(text.size()), pick(4), 1, alphabet[pick(alphabet.size())]);
      const std::string message = refusal_of(text);
      n_refused += message.starts_with("model.prm") ? 1 : 0;
      EXPECT_THAT(message, testing::AnyOf(testing::StartsWith("model.prm"), "nothing was thrown"));
    }
    EXPECT_GT(n_refused, 200);
  }

  TEST(Reading, AnOverrideOfAPluginPassesOverTheKeysOfTheOldOne)
  {
    const std::string text = cantilever() + "subsection Analysis\n set Steps = 3\nend\n";
    EXPECT_THAT(job_of(text, {"Analysis/Type=buckling"}).warnings,
                testing::ElementsAre(HasSubstr("\"Steps\" has no effect with Type = buckling")));
    EXPECT_THAT(
      job_of(example("bricks/z_section_bricks"), {"Output/Postprocessors=history"}).warnings,
      testing::ElementsAre(HasSubstr("\"Sample middle\" has no effect")));
    EXPECT_THAT(message_of<InputError>(
                  [&] {
                    job_of(text, {"Analysis/Type=buckling", "Analysis/Steps=2"});
                  }),
                HasSubstr("has no effect"));
  }
} // namespace Tenon::Testing
