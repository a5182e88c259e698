#include <tenon/base/parameter_set.h>

#include "section/shapes/catalogue/catalogue.h"
#include "support/frames.h"
#include "support/gmsh_files.h"

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    std::string
    catalogue_section(const std::string &name, const std::string &unit)
    {
      return fmt::format("set Length unit = {}\n", unit) +
             section_text("set Shape = profile\n set Profile = " + name);
    }

    SectionProperties
    constants_of_profile(const std::string &name, const std::string &unit = "mm")
    {
      const Job job = job_of(catalogue_section(name, unit));
      EXPECT_THAT(job.warnings, testing::IsEmpty()) << name;
      EXPECT_TRUE(job.model.sections.at(0)->is_verified) << name;
      return job.model.sections.at(0)->properties();
    }

    /// A row of a table of sections. A warping constant of zero is not compared.
    struct PublishedProfile
    {
      std::string name;
      double area;
      double strong_moment;
      double weak_moment;
      double torsion_constant;
      double warping_constant = 0;
    };

    /// Expect the area and the second moments within 1 %, and the rest within the given tolerance.
    void
    expect_as_published(const std::string &unit,
                        const double torsion_tolerance,
                        const std::vector<PublishedProfile> &table)
    {
      for (const PublishedProfile &row : table)
      {
        SCOPED_TRACE(row.name);
        const SectionProperties p = constants_of_profile(row.name, unit);
        EXPECT_THAT(p.area, Within(0.01, row.area));
        EXPECT_THAT(p.second_moments[1], Within(0.01, row.strong_moment));
        EXPECT_THAT(p.second_moments[0], Within(0.01, row.weak_moment));
        EXPECT_THAT(p.torsion_constant, Within(torsion_tolerance, row.torsion_constant));
        if (row.warping_constant > 0)
        {
          EXPECT_THAT(p.warping_constant, Within(torsion_tolerance, row.warping_constant));
        }
      }
    }

    std::string
    refusal_of_text(const std::string &text, const Overrides &overrides = {})
    {
      return message_of<InputError>([&] { job_of(text, overrides); });
    }
  } // namespace

  // The values are those of the eurocodepy package. Its torsion and warping constants are fair
  // references. Most other tables give I_2 (h - t)^2 / 4 for the latter, which is up to 5 % more.
  TEST(Catalogue, EuropeanBeamsMeetPublishedConstants)
  {
    expect_as_published("mm", 0.01,
                        {{"IPE 80", 764, 8.014e5, 8.489e4, 6727, 1.151e8},
                         {"IPE 300", 5381, 8.356e7, 6.038e6, 1.975e5, 1.2426e11},
                         {"IPE 600", 15598, 9.208e8, 3.387e7, 1.646e6, 2.8147e12},
                         {"HEA 100", 2124, 3.492e6, 1.338e6, 5.199e4, 2.475e9},
                         {"HEA 300", 11253, 1.826e8, 6.310e7, 8.424e5, 1.1747e12},
                         {"HEA 1000", 34685, 5.538e9, 1.400e8, 8.373e6, 3.1834e13},
                         {"HEB 100", 2604, 4.495e6, 1.673e6, 9.309e4, 3.233e9},
                         {"HEB 200", 7808, 5.696e7, 2.003e7, 5.959e5, 1.6706e11},
                         {"HEB 600", 26996, 1.710e9, 1.353e8, 6.796e6, 1.0838e13},
                         {"HEM 100", 5324, 1.143e7, 3.992e6, 6.728e5, 9.430e9},
                         {"HEM 300", 30308, 5.920e8, 1.940e8, 1.415e7, 4.2801e12},
                         {"HEM 1000", 44421, 7.223e9, 1.846e8, 1.719e7, 4.2665e13}});
  }

  // The values of this test and the next two are those of the steelsnakes package. Its torsion and
  // warping constants come from approximate formulas, so some get wider tolerances.
  TEST(Catalogue, ChannelsAndAnglesMeetPublishedConstants)
  {
    expect_as_published("mm", 0.01,
                        {{"UPE 80", 1010, 1.07e6, 2.55e5, 1.47e4},
                         {"UPE 200", 2900, 1.91e7, 1.87e6, 8.89e4},
                         {"UPE 400", 9190, 2.10e8, 1.04e7, 7.91e5}});
    expect_as_published("mm", 0.04,
                        {{"L 50x5", 480, 1.10e5, 1.10e5, 4500},
                         {"L 100x10", 1920, 1.77e6, 1.77e6, 6.97e4},
                         {"L 200x24", 9060, 3.33e7, 3.33e7, 1.82e6},
                         {"L 60x30x5", 428, 1.56e5, 2.63e4, 3820},
                         {"L 100x65x8", 1270, 1.27e6, 4.22e5, 2.96e4},
                         {"L 200x100x12", 3480, 1.44e7, 2.47e6, 1.80e5}});
  }

  TEST(Catalogue, HollowSectionsMeetPublishedConstants)
  {
    // The formula for the torsion constant takes the wall to be of one thickness. That holds for a
    // cold-formed section, but the corners of a hot-finished one are a fifth thicker.
    expect_as_published("mm", 0.045,
                        {{"SHS 40x4", 559, 1.18e5, 1.18e5, 1.95e5},
                         {"SHS 100x10", 3490, 4.62e6, 4.62e6, 7.61e6},
                         {"RHS 50x30x5", 673, 1.87e5, 7.89e4, 1.90e5},
                         {"RHS 200x100x8", 4480, 2.23e7, 7.39e6, 1.80e7},
                         {"RHS 500x300x16", 24300, 8.18e8, 3.68e8, 8.03e8}});
    expect_as_published("mm", 0.01,
                        {{"SHS 100x6 cold-formed", 2160, 3.11e6, 3.11e6, 5.14e6},
                         {"SHS 200x10 cold-formed", 7260, 4.25e7, 4.25e7, 7.07e7},
                         {"SHS 300x12.5 cold-formed", 13700, 1.83e8, 1.83e8, 3.06e8},
                         {"RHS 50x25x2 cold-formed", 274, 8.38e4, 2.81e4, 7.06e4},
                         {"RHS 200x100x8 cold-formed", 4320, 2.09e7, 7.05e6, 1.81e7},
                         {"RHS 400x200x12.5 cold-formed", 13700, 2.71e8, 9.26e7, 2.36e8},
                         {"CHS 42.4x3.2", 394, 7.62e4, 7.62e4, 1.52e5},
                         {"CHS 168.3x8", 4030, 1.30e7, 1.30e7, 2.60e7},
                         {"CHS 508x12.5", 19500, 5.98e8, 5.98e8, 1.20e9}});
  }

  TEST(Catalogue, WideFlangeShapesMeetPublishedConstants)
  {
    expect_as_published("in", 0.03,
                        {{"W 4x13", 3.83, 11.3, 3.86, 0.151, 14.0},
                         {"W 8x31", 9.13, 110, 37.1, 0.536, 530},
                         {"W 14x90", 26.5, 999, 362, 4.06, 16000},
                         {"W 14x730", 215, 14300, 4720, 1450},
                         {"W 24x104", 30.7, 3100, 259, 4.72, 35200},
                         {"W 36x135", 39.9, 7800, 225, 7.00, 68100},
                         {"W 44x335", 98.5, 31100, 1200, 74.7, 535000}});
  }

  // The name of a W shape ends in its weight in pounds per foot, and steel has 490 per cubic foot.
  TEST(Catalogue, EveryWideFlangeShapeWeighsWhatItsNameSays)
  {
    for (const internal::CatalogueProfile &entry : internal::catalogue())
      if (entry.name.series == "W")
      {
        const std::map<std::string, double> size(entry.dimensions.begin(), entry.dimensions.end());
        const double flanges = 2 * size.at("Flange thickness");
        const double area = flanges * size.at("Width") +
                            (size.at("Height") - flanges) * size.at("Web thickness") +
                            (4 - pi) * std::pow(size.at("Fillet radius"), 2);
        EXPECT_THAT(area * 490 / 144, Within(0.025, entry.name.numbers[1]))
          << entry.name.to_string();
      }
  }

  TEST(Catalogue, EveryProfileIsFoundByItsOwnNameAndCanBeDrawn)
  {
    for (const internal::CatalogueProfile &entry : internal::catalogue())
    {
      const std::string name = entry.name.to_string();
      EXPECT_EQ(&internal::find_profile(name), &entry) << name;
      EXPECT_NO_THROW(
        make_plugin<Shape>("profile", {{"Profile", name}, {"Length unit", "m"}})->patches())
        << name;
    }
  }

  TEST(Catalogue, NamesAreReadInTheirUsualSpellings)
  {
    const std::map<std::string, std::vector<std::string>> spellings = {
      {"IPE 300", {"ipe300", "IPE-300", "IPE\u00A0300"}},
      {"HEB 200", {"HE 200 B", "HEB200", "HE200B", "he-b 200"}},
      {"W 14x90", {"W14x90", "w 14 X 90", "W14\u00D790"}},
      {"W 6x8.5", {"W6X8,5"}},
      {"L 100x100x10", {"L 100x10", "L100*100*10"}},
      {"CHS 168.3x8", {"CHS 168,3 x 8,0", "CHS 168.3x8 cold-formed", "HFCHS168.3x8"}},
      {"SHS 100x10 hot-finished", {"SHS 100x10", "SHS 100x100x10 HF", "RHS 100x100x10 hot"}},
      {"RHS 200x100x8 cold-formed", {"CFRHS200x100x8", "rhs 200x100x8 cold formed"}}};
    for (const auto &[name, others] : spellings)
      for (const std::string &other : others)
        EXPECT_EQ(internal::find_profile(other).name.to_string(), name);
  }

  TEST(Catalogue, AnUnknownNameIsRefusedWithTheNearest)
  {
    const auto refusal = [](const std::string &name)
    { return refusal_of_text(catalogue_section(name, "m")); };
    EXPECT_THAT(refusal("IPE 310"),
                HasSubstr("model.prm:9: Section s: Profile: \"IPE 310\" is not in the catalogue. "
                          "The nearest names are IPE 300, IPE 330, "));
    EXPECT_THAT(refusal("HE 200"), HasSubstr("are HEA 200, HEB 200, HEM 200, "));
    EXPECT_THAT(refusal("IPE 300 A"), HasSubstr("names are IPE 300, "));
    EXPECT_THAT(refusal("SHS 100x3"), HasSubstr("are SHS 100x3 cold-formed, "));
    EXPECT_THAT(refusal("RHS 100x200x8"), HasSubstr("are RHS 200x100x8 hot-finished, "));
    EXPECT_THAT(refusal("UB 305x165x40"), HasSubstr("Its series are IPE, HEA, "));
    for (const char *name : {"IPE", "300", "IPE 3 00", "IPE 300 cold-formed", "SHS 100x50x5", "x"})
      EXPECT_THAT(refusal(name), HasSubstr("is not in the catalogue")) << name;
  }

  TEST(Catalogue, ConstantsScaleWithTheLengthUnit)
  {
    for (const char *name : {"L 100x65x8", "W 8x31"})
    {
      const SectionProperties in_mm = constants_of_profile(name);
      for (const auto &[unit, millimetres] :
           std::map<std::string, double>{{"m", 1000}, {"cm", 10}, {"in", 25.4}, {"ft", 304.8}})
      {
        const SectionProperties p = constants_of_profile(name, unit);
        EXPECT_THAT(p.area * std::pow(millimetres, 2), Within(1e-10, in_mm.area));
        EXPECT_THAT(p.torsion_constant * std::pow(millimetres, 4),
                    Within(1e-7, in_mm.torsion_constant));
      }
    }
  }

  TEST(Catalogue, TheLengthUnitMustBeSetAtTheTopLevel)
  {
    const std::string text = section_text("set Shape = profile\n set Profile = IPE 300");
    EXPECT_THAT(refusal_of_text(text), AllOf(HasSubstr("model.prm:8: Section s: Profile: "),
                                             HasSubstr("At the top level, set \"Length unit\"")));
    EXPECT_THAT(refusal_of_text(text, {"Section s/Length unit=m"}),
                HasSubstr("Move it to the top level"));
    EXPECT_THAT(refusal_of_text(text, {"Length unit=km"}), HasSubstr("unknown choice \"km\""));
    EXPECT_THAT(job_of(text, {"Length unit=cm"}).model.sections.at(0)->properties().area,
                Within(1e-3, 53.81));
  }

  TEST(Catalogue, AProgramGivesTheLengthUnitToThePlugin)
  {
    const auto steel = make_plugin<Material>(
      "St. Venant-Kirchhoff", {{"Young's modulus", "21000"}, {"Poisson's ratio", "0.3"}});
    const auto area_with = [&](const std::vector<Subsection::Entry> &keys)
    { return Section("s", *make_plugin<Shape>("profile", keys), {{steel}}, {}).properties().area; };
    EXPECT_THAT(area_with({{"Profile", "IPE 300"}, {"Length unit", "cm"}}), Within(1e-3, 53.81));
    EXPECT_THAT(message_of<InputError>(
                  [&] {
                    area_with({{"Profile", "IPE 300"}});
                  }),
                HasSubstr("the key \"Length unit\""));
  }

  TEST(Catalogue, TheRecordNamesTheFinishAndCanBeReadAgain)
  {
    std::ostringstream record;
    job_of(catalogue_section("shs100*10", "mm")).parameters.write_contents(record);
    EXPECT_THAT(record.str(), HasSubstr("= SHS 100x10 hot-finished\n"));
    EXPECT_THAT(job_of(record.str(), {"Length unit=cm"}).model.sections.at(0)->properties().area,
                Within(1e-4, 34.927));
  }

  TEST(Catalogue, TablesAndModuliMustAgreeWithTheLengthUnit)
  {
    const TemporaryDirectory directory;
    std::ofstream(directory.path / "j.csv") << "name,x [mm],y [mm],z [mm]\nA,0,0,0\n";
    const std::string text = catalogue_section("CHS 168.3x8", "mm");
    const Overrides table = {"Joints file=" + (directory.path / "j.csv").string()};
    EXPECT_EQ(job_of(text, table).model.joints.size(), 1);
    for (const Overrides &more : {Overrides{}, Overrides{"Joint A/Fixed=all"}})
      EXPECT_THAT(refusal_of_text(text, table + Overrides{"Length unit=m"} + more),
                  HasSubstr("is in \"mm\", but the key \"Length unit\" has the unit m."));
    EXPECT_THAT(job_of(text, {"Material m/Young's modulus=210e9"}).warnings,
                testing::ElementsAre(HasSubstr("stiffer than diamond")));
  }

  TEST(Catalogue, OpenProfilesGetWarpingBeams)
  {
    const auto warps = [](const std::string &name)
    {
      const Job job = job_of("set Length unit = m\n" +
                             straight_run("set Shape = profile\n set Profile = " + name, 2));
      return job.model.members.at(0).body_type().restrains_warping();
    };
    for (const char *name : {"IPE 300", "W 14x873", "UPE 80", "L 90x16"})
      EXPECT_TRUE(warps(name)) << name;
    for (const char *name : {"SHS 40x6.3", "RHS 120x40x3 cold-formed", "CHS 168.3x8"})
      EXPECT_FALSE(warps(name)) << name;
  }
} // namespace Tenon::Testing
