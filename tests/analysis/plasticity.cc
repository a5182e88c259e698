#include <tenon/base/parameter_set.h>

#include "support/motions.h"

namespace Tenon::Testing::Plastic
{
  using testing::IsEmpty;

  /// Of the rectangle below.
  constexpr double strength = 250e6;
  constexpr double squash_load = 1.25e6;
  constexpr double plastic_moment = 31250;
  constexpr double yield_curvature = 0.025;

  const char *const clamp = "set Fixed = all";
  const char *const guide = "set Fixed = uy, uz, rx, ry, rz\n";
  const char *const arc_length = "Analysis/Type=arc length";
  const char *const rectangle = "set Shape = rectangle\n set Width = 0.05\n set Height = 0.1";

  std::string
  mild_steel(const std::string &section = rectangle)
  {
    return "subsection Material steel\n set Model = plastic\n set Young's modulus = 200e9\n"
           " set Poisson's ratio = 0.3\n set Yield stress = 250e6\nend\n" +
           steel_section("s", section);
  }

  Plasticity
  plasticity_of(const Solution &solution)
  {
    return solution.results.plasticity.value_or(Plasticity());
  }

  void
  expect_collapse(const Solution &solution, const double factor, const double tolerance = 0.01)
  {
    EXPECT_THAT(solution.log.warnings(), IsEmpty());
    EXPECT_THAT(plasticity_of(solution).collapse_factor.value_or(0), Within(tolerance, factor));
  }

  /// The load is 20 Mp / L^2.
  std::string
  propped_cantilever()
  {
    return mild_steel() + joint_text("A", {}, clamp) +
           joint_text("B", vec(2, 0, 0), "set Fixed = uy, uz") +
           member_text("m", "A", "B",
                       "set Section = s\n subsection Load w\n set Force = 0, 0, -156250\n end");
  }

  /// The end is turned by a prescribed rotation, and otherwise free.
  std::string
  turned_end(const std::string &rotation, const double length = 1)
  {
    return mild_steel() +
           span_text(length, clamp, "set Fixed = rx, ry, rz\n set Rotation = " + rotation);
  }

  TEST(PlasticSections, BendToTheirPlasticMomentAndSpringBack)
  {
    for (const double k : {2, 4, 10})
    {
      const double moment = plastic_moment * (1 - 1 / (3 * k * k));
      const double curvature = k * yield_curvature;
      const double left = curvature - 1.5 * yield_curvature * moment / plastic_moment;
      const Solution solution(
        turned_end(fmt::format("0, table(t, 0,0, 0.5,{}, 1,{}), 0", curvature, left)));
      EXPECT_THAT(solution.log.warnings(), IsEmpty());
      EXPECT_THAT(solution.steps[4].joints[1].reaction_moment[1], Within(2e-3, moment));
      EXPECT_NEAR(solution.joint("B").reaction_moment[1], 0, 2e-3 * moment);
      EXPECT_THAT(plasticity_of(solution).first_yield.value_or(0), Within(2e-3, 0.5 / k));
      EXPECT_THAT(plasticity_of(solution).total.dissipated,
                  Within(0.01, plastic_moment * yield_curvature * (k - 1) * (k - 1) / k));
    }
  }

  TEST(PlasticSections, ShareTheirStrengthBetweenForceAndMoment)
  {
    for (const double n : {0.25, 0.5, 0.75})
    {
      const Solution solution(
        turned_end("0, table(t, 0,0, 0.1,0, 1,0.01), 0", 0.02),
        {fmt::format("Joint B/Force={}*min(10*t, 1), 0, 0", -n * squash_load)});
      EXPECT_NEAR(solution.joint("B").reaction_moment[1] / plastic_moment, 1 - n * n - 1. / 1200,
                  0.005);
    }
  }

  TEST(PlasticSections, TwistToTheSandHeap)
  {
    const Solution solution(turned_end("0.4035, 0, 0"));
    EXPECT_THAT(plasticity_of(solution).first_yield.value_or(0), Within(0.01, 0.1));
    EXPECT_THAT(solution.joint("B").reaction_moment[0],
                Within(0.02, strength / std::sqrt(3) * 0.05 * 0.05 * (3 * 0.1 - 0.05) / 6));
  }

  TEST(PlasticSections, OfOtherShapesReachTheirPlasticModuli)
  {
    for (const auto &[shape, modulus] : std::map<std::string, double>{
           {"set Shape = circle\n set Diameter = 0.1", 1e-3 / 6},
           {"set Shape = tube\n set Diameter = 0.1\n set Thickness = 0.005", (1e-3 - 729e-6) / 6},
           {"set Shape = box\n set Width = 0.1\n set Height = 0.2\n set Thickness = 0.006",
            (0.1 * 0.2 * 0.2 - 0.088 * 0.188 * 0.188) / 4}})
      expect_collapse(
        Solution(mild_steel(shape) + span_text(2, clamp),
                 {arc_length, fmt::format("Joint B/Moment=0, {}, 0", 2 * modulus * strength)}),
        0.5);
  }

