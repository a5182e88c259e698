// Members with no key set, against the beam theories of Timoshenko and Vlasov.

#include "base/dense.h"
#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    using Eigen::MatrixXd;
    using Eigen::VectorXd;
    using internal::to_eigen;
    using testing::IsEmpty;

    /// From a force and a moment at the end of a lever to the same at its start.
    MatrixXd
    carried_along(const Vector3 &lever)
    {
      MatrixXd matrix = MatrixXd::Identity(6, 6);
      for (int d = 0; d < 3; ++d)
        matrix.block<3, 1>(3, d) = to_eigen(lever).cross(Eigen::Vector3d::Unit(d));
      return matrix;
    }

    /// The joints' motions by the force method, with the first two joints clamped.
    VectorXd
    timoshenko_frame(const Model &model)
    {
      const Eigen::Index n = 6 * internal::length_of(model.joints);
      MatrixXd stiffness = MatrixXd::Zero(n, n);
      for (const Member &member : model.members)
      {
        const Vector3 span =
          model.joints[member.to.joint].position - model.joints[member.from.joint].position;
        const Eigen::Vector3d along = to_eigen(span).normalized();
        const Eigen::Vector3d across = to_eigen(member.up.value()).cross(along).normalized();
        MatrixXd turn = MatrixXd::Zero(6, 6);
        turn.topLeftCorner<3, 3>() << across, along.cross(across), along;
        turn.bottomRightCorner<3, 3>() = turn.topLeftCorner<3, 3>();
        const MatrixXd compliance =
          turn * MatrixXd::Map(member.section->properties().stiffness[0].data(), 6, 6).inverse() *
          turn.transpose();
        MatrixXd flexibility = MatrixXd::Zero(6, 6);
        for (const double x : {0.5 - std::sqrt(3.) / 6, 0.5 + std::sqrt(3.) / 6})
          flexibility += span.norm() / 2 * carried_along(x * span).transpose() * compliance *
                         carried_along(x * span);
        MatrixXd deformation = MatrixXd::Zero(6, n);
        deformation.middleCols<6>(6L * member.from.joint) = -carried_along(span).transpose();
        deformation.middleCols<6>(6L * member.to.joint).setIdentity();
        stiffness += deformation.transpose() * flexibility.inverse() * deformation;
      }
      VectorXd loads(n);
      for (Eigen::Index j = 0; j < n / 6; ++j)
        loads.segment<6>(6 * j) << to_eigen(model.joints[j].force(1)),
          to_eigen(model.joints[j].moment(1));
      VectorXd motions = VectorXd::Zero(n);
      motions.tail(n - 12) =
        stiffness.bottomRightCorner(n - 12, n - 12).inverse() * loads.tail(n - 12);
      return motions;
    }

    std::string
    random_frame(const unsigned int seed, const std::string &sections)
    {
      Random random(seed);
      std::string text = steel_text() + sections;
      constexpr int n_joints = 7;
      for (int j = 0; j < n_joints; ++j)
      {
        const Vector3 position = (j % 2 == 0 ? 2 : 0.5) * random.vector();
        const Vector3 force = 1e-3 * random.vector();
        text += joint_text(std::to_string(j), position,
                           j < 2 ? "set Fixed = all" :
                                   fmt::format("set Force = {}\n set Moment = {}", text_of(force),
                                               text_of(1e-3 * random.vector())));
        for (int other = j - 2; other < j && j >= 2; ++other)
          text +=
            member_text(fmt::format("{}-{}", other, j), std::to_string(other), std::to_string(j),
                        fmt::format("set Section = s{}\n set Up = {}", (j + other) % 3,
                                    text_of(random.vector())));
      }
      return text;
    }

    void
    expect_timoshenko(const Solution &frame, const double tolerance)
    {
      const VectorXd expected = timoshenko_frame(frame.job.model);
      const auto table = expected.reshaped(6, expected.size() / 6);
      for (Eigen::Index j = 0; j < table.cols(); ++j)
      {
        EXPECT_THAT(frame.results.joints[j].displacement,
                    Near(internal::to_tensor(table.col(j).head(3)),
                         tolerance * table.topRows(3).cwiseAbs().maxCoeff()));
        EXPECT_THAT(frame.results.joints[j].rotation,
                    Near(internal::to_tensor(table.col(j).tail(3)),
                         tolerance * table.bottomRows(3).cwiseAbs().maxCoeff()));
      }
    }

    const Overrides one_step = {"Analysis/Steps=1"};
    const Overrides on_forks = {"Joint A/Fixed=ux,uy,uz,rx", "Joint B/Fixed=uy,uz,rx",
                                "Analysis/Type=buckling", "Analysis/Modes=1"};
  } // namespace

  TEST(ParallelClassical, RandomFramesOfClosedSectionsAreTimoshenkosOnAnyMesh)
  {
    const std::string sections =
      steel_section("s0", profile("box")) + steel_section("s1", profile("bar")) +
      steel_section("s2", "set Shape = patches\n set Origin = as drawn\n subsection Patch p\n set "
                          "Control points = 0,0; 0.1,0.02; 0.03,0.08; 0.07,0.09\n end");
    for (const char *mesh :
         {"Defaults/Elements=automatic", "Defaults/Elements=40", "Defaults/Clamping=full"})
      for (unsigned int seed = 0; seed < 2; ++seed)
        expect_timoshenko(
          Solution(random_frame(seed, sections), one_step + Overrides{mesh}, MPI_COMM_WORLD), 1e-6);
  }

  TEST(Classical, SoAreThoseOfOpenSectionsWhoseWarpingIsFree)
  {
    const std::string sections = steel_section("s0", profile("I")) +
                                 steel_section("s1", profile("channel")) +
                                 steel_section("s2", profile("angle"));
    for (const char *mesh : {"Defaults/Elements=automatic", "Defaults/Elements=16"})
      expect_timoshenko(Solution(random_frame(3, sections), one_step + Overrides{mesh}), 1e-4);
  }

  TEST(Classical, AndThoseOfANonlinearMaterial)
  {
    const std::string coarse = "\n set Degree = 2\n set Elements = 1";
    const std::string sections = steel_section("s0", profile("box") + coarse) +
                                 steel_section("s1", profile("bar") + coarse) +
                                 steel_section("s2", profile("tube") + coarse);
    expect_timoshenko(
      Solution(random_frame(4, sections), one_step + Overrides{"Material steel/Model=neo-Hooke"}),
      1e-3);
  }

  TEST(Classical, ARunTwistsAndStretchesAlikeHoweverItIsCut)
  {
    for (const char *kind : {"box", "I"})
      for (const unsigned int n_pieces : {1, 20})
      {
        const Solution run(straight_run(profile(kind), 6, n_pieces),
                           one_step + Overrides{"Joint A/Fixed=all", "Joint B/Moment=1e-3,0,0",
                                                "Joint B/Force=1e-2,0,0"});
        const SectionProperties &section = run.job.model.sections[0]->properties();
        EXPECT_THAT(run.joint("B").rotation[0],
                    Within(1e-6, 6e-3 / (steel_shear_modulus * section.torsion_constant)));
        EXPECT_THAT(run.joint("B").displacement[0],
                    Within(1e-4, 6e-2 / (steel_modulus * section.area)));
        EXPECT_THAT(run.log.warnings(), IsEmpty());
      }
  }

  TEST(Classical, TheSectionContractsAndIsStressedAlongTheMemberOnly)
  {
    const Solution bar(straight_run(profile("bar"), 1),
                       {"Joint A/Fixed=all", "Joint B/Force=1,0,0"});
    const double stress = 1 / (0.04 * 0.12);
    for (const MaterialPoint &point : bar.points)
    {
      ASSERT_THAT(point.von_mises(), Within(1e-6, stress));
      ASSERT_THAT(point.area_change, Within(1e-6, -0.6 * stress / steel_modulus));
    }
  }

  TEST(Classical, RestrainedWarpingFollowsVlasov)
  {
    for (const double length : {3., 30.})
    {
      const Solution beam(
        straight_run(profile("I"), length, 2),
        {"Joint A/Fixed=all", "Member m0/Link A/Clamping=full", "Joint B/Moment=1e-3,0,0"});
      const SectionProperties &section = beam.job.model.sections[0]->properties();
      const double decay = std::sqrt(2.6 * section.warping_constant / section.torsion_constant);
      EXPECT_THAT(beam.joint("B").rotation[0],
                  Within(5e-3, 1e-3 * (length - decay * std::tanh(length / decay)) /
                                 (steel_shear_modulus * section.torsion_constant)));
      EXPECT_THAT(beam.log.warnings(), IsEmpty());
    }
  }

  TEST(ParallelClassical, ColumnsBuckleAsVlasovs)
  {
    for (const unsigned int n_pieces : {1, 3})
      for (const char *kind : {"I", "channel"})
      {
        const Solution column(straight_run(profile(kind), 4, n_pieces),
                              on_forks + Overrides{"Joint B/Force=-1,0,0"}, MPI_COMM_WORLD);
        const SectionProperties &section = column.job.model.sections[0]->properties();
        const double wave = steel_modulus * pi * pi / 16;
        const double offset = section.shear_center.distance_square(section.centroid);
        const double polar =
          (section.second_moments[0] + section.second_moments[1]) / section.area + offset;
        const double twisting =
          (steel_shear_modulus * section.torsion_constant + wave * section.warping_constant) /
          polar;
        const double strong = wave * section.second_moments[1];
        const double share = 1 - offset / polar;
        const double coupled =
          (strong + twisting -
           std::sqrt(std::pow(strong + twisting, 2) - 4 * share * strong * twisting)) /
          (2 * share);
        EXPECT_THAT(column.results.buckling_factors.at(0),
                    Within(0.01, std::min(coupled, wave * section.second_moments[0])));
        EXPECT_THAT(column.log.warnings(), IsEmpty());
      }
  }

  TEST(Classical, BeamsBuckleSidewaysAsVlasovs)
  {
    const std::string beam = straight_run(profile("I"), 6, 2);
    const SectionProperties section = job_of(beam).model.sections[0]->properties();
    const double moment = pi / 6 *
                          std::sqrt(steel_modulus * section.second_moments[0] *
                                    (steel_shear_modulus * section.torsion_constant +
                                     steel_modulus * section.warping_constant * pi * pi / 36));

    // The factors on that moment are 1.13 for a uniform load and 1.36 for one at mid-span.
    const Solution uniform(
      beam, on_forks + Overrides{"Member m0/Load q/Force=0,0,-1", "Member m1/Load q/Force=0,0,-1"});
    EXPECT_THAT(uniform.results.buckling_factors.at(0) * 36 / 8, Within(0.01, 1.13 * moment));
    const Solution central(beam, on_forks + Overrides{"Joint j1/Force=0,0,-1"});
    EXPECT_THAT(central.results.buckling_factors.at(0) * 6 / 4, Within(0.01, 1.36 * moment));
    EXPECT_THAT(uniform.log.warnings(), IsEmpty());
    EXPECT_THAT(central.log.warnings(), IsEmpty());

    // On the top flange, the uniform load has the lever 0.46 times its height.
    const double euler = pi * pi * steel_modulus * section.second_moments[0] / 36;
    const double lever = 0.46 * 0.15 * euler;
    const Solution on_top(
      beam, on_forks + Overrides{"Member m0/Load q/Force=0,0,-1", "Member m1/Load q/Force=0,0,-1",
                                 "Member m0/Load q/Point=0,0.15", "Member m1/Load q/Point=0,0.15"});
    EXPECT_THAT(on_top.results.buckling_factors.at(0) * 36 / 8,
                Within(0.015, 1.13 * (std::hypot(moment, lever) - lever)));
  }

  TEST(Classical, UnequalFlangesHaveWagnersEffect)
  {
    // Rectangles by their widths and the heights of their edges.
    const std::vector<std::array<double, 3>> parts = {
      {0.1, 0, 0.012}, {0.008, 0.012, 0.388}, {0.2, 0.388, 0.4}};
    const std::string beam = straight_run(
      "set Shape = polygon\n set Points = -0.05,0; 0.05,0; 0.05,0.012; 0.004,0.012; 0.004,0.388; "
      "0.1,0.388; 0.1,0.4; -0.1,0.4; -0.1,0.388; -0.004,0.388; -0.004,0.012; -0.05,0.012",
      6);
    const SectionProperties section = job_of(beam).model.sections[0]->properties();
    double integral = 0;
    for (const auto &[width, bottom, top] : parts)
    {
      const auto change = [&, bottom = bottom, top = top](const int power)
      {
        return std::pow(top - section.centroid[1], power) -
               std::pow(bottom - section.centroid[1], power);
      };
      integral += std::pow(width, 3) / 24 * change(2) + width / 4 * change(4);
    }
    const double wagner =
      section.shear_center[1] - section.centroid[1] - integral / (2 * section.second_moments[1]);
    const double euler = pi * pi * steel_modulus * section.second_moments[0] / 36;
    const double root =
      std::sqrt(wagner * wagner + section.warping_constant / section.second_moments[0] +
                steel_shear_modulus * section.torsion_constant / euler);
    for (const double sagging : {1., -1.})
      EXPECT_THAT(
        Solution(beam, on_forks + Overrides{fmt::format("Joint A/Moment=0,{},0", sagging),
                                            fmt::format("Joint B/Moment=0,{},0", -sagging)})
          .results.buckling_factors.at(0),
        Within(0.01, euler * (root + sagging * wagner)));
  }

  TEST(Diaphragm, PassesATorqueOnWithoutShearingTheSection)
  {
    const std::string run = straight_run(profile("box"), 6, 12);
    const Overrides twisted =
      one_step + Overrides{"Defaults/Type=beam", "Joint A/Fixed=all", "Joint B/Moment=1e-3,0,0"};
    const Solution diaphragms(run, twisted + Overrides{"Defaults/Clamping=diaphragm"});
    const double twist = 6e-3 / diaphragms.job.model.sections[0]->properties().stiffness[5][5];
    EXPECT_THAT(diaphragms.joint("B").rotation[0], Within(1e-6, twist));
    const Solution partial(run, twisted);
    EXPECT_GT(partial.joint("B").rotation[0], 1.1 * twist);
    EXPECT_THAT(partial.log.warnings(), testing::ElementsAre(HasSubstr("diaphragm")));
  }

  TEST(Diaphragm, TwoOnOneSectionAreNotRedundant)
  {
    const Solution beam(
      straight_run(profile("box"), 2) + joint_text("C", vec(1, 0.1, 0), "set Force = 0,0,1") +
        joint_text("D", vec(1, -0.1, 0), "set Force = 0,0,-1"),
      {"Joint A/Fixed=all", "Member m0/Link C/At=0.5", "Member m0/Link D/At=0.5"});
    EXPECT_THAT(beam.joint("B").rotation[0],
                Within(1e-6, 0.2 / beam.job.model.sections[0]->properties().stiffness[5][5]));
    EXPECT_THAT(beam.log.warnings(), IsEmpty());
  }
} // namespace Tenon::Testing
