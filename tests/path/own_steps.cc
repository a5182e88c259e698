#include "support/analyses.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr double weak_bending = youngs_modulus * 0.03 * 0.02 * 0.02 * 0.02 / 12;

    Model
    automatic_cantilever(const Overrides &overrides)
    {
      Model model = job_of(cantilever(), overrides).model;
      model.members[0].make_automatic();
      return model;
    }
  } // namespace

  TEST(ParallelOwnSteps, RefineTheMeshesUnasked)
  {
    // A moment bends the beam into an arc, whose tip has turned by M L / EI.
    const Model model =
      automatic_cantilever({fmt::format("Joint B/Moment=0, 0, {}", weak_bending)});
    const Results results =
      follow(model,
             [](Path &path)
             {
               for (unsigned int step = 0; step < 15; ++step)
               {
                 const Direction turn = path.joint_pattern(1, 5);
                 const PathPoint start = path.present();
                 const Direction tangent = path.rate(start);
                 path.accept(path.solve(start + 0.2 / path.dot(turn, tangent) * tangent, turn));
               }
             });
    const double angle = results.joints[1].rotation[2];
    EXPECT_THAT(angle, Within(0.02, 3));
    EXPECT_THAT(results.load_factor, Within(5e-3, angle));
    EXPECT_THAT(results.joints[1].displacement,
                Near(vec(std::sin(angle) / angle - 1, (1 - std::cos(angle)) / angle, 0), 2e-3));
    EXPECT_GT(results.meshes[0].degree, 3);
  }

  TEST(ParallelOwnSteps, GetTheTangentOfThePointThatTheyName)
  {
    const Model model =
      automatic_cantilever({fmt::format("Joint B/Force={}, 0, 0", -weak_bending)});
    follow(model,
           [](Path &path)
           {
             const PathPoint rest = path.present();
             PathPoint pressed = rest;
             pressed.set_load_factor(1);
             pressed = path.solve(pressed);

             // Under P L^2 / EI = 1, the flexibility of the tip grows by 3 (tan 1 - 1).
             const Direction push = path.joint_pattern(1, 1);
             for (unsigned int repeat = 0; repeat < 2; ++repeat)
             {
               EXPECT_THAT(path.dot(push, path.respond_to(rest, push)),
                           Within(1e-3, 1 / (3 * weak_bending)));
               EXPECT_THAT(path.dot(push, path.respond_to(pressed, push)),
                           Within(5e-3, (std::tan(1.) - 1) / weak_bending));
             }
           });
  }

  TEST(ParallelOwnSteps, AreRefusedWhatWouldGiveWrongNumbers)
  {
    const Model model =
      automatic_cantilever({fmt::format("Joint B/Force=0, {}, 0", 5 * weak_bending)});
    follow(model,
           [](Path &path)
           {
             const PathPoint rest = path.present();
             const Direction tangent = path.rate(rest);
             EXPECT_THAT(message_of<Error>([&] { path.accept(rest + 0.1 * tangent); }),
                         HasSubstr("has not found"));
             path.advance_to(1);
             EXPECT_THAT(message_of<Error>([&] { path.rate(rest); }), HasSubstr("other meshes"));
             EXPECT_THAT(message_of<Error>([&] { path.dot(tangent, tangent); }),
                         HasSubstr("other meshes"));
           });
  }

  TEST(ParallelLoadSets, ShareOneFactorization)
  {
    const Model model = job_of(cantilever(), {"Material m/Density=2"}).model;
    const double area = 0.02 * 0.03;
    const LoadSet at_tip{.on_joints = {{.joint = 1, .force = vec(3, 0, 0)}}};
    const LoadSet along{.on_members = {{0, {{.force = vec(5, 0, 0)}}}}};
    const LoadSet weight{.gravity = vec(7, 0, 0)};
    const Results results =
      follow(model,
             [&](Path &path)
             {
               const PathPoint rest = path.present();
               const auto stretch_under = [&](const LoadSet &loads)
               {
                 path.apply(loads);
                 return youngs_modulus * area * path.dot(path.joint_pattern(1, 0), path.rate(rest));
               };
               EXPECT_THAT(stretch_under(at_tip), Within(1e-6, 3));
               EXPECT_THAT(stretch_under(along), Within(1e-3, 5. / 2));
               EXPECT_THAT(stretch_under(weight), Within(1e-3, 7 * 2 * area / 2));
               path.report_step();
             });
    EXPECT_EQ(results.factorizations, 1);
  }

  TEST(ParallelLoadSets, GiveWhatAModelWithThoseLoadsGives)
  {
    const Overrides meant = {fmt::format("Member bar/Load l/Force=0, {}, 0", 8 * weak_bending)};
    const auto solve = [](const Model &model, const std::optional<LoadSet> &loads)
    {
      Log log;
      Simulation simulation(model, {}, log, MPI_COMM_WORLD);
      simulation.run(AdHoc(
        [&](Path &path)
        {
          if (loads)
            path.apply(*loads);
          path.advance_to(1);
        }));
      EXPECT_THAT(log.warnings(), testing::IsEmpty());
      for (const MemberForces &along : simulation.member_forces())
        for (const SectionForces &section : along.sections)
          EXPECT_NEAR(section.force.norm(), 8 * weak_bending * (1 - section.at),
                      1e-6 * weak_bending);
      return simulation.results();
    };
    const Model loaded = automatic_cantilever(meant);
    const Results expected = solve(loaded, {});
    const Results applied =
      solve(automatic_cantilever({"Joint B/Force=1, 2, 3"}), LoadSet::of(loaded));
    expect_same_results(applied, expected, 1e-3);
  }

  TEST(ParallelLoadSets, MustFitTheStructure)
  {
    follow(job_of(cantilever()).model,
           [](Path &path)
           {
             const auto refusal = [&](const LoadSet &loads)
             { return message_of<InputError>([&] { path.apply(loads); }); };
             EXPECT_THAT(refusal({.on_joints = {{.joint = 2}}}), HasSubstr("does not exist"));
             EXPECT_THAT(refusal({.on_members = {{0, {{.start = 0.3}}}}}),
                         HasSubstr("runs from 0.3 to 1"));
             EXPECT_THAT(refusal({.on_joints = {{.joint = 1, .moment = vec(1, 0, 0)}}}),
                         HasSubstr("unsymmetric"));
           });
  }
} // namespace Tenon::Testing
