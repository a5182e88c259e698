#include "body/beam/beam.h"
#include "path/path_context.h"
#include "support/analyses.h"

namespace Tenon::Testing
{
  namespace
  {
    constexpr double bar_stiffness = youngs_modulus * 0.02 * 0.03;
    constexpr double yield_travel = 1e-7;

    /**
     * A beam whose tip is tied to the ground along x by a spring as stiff as itself, which yields.
     * It spoils its history and fails if the tip moves by more than twice the yield travel at once.
     */
    class YieldingBeam : public internal::Beam
    {
    public:
      using Beam::Beam;

      std::size_t
      n_cell_history(const unsigned int cell) const override
      {
        return cell + 1 == n_cells() ? 2 : 0;
      }

      void
      evaluate_cell(const CellInput &input, std::any &scratch, CellOutput &output) const override
      {
        Beam::evaluate_cell(input, scratch, output);
        if (input.history.empty())
          return;
        const std::size_t tip = input.displacement.size() - 9;
        const double u = input.displacement[tip];
        if (std::abs(u - input.history[1]) > 2 * yield_travel)
        {
          std::ranges::fill(output.history, 1);
          throw StepFailure("the step is too long");
        }
        const double elastic = std::clamp(u - input.history[0], -yield_travel, yield_travel);
        output.history[0] = u - elastic;
        output.history[1] = u;
        output.copy.internal_force[tip] += bar_stiffness * elastic;
        if (!output.copy.tangent.empty() &&
            std::abs(u - input.history[0]) <= (1 + 1e-9) * yield_travel)
          output.copy.tangent(tip, tip) += bar_stiffness;
      }
    };

    class YieldingType : public BodyType
    {
    public:
      std::unique_ptr<MemberBody>
      create(const MemberGeometry &geometry, MPI_Comm /*communicator*/) const override
      {
        return std::make_unique<YieldingBeam>(geometry, internal::laws_of(*geometry.section));
      }
    };

    /**
     * The force rises to 3.5 yield forces and falls to zero. The tip goes out to 2.5 yield travels,
     * comes back by 1.75, and stays at 0.75.
     */
    Model
    loaded_and_unloaded()
    {
      Model model = job_of(cantilever(), {fmt::format("Joint B/Force={}*min(t, 1-t), 0, 0",
                                                      7 * bar_stiffness * yield_travel)})
                      .model;
      model.members[0].type = std::make_shared<YieldingType>();
      return model;
    }
  } // namespace

  TEST(ParallelHistory, IsCommittedWithAcceptedStepsOnly)
  {
    const Model model = loaded_and_unloaded();
    for (const bool condense : {true, false})
    {
      Log log;
      Simulation simulation(model, {.condense_members = condense}, log, MPI_COMM_WORLD);
      simulation.run(AdHoc([](Path &path) { path.advance_to(1); }));
      EXPECT_GT(simulation.results().cuts, 0);
      EXPECT_THAT(simulation.results().joints[1].displacement[0],
                  Within(1e-5, 0.75 * yield_travel));
    }
  }

  TEST(ParallelHistory, ResumesOnOtherRanks)
  {
    const Model model = loaded_and_unloaded();
    Log log;
    internal::Archive archive;
    double remembered = 42;
    const auto keep = [&](Checkpoint &checkpoint) { checkpoint.keep("test/number", remembered); };

    Simulation first(model, {}, log, MPI_COMM_SELF);
    first.run(AdHoc(
      [&](Path &path)
      {
        path.keep_in_checkpoints(keep);
        path.advance_to(0.6);
        internal::context_of(first).checkpoints.save(archive);

        internal::Archive other;
        path.keep_in_checkpoints([&](Checkpoint &checkpoint)
                                 { checkpoint.keep("cuts", remembered); });
        EXPECT_THAT(message_of<Error>([&] { internal::context_of(first).checkpoints.save(other); }),
                    HasSubstr("is taken"));
      }));

    remembered = 0;
    Simulation second(model, {}, log, MPI_COMM_WORLD);
    internal::context_of(second).checkpoints.restore(internal::Archive(archive.to_string()));
    second.run(AdHoc(
      [&](Path &path)
      {
        path.keep_in_checkpoints(keep);
        EXPECT_EQ(path.load_factor(), 0.6);
        path.advance_to(1);
      }));
    EXPECT_EQ(remembered, 42);
    EXPECT_THAT(second.results().joints[1].displacement[0], Within(1e-5, 0.75 * yield_travel));
  }
} // namespace Tenon::Testing
