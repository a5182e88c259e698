#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr double given_area = 5e-3;
    constexpr double strong_stiffness = steel_modulus * 8e-5;
    constexpr double weak_axis_stiffness = steel_modulus * 6e-6;
    constexpr double twisting_stiffness = steel_shear_modulus * 2e-7;
    constexpr double warping_rigidity = steel_modulus * 1.2e-7;

    const std::string constant_keys = "set Shape = constants\n set Area = 5e-3\n set Inertia 1 = "
                                      "8e-5\n set Inertia 2 = 6e-6\n set Torsion constant = 2e-7\n";
    const Overrides linear_cantilever = {"Analysis/Type=linear", "Joint A/Fixed=all"};

    std::string
    rows_of(const std::array<std::array<double, 6>, 6> &matrix)
    {
      std::string text;
      for (const std::array<double, 6> &row : matrix)
        text += fmt::format("{}; ", fmt::join(row, ", "));
      return text;
    }

    /// The run of straight_run(), with a section that has no material.
    std::string
    run_of_matrix(const std::string &keys, const double length)
    {
      return "subsection Section s\n set Shape = stiffness\n" + keys + "\nend\n" +
             joint_text("A", {}) + joint_text("B", vec(length, 0, 0)) + member_text("m0", "A", "B");
    }
  } // namespace

  TEST(ParallelGivenSections, GiveTheHandResultOfAGrillage)
  {
    const double a = 3;
    const double b = 2;
    const std::string text = straight_run(constant_keys, a) +
                             joint_text("C", vec(a, b, 0), "set Force = 0, 0, -100") +
                             member_text("m1", "B", "C");
    const Solution solution(text, linear_cantilever, MPI_COMM_WORLD);
    EXPECT_THAT(-solution.joint("C").displacement[2],
                Within(1e-6, 100 * ((a * a * a + b * b * b) / (3 * strong_stiffness) +
                                    a * b * b / twisting_stiffness)));
    EXPECT_THAT(-solution.joint("B").displacement[2],
                Within(1e-6, 100 * a * a * a / (3 * strong_stiffness)));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    EXPECT_TRUE(std::isnan(solution.results.largest_stresses[0].von_mises));
    for (const MaterialPoint &point : solution.points)
      ASSERT_TRUE(std::isnan(point.von_mises()));
  }

  TEST(GivenSections, HeedTheirShearAreasCentreAndWeight)
  {
    const double L = 1;
    const std::string text =
      straight_run(constant_keys + "set Shear areas = 3e-3, 2e-3\n set Shear center = -0.05, 0", L);
    const Solution loaded(text, linear_cantilever + Overrides{"Joint B/Force=1e4, 0, 1e3"});

    // Direction 1 is y, so the force has the lever 0.05 about the shear centre.
    const double twist = 1e3 * 0.05 * L / twisting_stiffness;
    EXPECT_THAT(loaded.joint("B").rotation[0], Within(1e-6, twist));
    EXPECT_THAT(loaded.joint("B").displacement[0],
                Within(1e-6, 1e4 * L / (steel_modulus * given_area)));
    EXPECT_THAT(
      loaded.joint("B").displacement[2],
      Within(1e-6, 1e3 * (L * L * L / (3 * strong_stiffness) + L / (steel_shear_modulus * 2e-3)) +
                     0.05 * twist));

    const Solution heavy(text, linear_cantilever + Overrides{"Gravity=0, 0, -10",
                                                             "Material steel/Density=7850",
                                                             "Section s/Origin=shear center"});
    const double weight = 10 * 7850 * given_area * L;
    EXPECT_THAT(heavy.joint("A").reaction_force, Near(vec(0, 0, weight), 1e-8 * weight));
    EXPECT_THAT(heavy.joint("A").reaction_moment,
                Near(weight * vec(0.05, -L / 2, 0), 1e-8 * weight));
  }

  TEST(GivenSections, WarpAsVlasovHasIt)
  {
    const double L = 4;
    const double length = std::sqrt(warping_rigidity / twisting_stiffness);
    const Solution solution(
      straight_run(constant_keys + "set Warping constant = 1.2e-7", L, 2),
      linear_cantilever + Overrides{"Member m0/Link A/Clamping=full", "Joint B/Moment=100, 0, 0"});
    EXPECT_THAT(solution.joint("B").rotation[0],
                Within(1e-3, 100 / twisting_stiffness * (L - length * std::tanh(L / length))));
    EXPECT_THAT(std::abs(solution.forces[0].sections[0].bimoment),
                Within(1e-2, 100 * length * std::tanh(L / length)));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(GivenSections, BuckleByBendingAndByTwisting)
  {
    const double L = 6;
    const double wave = std::pow(pi / L, 2);
    const Solution solution(straight_run(constant_keys + "set Warping constant = 1.2e-7", L),
                            {"Analysis/Type=buckling", "Joint A/Fixed=ux, uy, uz, rx",
                             "Joint B/Fixed=uy, uz, rx", "Joint B/Force=-1, 0, 0"});
    const double torsional =
      (twisting_stiffness + wave * warping_rigidity) * given_area / (8e-5 + 6e-6);
    EXPECT_THAT(solution.results.buckling_factors,
                testing::ElementsAre(Within(3e-3, wave * weak_axis_stiffness),
                                     Within(3e-3, torsional),
                                     Within(3e-3, 4 * wave * weak_axis_stiffness)));
  }

  TEST(GivenSections, BendAndTwistOnAnArc)
  {
    const double R = 10;
    const Solution solution(straight_run(constant_keys, 1),
                            linear_cantilever +
                              Overrides{"Joint B/Position=10, 10, 0", "Joint B/Force=0, 0, 1",
                                        "Member m0/Through=10*sin(pi/4), 10 - 10*cos(pi/4), 0"});
    EXPECT_THAT(
      solution.joint("B").displacement[2],
      Within(2e-3,
             R * R * R * (pi / 4 / strong_stiffness + (3 * pi / 4 - 2) / twisting_stiffness)));
  }

  TEST(GivenSections, ByTheirMatrixActAsTheSectionThatItComesFrom)
  {
    // Skew fibres and an axis off the centroid fill the whole matrix.
    const std::string wood =
      "subsection Material w\n set Model = orthotropic\n set Young's moduli = 12e9, 1e9, 1e9\n set "
      "Shear moduli = 0.7e9, 0.7e9, 0.4e9\n set Poisson's ratios = 0.3, 0.3, 0.3\nend\n"
      "subsection Section s\n set Material = w\n set Fibre direction = 0.3, 0.1, 1\n" +
      angle_keys(0.1) + "end\n";
    const Overrides keys =
      linear_cantilever + Overrides{"Joint B/Force=300, 20, -10", "Joint B/Moment=2, -3, 5",
                                    "Member m0/Type=beam", "Member m0/Formulation=classical",
                                    "Defaults/Clamping=diaphragm"};
    const Solution meshed(wood + joint_text("A", {}) + joint_text("B", vec(2, 0, 0)) +
                            member_text("m0", "A", "B"),
                          keys);
    const SectionProperties &known = meshed.job.model.sections[0]->properties();
    const Solution given(run_of_matrix("set Stiffness = " + rows_of(known.stiffness), 2), keys);
    const JointResult &tip = meshed.joint("B");
    EXPECT_THAT(given.joint("B").displacement,
                Near(tip.displacement, 1e-7 * tip.displacement.norm()));
    EXPECT_THAT(given.joint("B").rotation, Near(tip.rotation, 1e-7 * tip.rotation.norm()));
    EXPECT_LT(given.job.model.sections[0]->properties().shear_center.distance(known.shear_center),
              1e-9);
  }

  TEST(GivenSections, ByTheirMatrixWeighWhatTheirMassSays)
  {
    // The mass 20 has its centre at 0.1 along direction 1, which is y.
    const std::string matrices = "set Stiffness = 1e8,0,0,0,0,0; 0,1e8,0,0,0,0; 0,0,1e9,0,0,0; "
                                 "0,0,0,1e6,0,0; 0,0,0,0,2e6,0; 0,0,0,0,0,5e5\n"
                                 "set Mass = 20,0,0,0,0,0; 0,20,0,0,0,2; 0,0,20,0,-2,0; "
                                 "0,0,0,0.1,0,0; 0,0,-2,0,0.4,0; 0,2,0,0,0,0.5";
    const Solution solution(run_of_matrix(matrices, 3),
                            linear_cantilever + Overrides{"Gravity=0, 0, -10"});
    EXPECT_THAT(solution.joint("A").reaction_moment, Near(600 * vec(0.1, -1.5, 0), 1e-6));
    EXPECT_THAT(solution.joint("B").rotation[0], Within(1e-6, -20 * 9 / (2 * 5e5)));
    EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
  }

  TEST(GivenSections, RefuseWhatTheirNumbersCannotTell)
  {
    const auto refusal = [](const std::string &text, const Overrides &keys)
    { return message_of<InputError>([&] { job_of(text, keys); }); };
    const std::string text = straight_run(constant_keys, 2);
    EXPECT_THAT(refusal(text, {"Member m0/Type=brick"}), HasSubstr("only be a beam"));
    EXPECT_THAT(refusal(text, {"Member m0/Type=warping beam"}), HasSubstr("Warping constant"));
    EXPECT_THAT(refusal(text, {"Member m0/Formulation=locking-free"}), HasSubstr("classical"));
    EXPECT_THAT(refusal(text, {"Output/Sample s/Member=m0"}), HasSubstr("stresses are not known"));
    EXPECT_THAT(refusal(text, {"Section s/Shear areas=1"}), HasSubstr("two numbers"));

    std::array<std::array<double, 6>, 6> matrix = {};
    for (std::size_t i = 0; i < 6; ++i)
      matrix[i][i] = 1;
    matrix[1][4] = 2;
    EXPECT_THAT(refusal(run_of_matrix("set Stiffness = " + rows_of(matrix), 2), {}),
                HasSubstr("not symmetric"));
    matrix[4][1] = 2;
    EXPECT_THAT(refusal(run_of_matrix("set Stiffness = " + rows_of(matrix), 2), {}),
                HasSubstr("positive definite"));
    EXPECT_THAT(refusal(run_of_matrix("set Stiffness = 1, 2; 3, 4", 2), {}), HasSubstr("6 rows"));
  }
} // namespace Tenon::Testing
