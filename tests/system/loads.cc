#include <tenon/base/parameter_set.h>

#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr double bending = youngs_modulus * 0.02 * 0.03 * 0.03 * 0.03 / 12;
    constexpr double shearing = shear_modulus * 0.02 * 0.03 / 1.2;

    Overrides
    load_keys(const std::vector<std::string> &keys)
    {
      Overrides all = {"Analysis/Steps=2"};
      for (const std::string &key : keys)
        all.push_back("Member bar/Load l/" + key);
      return all;
    }

    void
    expect_free_tip(const Solution &solution, const double scale)
    {
      for (const MemberForces &along : solution.forces)
      {
        EXPECT_THAT(along.sections.back().force, Near(Vector3(), scale));
        EXPECT_THAT(along.sections.back().moment, Near(Vector3(), scale));
      }
    }
  } // namespace

  TEST(ParallelLoads, MeetTimoshenkosClosedFormsOnBeamsAndBricks)
  {
    const double q = 1e-10;
    const std::vector<std::pair<Overrides, double>> cases = {
      {load_keys({"Force=0,0,1e-10"}), q / (8 * bending) + q / (2 * shearing)},
      {{"Gravity=0,0,1e-10", "Material m/Density=1/6e-4"}, q / (8 * bending) + q / (2 * shearing)},
      {load_keys({"Force=0,1e-10,0", "Directions=section", "Taper=1,0"}),
       q / (30 * bending) + q / (6 * shearing)},
      {load_keys({"Force=0,0,1e-10", "Start=0.3"}),
       q * (3 - 4 * 0.027 + 0.0081) / (24 * bending) + q * 0.91 / (2 * shearing)},
      {load_keys({"Force=0,0,1e-10", "At=0.3"}),
       q * 0.09 * 2.7 / (6 * bending) + q * 0.3 / shearing},
      {load_keys({"Moment=0,-1e-10,0"}), q / (3 * bending)},
      {load_keys({"Director couple 2=-1e-10,0,0", "At=1"}), q / (2 * bending)}};
    for (const char *type : {"Member bar/Type=beam", "Member bar/Type=brick"})
      for (const auto &[overrides, deflection] : cases)
      {
        const Solution solution(
          cantilever(), overrides + Overrides{type, "Section s/Elements=1", "Analysis/Steps=1"},
          MPI_COMM_WORLD);
        EXPECT_THAT(solution.joint("B").displacement[2], Within(1e-4, deflection))
          << type << overrides.back();
      }
  }

  TEST(Loads, BalanceOnTheDeformedMember)
  {
    const Overrides all =
      load_keys({"Force=1e-5,4e-5,1e-4", "Moment=1e-5,0,2e-5", "Follower=true", "Point=0.01,0.015",
                 "Taper=1,2", "End=0.8"}) +
      Overrides{
        "Member bar/Load p/At=0.4", "Member bar/Load p/Force=0,1e-4,0", "Gravity=0,0,-1",
        "Material m/Density=0.1",   "Member bar/Through=0.5,0.1,0",     "Member bar/Elements=16"};
    const Solution beam(cantilever(), all);
    EXPECT_GT(beam.joint("B").rotation.norm(), 0.5);
    expect_free_tip(beam, 1e-10);
    const Solution brick(cantilever(), all + Overrides{"Member bar/Type=brick"});
    expect_free_tip(brick, 1e-9);
    EXPECT_LT(brick.results.iterations, 2 * beam.results.iterations);
    EXPECT_THAT(brick.joint("B").displacement, Near(beam.joint("B").displacement, 3e-3));
  }

  TEST(Loads, AFollowerOnTheMemberIsOneAtTheJoint)
  {
    const Solution at_joint(cantilever(), {"Joint B/Follower force=0,0,2e-4"});
    const Vector3 turned = at_joint.joint("B").quaternion(vec(0, 0, 2e-4));
    EXPECT_GT(at_joint.joint("B").rotation.norm(), 1.5);
    EXPECT_THAT(at_joint.joint("A").reaction_force, Near(Vector3(-turned), 1e-13));
    EXPECT_THAT(Solution(cantilever(), load_keys({"At=1", "Force=0,0,2e-4", "Follower=true"}))
                  .joint("B")
                  .displacement,
                Near(at_joint.joint("B").displacement, 1e-5));
  }

  TEST(Loads, ADirectorCoupleIsAForceOnALever)
  {
    const Solution couple(cantilever(), {"Joint B/Director couple z=5e-5,0,0"});
    const Solution lever(cantilever(), {"Joint C/Position=1,0,1", "Tie t/From=B", "Tie t/To=C",
                                        "Joint C/Force=5e-5,0,0", "Joint B/Force=-5e-5,0,0"});
    EXPECT_THAT(couple.joint("B").displacement, Near(lever.joint("B").displacement, 1e-9));
    EXPECT_TRUE(couple.results.inertia.negative_pivots);
  }

  TEST(Schedules, FindTheirCornersAndRefuseAStartUnderLoad)
  {
    const auto force_of = [](const std::string &text) {
      return job_of(cantilever(), {"Joint B/Force=0,0," + text})
        .model.joints[1]
        .force.components[2];
    };
    using testing::DoubleNear;
    EXPECT_THAT(force_of("table(t, 0,0, 0.25,1, 0.6,1, 1,0)").corners(),
                testing::ElementsAre(DoubleNear(0.25, 1e-12), DoubleNear(0.6, 1e-12)));
    EXPECT_THAT(force_of("sin(5*lambda)").corners(),
                testing::ElementsAre(DoubleNear(pi / 10, 1e-6), DoubleNear(0.3 * pi, 1e-6)));
    EXPECT_TRUE(force_of("3*t").is_proportional());
    EXPECT_FALSE(force_of("t^2").is_proportional());
    EXPECT_EQ(force_of("sqrt(4)")(0.25), 0.5);
    EXPECT_THAT(message_of<InputError>([&] { force_of("1+t"); }),
                HasSubstr("not zero at the load factor 0"));
    EXPECT_THAT(message_of<InputError>([&] { force_of("t*sqrt(0.5-t)"); }),
                HasSubstr("not finite"));
    EXPECT_THAT(message_of<InputError>([&] { force_of("table(t, 1,0, 0,1)"); }),
                HasSubstr("ascend"));
  }

  TEST(Schedules, AnElasticStructureUnloadsToRest)
  {
    const Solution cycle(
      cantilever(), {"Joint B/Force=0, 0, 1e-4*sin(pi*t)", "Joint A/Rotation=8*t*(1-t), 0, 0"});
    EXPECT_GT(cycle.steps[4].joints[1].displacement.norm(), 0.3);
    EXPECT_THAT(cycle.joint("B").displacement, Near(Vector3(), 1e-9));
  }

  TEST(Loads, ADensityMayBeSetAfterTheSectionIsMade)
  {
    const auto material = make_plugin<Material>(
      "St. Venant-Kirchhoff", {{"Young's modulus", "1e6"}, {"Poisson's ratio", "0.3"}});
    const auto shape = make_plugin<Shape>("rectangle", {{"Width", "0.1"}, {"Height", "0.2"}});
    for (const std::string type : {"beam", "brick"})
    {
      Job job = job_of(cantilever(), {"Gravity=-1,0,0", "Member bar/Type=" + type});
      job.model.sections[0] = job.model.members[0].section = std::make_shared<Section>(
        "s", *shape, Fillings{{material}}, Section::Settings{.degree = 1, .n_elements = 1});
      for (const double density : {2, 3})
      {
        material->density = density;
        Log log;
        Simulation simulation(job.model, job.solver_settings, log, MPI_COMM_SELF);
        simulation.run(*job.analysis);
        EXPECT_THAT(simulation.results().joints[0].reaction_force[0], Within(1e-9, 0.02 * density));
      }
    }
  }
} // namespace Tenon::Testing
