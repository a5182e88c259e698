#include "support/analyses.h"
#include "support/frames.h"

namespace Tenon::Testing
{
  namespace
  {
    const Overrides first_order = {"Analysis/Type=linear"};
    constexpr double bar_bending_stiffness = steel_modulus * 0.04 * 0.12 * 0.12 * 0.12 / 12;

    /// A frame with an offset, a sprung hinge, an arc, a tie and a settlement, whose actions are
    /// all multiplied by @p size.
    Overrides
    mixed_actions(const double size)
    {
      return {"Joint A/Fixed=all",
              "Joint A/Rotation=" + text_of(size * vec(0.01, 0.02, 0)),
              "Member m0/Link j1/Offset=0, 0.1, 0",
              "Member m0/Load q/Force=" + text_of(size * vec(1e4, 2e4, -3e4)),
              "Member m1/Link j1/Release=r1",
              "Member m1/Link j1/Stiffness=r1: 2e5",
              "Member m1/Through=1.5, 0.2, 0",
              "Member m1/Load p/At=0.25",
              "Member m1/Load p/Moment=" + text_of(size * vec(3e3, 0, 1e3)),
              "Joint C/Position=2, 0.3, 0.1",
              "Joint C/Force=" + text_of(size * vec(-2e4, 5e3, 1e4)),
              "Tie arm/From=B",
              "Tie arm/To=C"};
    }
  } // namespace

  TEST(ParallelLinear, GivesTheHandResultsInOneElement)
  {
    // The tip sinks by a tenth of the length, and the axial force is beyond buckling.
    const double L = 2;
    const double q = 1e5;
    const Overrides base =
      first_order + Overrides{"Analysis/Shear deformation=false", "Joint A/Fixed=all"};
    for (const auto &[keys, sag, moment] :
         {std::tuple(Overrides{"Joint B/Force=-1e6, 0, -1e5"}, q * L * L * L / 3, q * L),
          std::tuple(Overrides{"Member m0/Load q/Force=0, 0, -1e5"}, q * std::pow(L, 4) / 8,
                     q * L * L / 2),
          std::tuple(Overrides{"Member m0/Load q/Force=0, 0, -1e5", "Member m0/Load q/Taper=1, 0"},
                     q * std::pow(L, 4) / 30, q * L * L / 6)})
    {
      const Solution solution(straight_run(profile("bar"), L), base + keys, MPI_COMM_WORLD);
      EXPECT_THAT(-solution.joint("B").displacement[2], Within(1e-6, sag / bar_bending_stiffness));
      EXPECT_THAT(solution.joint("A").reaction_moment, Near(vec(0, -moment, 0), 1e-6 * moment));
      EXPECT_EQ(solution.results.meshes[0].n_elements, 1);
      EXPECT_EQ(solution.results.factorizations, 1);
      EXPECT_EQ(solution.results.load_factor, 1);
      EXPECT_LT(solution.results.balance.relative_moment, 1e-6);
      EXPECT_THAT(solution.log.warnings(), testing::IsEmpty());
    }
  }

  TEST(Linear, GivesTheForcesAndStressesOfBeamTheory)
  {
    const double L = 1;
    const double P = 2e5;
    for (const std::string shears : {"true", "false"})
    {
      const Solution solution(straight_run(profile("bar"), L),
                              first_order + Overrides{"Analysis/Shear deformation=" + shears,
                                                      "Joint A/Fixed=all",
                                                      "Joint B/Force=1e5, 0, -2e5"});
      const SectionProperties &section = solution.job.model.sections[0]->properties();
      const double slip =
        shears == "true" ? P * L / (steel_shear_modulus * section.shear_areas[1]) : 0;
      EXPECT_THAT(-solution.joint("B").displacement[2],
                  Within(1e-6, P * L * L * L / (3 * bar_bending_stiffness) + slip));
      for (const SectionForces &cut : solution.forces[0].sections)
      {
        EXPECT_THAT(cut.force, Near(vec(0, -P, 1e5), 1e-6 * P));
        EXPECT_THAT(cut.moment, Near(vec(P * L * (1 - cut.at), 0, 0), 1e-6 * P * L));
        EXPECT_THAT(cut.position, Near(vec(L * cut.at, 0, 0) + cut.displacement, 1e-9));
      }
      EXPECT_THAT(solution.results.largest_stresses[0].von_mises,
                  Within(1e-4, 1e5 / section.area + 6 * P * L / (0.04 * 0.12 * 0.12)));

      double shear_stress = 0;
      double sag = 0;
      for (const MaterialPoint &point : solution.points)
      {
        shear_stress = std::max(shear_stress, -point.stress[1][2]);
        sag = std::max(sag, -point.displacement[2]);
      }
      // No point need lie on the neutral axis.
      EXPECT_THAT(shear_stress * section.area / P, AllOf(testing::Gt(1.4), testing::Lt(1.501)));
      EXPECT_THAT(sag, Within(1e-5, -solution.joint("B").displacement[2]));
    }
  }

