#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    Solution
    tapered_cantilever(const std::string &root, const std::string &tip, const Overrides &keys)
    {
      return Solution(straight_run(root, 2) + steel_section("tip", tip),
                      Overrides{"Member m0/End section=tip", "Joint A/Fixed=all",
                                "Analysis/Type=linear", "Analysis/Shear deformation=false"} +
                        keys,
                      MPI_COMM_WORLD);
    }

    std::string
    rectangle_of_depth(const double depth)
    {
      return fmt::format("set Shape = rectangle\n set Width = 0.05\n set Height = {}", depth);
    }

    std::string
    girder_of_depth(const double depth)
    {
      return fmt::format("set Shape = I\n set Width = 0.15\n set Height = {}\n set Web thickness = "
                         "0.006\n set Flange thickness = 0.01",
                         depth);
    }
  } // namespace

  TEST(ParallelTaper, AWedgeBendsAsItsClosedFormSays)
  {
    const double EI = steel_modulus * 0.05 * 1e-3 / 12;
    const Solution solution = tapered_cantilever(rectangle_of_depth(0.1), rectangle_of_depth(0.05),
                                                 {"Joint B/Force=0, 0, 1000"});
    EXPECT_THAT(solution.joint("B").displacement[2],
                Within(5e-4, (8 * std::log(2) - 5) * 8000 / EI));
    EXPECT_THAT(-solution.joint("B").rotation[1], Within(5e-4, 4000 / EI));
    EXPECT_THAT(solution.results.largest_stresses[0].von_mises,
                Within(5e-3, 6 * 2000 / (0.05 * 0.01)));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    for (const MaterialPoint &point : solution.points)
      EXPECT_LE(std::abs(point.position[2]), 0.05 - point.position[0] / 80 + 1e-9);
  }

  TEST(Taper, AConeStretchesBendsTwistsAndWeighs)
  {
    const auto cone = [](const Overrides &keys)
    {
      return tapered_cantilever("set Shape = circle\n set Diameter = 0.1",
                                "set Shape = circle\n set Diameter = 0.05", keys);
    };
    const double I = pi * 1e-4 / 64;
    const Solution solution = cone({"Joint B/Force=1e5, 1000, 0", "Joint B/Moment=1000, 0, 0"});
    EXPECT_THAT(solution.joint("B").displacement[0],
                Within(5e-4, 8e5 / (pi * steel_modulus * 0.005)));
    EXPECT_THAT(solution.joint("B").displacement[1], Within(5e-4, 16000 / (3 * steel_modulus * I)));
    EXPECT_THAT(solution.joint("B").rotation[0],
                Within(5e-4, 14. / 3 * 2000 / (steel_shear_modulus * 2 * I)));

    const Solution heavy = cone({"Material steel/Density=1000", "Gravity=0, 0, -10"});
    const double weight = 1e4 * pi * 2 / 12 * (0.01 + 0.005 + 0.0025);
    EXPECT_THAT(heavy.joint("A").reaction_force[2], Within(1e-5, weight));
    EXPECT_LT(heavy.forces.at(0).sections.back().force.norm(), 1e-5 * weight);
  }

  TEST(Taper, TheFlangesOfAGirderResistTwistAsKitipornchaiAndTrahairFound)
  {
    // Without St. Venant's stiffness, the flanges are two cantilevers under the forces T / h at the
    // tip, whatever the depth elsewhere. The twist is their deflections over h.
    const Solution solution = tapered_cantilever(
      girder_of_depth(0.6), girder_of_depth(0.3),
      {"Joint B/Position=1.2, 0, 0", "Joint B/Moment=1000, 0, 0", "Member m0/Link A/Clamping=full",
       "Section s/Flange thickness=0.001", "Section tip/Flange thickness=0.001",
       "Section s/Web thickness=0.0005", "Section tip/Web thickness=0.0005"});
    const double h = 0.299;
    const double EI = steel_modulus * 0.001 * std::pow(0.15, 3) / 12;
    EXPECT_THAT(solution.joint("B").rotation[0],
                Within(5e-3, 2 * 1000 / h * std::pow(1.2, 3) / (3 * EI) / h));
  }

  TEST(Taper, AConicalColumnBucklesAtItsClosedForm)
  {
    // Between pins, the load of a cone is pi^2 E sqrt(I_0 I_1) / L^2.
    const Solution solution = tapered_cantilever(
      "set Shape = circle\n set Diameter = 0.02", "set Shape = circle\n set Diameter = 0.01",
      {"Analysis/Type=buckling", "Joint A/Fixed=ux, uy, uz, rx", "Joint B/Fixed=uy, uz",
       "Joint B/Force=-1, 0, 0"});
    EXPECT_THAT(solution.results.buckling_factors.at(0),
                Within(1e-3, pi * pi * steel_modulus * pi * 4e-8 / 64 / 4));
  }

  TEST(Taper, NeedsTwoSectionsOfOneShape)
  {
    EXPECT_THAT(message_of<InputError>(
                  [] { tapered_cantilever(rectangle_of_depth(0.1), girder_of_depth(0.3), {}); }),
                HasSubstr("must have the same shape"));
  }
} // namespace Tenon::Testing