  TEST(PlasticSections, LoseStiffnessToTheirResidualStress)
  {
    // Shortened by e yield strains, the pattern carries e - (e - 1/2)^2 / 2 of the squash load.
    const Solution solution(
      mild_steel("set Shape = I\n set Width = 0.3\n set Height = 0.3\n set Web thickness = 0.011\n"
                 "set Flange thickness = 0.019\n set Residual stress = rolled") +
      span_text(0.4, clamp, "set Fixed = all\n set Displacement = -0.0005, 0, 0"));
    EXPECT_THAT(solution.log.warnings(), IsEmpty());
    EXPECT_THAT(solution.joint("A").reaction_force[0],
                Within(5e-3, 0.875 * strength * (2 * 0.3 * 0.019 + 0.262 * 0.011)));
  }

  TEST(PlasticSections, TellOfAResidualStressThatIsOutOfBalance)
  {
    const Solution solution(turned_end("0, 0.01, 0"), {"Section s/Residual stress=1e9*zeta2"});
    EXPECT_THAT(solution.log.warnings(), testing::Contains(HasSubstr("balance")));
  }

  TEST(ParallelCollapse, OfAProppedCantilever)
  {
    const Solution solution(propped_cantilever(), {arc_length}, MPI_COMM_WORLD);
    expect_collapse(solution, (6 + 4 * std::sqrt(2)) / 20);
    EXPECT_THAT(plasticity_of(solution).first_yield.value_or(0), Within(5e-3, 16. / 3 / 20));
  }

  TEST(ParallelCollapse, EndsAStaticAnalysisWithItsFactor)
  {
    EXPECT_THAT(
      message_of<AnalysisError>([] { return Solution(propped_cantilever(), {}, MPI_COMM_WORLD); }),
      HasSubstr("collapses at the factor 0.58"));
  }

  TEST(Collapse, OfATaperIsAwayFromItsRoot)
  {
    // The height is 0.04 + 0.03 d at the distance d from the tip, so the hinge is at d = 4/3.
    expect_collapse(
      Solution(
        mild_steel() +
          steel_section("t", "set Shape = rectangle\n set Width = 0.05\n set Height = 0.04") +
          span_text(2, clamp, "set Force = 0, 0, -31250"),
        {arc_length, "Member m/End section=t"}),
      0.48, 0.025);
  }

  TEST(ParallelCollapse, OfThreeBars)
  {
    std::string text =
      mild_steel() + joint_text("D", {}, "set Fixed = uy\n set Force = 0, 0, -6e6");
    for (const int x : {-1, 0, 1})
    {
      const std::string name = fmt::format("top {}", x + 1);
      text += joint_text(name, vec(x, 0, 1), "set Fixed = ux, uy, uz") +
              member_text(name, name, "D", "set Section = s\n set Type = bar");
    }
    expect_collapse(Solution(text, {arc_length}, MPI_COMM_WORLD),
                    (1 + std::sqrt(2)) * squash_load / 6e6);
  }

  /// The value is from corotational fibre beams in OpenSees, refined until they converge.
  TEST(Collapse, OfLeesFrame)
  {
    const std::string pin = "set Fixed = ux, uy, uz";
    expect_collapse(
      Solution("set Plane = xz\n" +
                 mild_steel("set Shape = rectangle\n set Width = 3\n set Height = 2") +
                 joint_text("A", {}, pin) + joint_text("B", vec(0, 0, 120)) +
                 joint_text("C", vec(24, 0, 120), "set Force = 0, 0, -2") +
                 joint_text("D", vec(120, 0, 120), pin) + member_text("a", "A", "B") +
                 member_text("b", "B", "C") + member_text("c", "C", "D"),
               {arc_length, "Material steel/Young's modulus=720",
                "Material steel/Yield stress=10.44", "Material steel/Hardening modulus=80"}),
      1.476 / 2);
  }

  /// Vogel (1985) has 1.022 without the shear of the webs.
  TEST(Collapse, OfVogelsPortalFrame)
  {
    const Solution solution(example("portal_collapse"), {"Analysis/Shear deformation=false"});
    expect_collapse(solution, 1.022 / 1.25);
    EXPECT_THAT(std::ranges::max(solution.points, {}, &MaterialPoint::von_mises).von_mises(),
                Within(2e-3, 235));
  }

  TEST(Collapse, OfABowedColumnIsOnTheEuropeanCurve)
  {
    // An HEB 200 has the area 7808e-6 and the least radius 0.0507. Curve c gives it 0.540 of its
    // squash load at the relative slenderness 1.
    const double length = pi * std::sqrt(200e9 / strength) * 0.0507;
    expect_collapse(
      Solution("set Length unit = m\n" +
                 mild_steel("set Shape = profile\n set Profile = HEB 200\n"
                            "set Residual stress = rolled") +
                 span_text(length, "set Fixed = ux, uy, uz, rx", "set Fixed = uy, uz, rx"),
               {arc_length, "Member m/Bow=0.001, 0",
                fmt::format("Joint B/Force={}, 0, 0", -7808e-6 * strength)}),
      0.540, 0.03);
  }