  TEST(ParallelLinear, IsTheLimitOfSmallLoads)
  {
    constexpr double share = 1e-7;
    const std::string text =
      straight_run(profile("bar") + "\n set Elements = 1\n set Degree = 2", 2, 2);
    for (const Overrides &kind :
         {Overrides{"Defaults/Elements=3"},
          Overrides{"Defaults/Elements=2", "Member m0/Type=brick"},
          Overrides{"Defaults/Type=beam", "Defaults/Elements=2", "Material steel/Model=neo-Hooke"}})
    {
      const Solution linear(text, kind + first_order + mixed_actions(1), MPI_COMM_WORLD);
      Results small =
        Solution(text, kind + Overrides{"Analysis/Steps=1"} + mixed_actions(share), MPI_COMM_WORLD)
          .results;
      for (JointResult &joint : small.joints)
        for (Vector3 *vector :
             {&joint.displacement, &joint.rotation, &joint.reaction_force, &joint.reaction_moment})
          *vector /= share;
      for (LinkResult &link : small.links)
        for (Vector3 *vector : {&link.displacement, &link.force, &link.moment})
          *vector /= share;
      expect_same_results(linear.results, small, 1e-5);
      EXPECT_THAT(linear.results.ties[0].moment, Near(small.ties[0].moment / share, 1e-2));
      EXPECT_THAT(linear.link("m1/j1").relative.rotation,
                  Near(small.links[2].relative.rotation / share, 1e-6));
      for (std::size_t m = 0; m < 2; ++m)
        EXPECT_THAT(linear.results.largest_stresses[m].von_mises,
                    Within(1e-3, small.largest_stresses[m].von_mises / share));
      EXPECT_LT(linear.results.balance.relative_moment, 1e-8);
    }
  }

  TEST(ParallelLinear, ServesFurtherLoadsWithOneFactorization)
  {
    const Job job = job_of(straight_run(profile("bar"), 2),
                           {"Joint A/Fixed=all", "Analysis/Shear deformation=false"});
    const Results results =
      follow(job.model,
             [](Path &path)
             {
               for (const double force : {1e3, -4e3, 0.})
               {
                 path.apply({.on_joints = {{1, vec(0, 0, force)}}});
                 path.solve_first_order();
                 path.report_step();
                 EXPECT_THAT(path.results().joints[1].displacement[2],
                             Within(1e-6, force * 8 / (3 * bar_bending_stiffness)));
               }
               EXPECT_THAT(message_of<Error>([&] { path.solve(path.present()); }),
                           HasSubstr("first order"));
             });
    EXPECT_EQ(results.factorizations, 1);
  }

  TEST(Linear, RefusesWhatHasNoFirstOrder)
  {
    const auto refusal = [](const Overrides &keys)
    {
      return message_of<InputError>(
        [&]
        {
          const Solution solution(straight_run(profile("bar"), 2),
                                  first_order + Overrides{"Joint A/Fixed=all"} + keys);
        });
    };
    EXPECT_THAT(refusal({"Joint B/Force=0, 0, t^2"}), HasSubstr("functions of the load factor"));
    EXPECT_THAT(refusal({"Member m0/Link A/Release=u3", "Member m0/Link A/Friction=u3: 0.2"}),
                HasSubstr("Friction"));
    EXPECT_THAT(refusal({"Analysis/Shear deformation=false", "Member m0/Type=brick"}),
                AllOf(HasSubstr("m0"), HasSubstr("Shear deformation")));
  }

  TEST(RigidShear, GivesEulersLoadInAStockyColumn)
  {
    const Solution solution(straight_run(profile("bar"), 0.5),
                            {"Analysis/Type=buckling", "Analysis/Modes=1",
                             "Analysis/Shear deformation=false", "Joint A/Fixed=all",
                             "Joint B/Force=-1, 0, 0"});
    // The rotation of the fibres, which the formula leaves out, lowers the load by the strain.
    EXPECT_THAT(solution.results.buckling_factors[0],
                Within(2e-3, pi * pi * bar_bending_stiffness / 9));
  }

  TEST(RigidShear, GivesVlasovsTwist)
  {
    const double L = 1.5;
    const Solution solution(
      straight_run(profile("I"), L),
      first_order + Overrides{"Analysis/Shear deformation=false", "Joint A/Fixed=all",
                              "Member m0/Link A/Clamping=full", "Joint B/Moment=1e3, 0, 0"});
    const SectionProperties &section = solution.job.model.sections[0]->properties();
    const double GJ = steel_shear_modulus * section.torsion_constant;
    const double length = std::sqrt(steel_modulus * section.warping_constant / GJ);
    EXPECT_THAT(solution.joint("B").rotation[0],
                Within(1e-3, 1e3 / GJ * (L - length * std::tanh(L / length))));
  }
} // namespace Tenon::Testing
