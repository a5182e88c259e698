#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    /// A rectangle 0.05 wide and 0.1 deep, 2 long, with E = 200e9 and alpha = 1.2e-5.
    Solution
    heated_bar(const Overrides &keys, MPI_Comm communicator = MPI_COMM_SELF)
    {
      return Solution(
        straight_run("set Shape = rectangle\n set Width = 0.05\n set Height = 0.1", 2),
        Overrides{"Material steel/Young's modulus=200e9", "Material steel/Poisson's ratio=0",
                  "Material steel/Thermal expansion=1.2e-5", "Joint A/Fixed=all"} +
          keys,
        communicator);
    }

    const std::string heat = "Member m0/Load heat/Temperature=50";
    const std::string hot_top = "Member m0/Load heat/Temperature gradient=0, 500";
    const std::string hot_faces = "Member m0/Load heat/Temperature=50 * (20 * zeta2)^2";

    /// Each kind of member, in each analysis.
    std::vector<Overrides>
    heated_variants()
    {
      std::vector<Overrides> all;
      for (const std::string analysis : {"linear", "static"})
        for (const Overrides &member :
             {Overrides{},
              {"Member m0/Type=beam"},
              {"Member m0/Type=brick", "Member m0/Elements=2", "Section s/Elements=1"}})
          all.push_back(member + Overrides{"Analysis/Type=" + analysis} +
                        (analysis == "static" ? Overrides{"Analysis/Steps=1"} : Overrides{}));
      return all;
    }

    double
    peak_stress(const Solution &solution)
    {
      return solution.results.largest_stresses.at(0).von_mises;
    }
  } // namespace

  TEST(ParallelTemperature, AUniformRiseStretchesOrCompresses)
  {
    for (const Overrides &keys : heated_variants())
    {
      SCOPED_TRACE(testing::PrintToString(keys));
      const Solution free = heated_bar(keys + Overrides{heat}, MPI_COMM_WORLD);
      EXPECT_THAT(free.joint("B").displacement[0], Within(5e-4, 1.2e-3));
      EXPECT_LT(peak_stress(free), 1e3);
      EXPECT_THAT(free.log.warnings(), testing::IsEmpty());

      const Solution held = heated_bar(keys + Overrides{heat, "Joint B/Fixed=all"}, MPI_COMM_WORLD);
      EXPECT_THAT(held.joint("A").reaction_force[0], Within(1e-6, 600e3));
      EXPECT_THAT(peak_stress(held), Within(2e-3, 120e6));
      EXPECT_THAT(held.log.warnings(), testing::IsEmpty());
    }
  }

  TEST(Temperature, AGradientBends)
  {
    for (const Overrides &keys : heated_variants())
    {
      SCOPED_TRACE(testing::PrintToString(keys));
      const Solution free = heated_bar(keys + Overrides{hot_top});
      EXPECT_THAT(free.joint("B").displacement[2], Within(1e-3, -0.012));
      EXPECT_LT(peak_stress(free), 1e5);

      const Solution held = heated_bar(keys + Overrides{hot_top, "Joint B/Fixed=all"});
      EXPECT_THAT(held.joint("A").reaction_moment.norm(), Within(1e-3, 5000));
      EXPECT_THAT(peak_stress(held), Within(2e-3, 60e6));

      const Solution propped = heated_bar(keys + Overrides{hot_top, "Joint B/Fixed=uz"});
      EXPECT_THAT(propped.joint("B").reaction_force[2], Within(3e-3, 3750));
      EXPECT_THAT(propped.log.warnings(), testing::IsEmpty());
    }
  }

  TEST(Temperature, ACurvedProfileLeavesAStressThatBalancesItself)
  {
    const Solution solution = heated_bar({hot_faces, "Analysis/Type=linear"});
    EXPECT_THAT(solution.joint("B").displacement, Near(vec(4e-4, 0, 0), 1e-8));
    for (const MaterialPoint &point : solution.points)
      EXPECT_NEAR(point.stress[2][2], 40e6 - 120e6 * std::pow(20 * point.position[2], 2), 1e5);
    EXPECT_THAT(peak_stress(solution), Within(1e-3, 80e6));
  }

  TEST(Temperature, AHeldBarBucklesAtEulersRise)
  {
    const Solution solution =
      heated_bar({"Member m0/Load heat/Temperature=1", "Joint B/Fixed=all",
                  "Analysis/Type=buckling", "Analysis/Shear deformation=false"});
    EXPECT_THAT(solution.results.buckling_factors.at(0),
                Within(3e-3, pi * pi * 0.05 * 0.05 / 12 / 1.2e-5));
  }

  TEST(Temperature, AGradientRollsAWireIntoARing)
  {
    // The stress of being held would be thousands of times Euler's.
    const double L = 2;
    const Solution solution = heated_bar(
      {"Section s/Width=0.002", "Section s/Height=0.001", heat,
       fmt::format("Member m0/Load heat/Temperature gradient=0, {}", 2 * pi / L / 1.2e-5)});
    EXPECT_THAT(solution.joint("B").displacement, Near(vec(-L, 0, 0), 5e-3 * L));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(Temperature, APartOfAMemberMayBeHeated)
  {
    const Solution solution =
      heated_bar({heat, "Member m0/Load heat/Start=0.25", "Member m0/Load heat/End=0.75",
                  "Member m0/Load heat/Taper=0, 1", "Analysis/Type=linear"});
    EXPECT_THAT(solution.joint("B").displacement[0], Within(1e-8, 1.2e-3 / 4));
  }

  TEST(Temperature, ABimetalStripCurlsAsTimoshenkoFound)
  {
    const std::string material = "subsection Material {}\n set Young's modulus = {}\n set "
                                 "Poisson's ratio = 0\n set Thermal expansion = {}\nend\n";
    const std::string text = fmt::format(fmt::runtime(material), "invar", 140e9, 1.5e-6) +
                             fmt::format(fmt::runtime(material), "brass", 100e9, 19e-6) +
                             "subsection Section s\n set Material = brass\n set Shape = patches\n" +
                             patch_text("invar", -0.001, 0.001, 0.001, 0.0015) +
                             patch_text("brass", -0.001, 0.001, 0, 0.001) +
                             "subsection Region invar\n set Material = invar\nend\nend\n" +
                             joint_text("A", {}, "set Fixed = all") +
                             joint_text("B", vec(0.1, 0, 0)) + member_text("m", "A", "B");
    const Solution solution(text, {"Member m/Load heat/Temperature=100"});
    EXPECT_THAT(solution.joint("B").rotation[1], Within(5e-3, -0.164));
    EXPECT_THAT(solution.joint("B").displacement[2], Within(5e-3, 8.18e-3));
    const auto [least, most] = std::ranges::minmax(
      solution.points, {}, [](const MaterialPoint &point) { return point.stress[2][2]; });
    EXPECT_NEAR(least.stress[2][2], -103.41e6, 1e6);
    EXPECT_NEAR(most.stress[2][2], 100.22e6, 1e6);
  }

  TEST(Temperature, APlaneResistsBendingOutOfIt)
  {
    const Solution solution =
      heated_bar({"Plane=xz", "Analysis/Type=linear",
                  "Member m0/Load heat/Temperature=1000 * zeta1 + 500 * zeta2"});
    EXPECT_THAT(solution.joint("B").displacement, Near(vec(0, 0, -0.012), 1e-6));
    for (const MaterialPoint &point : solution.points)
      EXPECT_NEAR(std::abs(point.stress[2][2]), 2.4e9 * std::abs(point.position[1]), 1e4);
  }

  TEST(Temperature, NeedsAnExpansion)
  {
    EXPECT_THAT(message_of<InputError>(
                  [] {
                    heated_bar({heat, "Material steel/Thermal expansion=0"});
                  }),
                HasSubstr("no Thermal expansion"));
  }

  TEST(ParallelPretension, IsTheForceBetweenHeldEndsAndStiffensAString)
  {
    for (const std::string type : {"automatic", "beam", "bar"})
      for (const std::string analysis : {"linear", "static"})
      {
        const Overrides keys = {"Member m0/Pretension=1e5", "Member m0/Type=" + type,
                                "Material steel/Poisson's ratio=0.3", "Analysis/Type=" + analysis};
        const Solution held = heated_bar(keys + Overrides{"Joint B/Fixed=all"}, MPI_COMM_WORLD);
        EXPECT_THAT(held.joint("B").reaction_force[0], Within(1e-6, 1e5)) << type << analysis;
        EXPECT_THAT(peak_stress(held), Within(1e-3, 2e7)) << type << analysis;
        const Solution free = heated_bar(keys + Overrides{"Joint B/Fixed=uy, uz"}, MPI_COMM_WORLD);
        EXPECT_THAT(free.joint("B").displacement[0], Within(1e-3, -2e-4)) << type << analysis;
        EXPECT_THAT(free.log.warnings(), testing::IsEmpty());
      }
  }

  TEST(ParallelTemperature, ASolidGrowsFreely)
  {
    // The two linked faces of the block are 5 apart.
    const std::string text =
      steel_text() + joint_text("foot", vec(1.5, 1.5, 0), "set Fixed = all") +
      joint_text("top", vec(1.5, 1.5, 5)) +
      fmt::format("subsection Solid block\n set File = {}/solids/block.msh\n set Material = "
                  "steel\n set Degree = 2\nend\n",
                  TENON_PARAMETERS);
    const Solution solution(text,
                            {"Material steel/Thermal expansion=1e-5",
                             "Solid block/Link foot/Face=base", "Solid block/Link top/Face=plate",
                             "Solid block/Load heat/Temperature=20", "Analysis/Type=linear"},
                            MPI_COMM_WORLD);
    EXPECT_THAT(solution.joint("top").displacement[2], Within(1e-6, 1e-3));
    EXPECT_LT(peak_stress(solution), 1e3);
  }
} // namespace Tenon::Testing