  TEST(Yielding, LimitsTheForceOfHeatAndOfPretension)
  {
    const std::string stub = mild_steel() + span_text(0.3, clamp, clamp);
    const Overrides heat = {"Material steel/Thermal expansion=1.2e-5",
                            "Member m/Load t/Temperature=-200"};
    for (const Overrides &keys : {heat, heat + Overrides{"Member m/Type=bar"},
                                  Overrides{"Member m/Type=bar", "Member m/Pretension=2e6"}})
      EXPECT_THAT(Solution(stub, keys).joint("B").reaction_force[0], Within(5e-3, squash_load));
  }

  TEST(ParallelYielding, TakesTheEnergyOfAnImpact)
  {
    for (const char *type : {"automatic", "bar"})
    {
      const Solution solution(
        mild_steel() +
          span_text(1, clamp, std::string(guide) + "set Mass = 5000\n set Velocity = 1.5, 0, 0"),
        dynamic(0.02, 60, 1) + Overrides{fmt::format("Member m/Type={}", type)}, MPI_COMM_WORLD);
      expect_balance(solution);
      EXPECT_THAT(motion_of(solution.results).energy.dissipated,
                  Within(0.01, 5000 * 1.5 * 1.5 / 2 - squash_load * squash_load / 2e9));
    }
  }

  TEST(Yielding, IsWarnedOfWhereTheModelEnds)
  {
    EXPECT_THAT(Solution(propped_cantilever(), {"Analysis/Type=linear"}).log.warnings(),
                testing::ElementsAre(HasSubstr("yields from the factor 0.26")));
    EXPECT_THAT(Solution(turned_end("0, 0.5, 0", 0.1)).log.warnings(),
                testing::Contains(HasSubstr("plastic strain exceeds 10 %")));
  }

  TEST(PlasticBricks, DoNotLockInBendingOrTwist)
  {
    const Overrides bricks = {"Member m/Type=brick", "Member m/Elements=2", "Analysis/Steps=4"};
    EXPECT_THAT(Solution(turned_end("0, 0.1, 0"), bricks).joint("B").reaction_moment[1],
                Within(0.015, plastic_moment * (1 - 1. / 48)));
    EXPECT_THAT(Solution(turned_end("0.1614, 0, 0"), bricks).joint("B").reaction_moment[0],
                Within(0.02, 14670));
  }

  TEST(PlasticBricks, AreSaidToBeTooLongForAHinge)
  {
    const Solution solution(
      mild_steel() + span_text(2, clamp, "set Fixed = uy, uz\n set Displacement = 0, 0, -0.25"),
      {"Member m/Type=brick", "Member m/Elements=4", "Analysis/Steps=2"});
    EXPECT_THAT(solution.log.warnings(), testing::Contains(HasSubstr("about 40 elements")));
  }

  /// E = 100 and nu = 0. Beyond the stress 0.1 along its fibres, it hardens with the modulus 25.
  class Ratchet : public Material
  {
  public:
    Response
    respond(const dealii::SymmetricTensor<2, 3> &strain) const override
    {
      return {100. * strain, 100. * dealii::identity_tensor<3>()};
    }

    unsigned int
    n_history_variables() const override
    {
      return 1;
    }

    void
    evaluate(const Input &input, Output &output) const override
    {
      const double needed = (100 * input.green_strain[0][0] - 0.1) / 125;
      output.history[0] = std::max(input.history[0], needed);
      output.response = respond(input.green_strain);
      output.response.stress[0][0] -= 100 * output.history[0];
      if (needed > input.history[0])
        output.response.tangent[0][0][0][0] = 20;
    }
  };

  TEST(Yielding, OfAMaterialOfOnesOwnIsRemembered)
  {
    const auto section = std::make_shared<Section>(
      "s", *make_plugin<Shape>("rectangle", {{"Width", "1"}, {"Height", "1"}}),
      Fillings{{std::make_shared<Ratchet>(), "ratchet"}},
      Section::Settings{.degree = 2, .n_elements = 1});
    for (const char *type : {"beam", "brick"})
    {
      Job job =
        job_of(square_text(1, 100, 0) +
                 span_text(1, clamp,
                           std::string(guide) + "set Force = table(t, 0,0, 0.5,0.15, 1,0), 0, 0"),
               {fmt::format("Member m/Type={}", type), "Member m/Elements=1"});
      job.model.members[0].section = section;
      Log log;
      Simulation simulation(job.model, job.solver_settings, log, MPI_COMM_SELF);
      simulation.run(*job.analysis);
      EXPECT_THAT(simulation.results().joints[1].displacement[0], Within(0.02, 0.05 / 25)) << type;
    }
  }
} // namespace Tenon::Testing::Plastic
