#include <tenon/base/parameter_set.h>

#include "path/equilibrium_path.h"
#include "support/models.h"

#include <deal.II/base/multithread_info.h>

namespace Tenon::Testing
{
  namespace
  {
    /// A zigzag of members with random lengths, offsets and loads. Each run of three lies in line.
    Model
    random_zigzag(const std::string &shape, const Overrides &of_members, const unsigned int seed)
    {
      Random random(seed);
      Overrides keys = {"Joint 0/Position=0,0,0", "Joint 0/Fixed=all", "Material m/Density=1e-4",
                        "Gravity=0.1,0.2,-0.3"};
      Vector3 position;
      Vector3 direction;
      for (unsigned int i = 1; i <= 9; ++i)
      {
        direction = i % 3 == 1 ? random.vector() + vec(1.5, 0, 0) : direction;
        position += (0.15 + 0.05 * random()) * direction;
        keys.push_back(fmt::format("Joint {}/Position={}", i, text_of(position)));
        keys.push_back(fmt::format("Joint {}/Force={}", i, text_of(1e-5 * random.vector())));
        Overrides own = {fmt::format("From={}", i - 1), fmt::format("To={}", i), "Section=s",
                         "Load l/Force=" + text_of(1e-5 * random.vector())};
        if (i % 6 == 0)
          own.push_back(fmt::format("Link {}/Offset={}", i, text_of(0.02 * random.vector())));
        for (const std::string &key : own + of_members)
          keys.push_back(fmt::format("Member {}/{}", i, fmt::format(fmt::runtime(key), i)));
      }
      return job_of(section_text(shape), keys).model;
    }

    struct Answer
    {
      std::size_t n_batched;
      std::size_t n_condensed;
      unsigned int n_iterations;
      Inertia inertia;
      Direction motion;
      Direction rate;
    };

    Answer
    answer_of(const Model &model, const bool condense, const internal::BatchKernel *kernel)
    {
      internal::EquilibriumPath path(model, {.condense_members = condense}, MPI_COMM_SELF);
      internal::Assembler &system = path.newton().system;
      system.batch_with(kernel);
      for (const double load_factor : {0.5, 1.})
        path.accept(path.try_load_factor(load_factor, path.state()));
      internal::State state = path.state();
      path.newton().factorize_at(state);
      return {system.n_batched(), system.layout.condensed.size(),    path.effort.n_iterations,
              path.inertia(),     {state.values, state.multipliers}, path.newton().rate(state)};
    }

    double
    difference(const std::vector<double> &a, const std::vector<double> &b)
    {
      return (internal::as_vector(a) - internal::as_vector(b)).norm() /
             internal::as_vector(b).norm();
    }

    /// Hold each kernel, and the condensation of single members, to the uncondensed system.
    void
    expect_general_answer(const Model &model, const std::size_t n_batched)
    {
      const Answer general = answer_of(model, false, nullptr);
      EXPECT_EQ(general.n_condensed, 0);
      std::vector<const internal::BatchKernel *> kernels = {nullptr};
      for (const internal::BatchKernel &kernel : internal::BatchKernel::available())
        kernels.push_back(&kernel);
      for (const internal::BatchKernel *kernel : kernels)
      {
        SCOPED_TRACE(kernel != nullptr ? kernel->name : "singly");
        const Answer answer = answer_of(model, true, kernel);
        EXPECT_EQ(answer.n_condensed, model.members.size());
        EXPECT_EQ(answer.n_batched, kernel != nullptr ? n_batched : 0);
        EXPECT_LE(answer.n_iterations, general.n_iterations + 1);
        EXPECT_EQ(answer.inertia.negative_pivots, general.inertia.negative_pivots);

        // The joints' values come first. Their sums of increments of rotation depend on the
        // iterates.
        EXPECT_LT(difference({answer.motion.values.begin() + 60, answer.motion.values.end()},
                             {general.motion.values.begin() + 60, general.motion.values.end()}),
                  1e-7);
        EXPECT_LT(difference(answer.motion.multipliers, general.motion.multipliers), 1e-7);
        EXPECT_LT(difference(answer.rate.values, general.rate.values), 1e-6);
      }
    }

    constexpr const char *flat_bar = "set Shape = rectangle\nset Width = 0.03\nset Height = 0.04";
  } // namespace

  TEST(Batches, GiveTheGeneralAnswerForEveryMeshAndLink)
  {
    unsigned int seed = 0;
    for (const Overrides &keys : std::vector<Overrides>{
           {"Degree=5", "Elements=1"},
           {"Type=beam", "Degree=2", "Elements=1"},
           {"Type=beam", "Elements=3", "Link {}/Clamping=full"},
           {"Type=beam", "Degree=4", "Elements=2", "Formulation=classical", "Twist=0.2"},
           {"Type=beam", "Elements=1", "Formulation=displacement", "Link {}/Clamping=diaphragm"}})
    {
      SCOPED_TRACE(fmt::to_string(fmt::join(keys, ", ")));
      expect_general_answer(random_zigzag(flat_bar, keys, ++seed), 9);
    }
  }

  TEST(Batches, CarryWarpingThroughSplices)
  {
    for (const char *modes : {"Section modes=1", "Section modes=2"})
      expect_general_answer(
        random_zigzag(angle_keys(0.1), {"Type=warping beam", "Elements=1", modes}, 7), 9);
  }

  TEST(Batches, LeaveReleasesAndInnerLoadsToSingleMembers)
  {
    Model model = random_zigzag(flat_bar, {"Type=warping beam", "Elements=1"}, 8);
    model.members[1].loads[0].start = 0.4;
    model.members[5].to.type =
      make_plugin<LinkType>("partial", {{"Release", "r1"}, {"Stiffness", "r1: 1e-3"}});
    expect_general_answer(model, 7);
  }

  TEST(Threads, LeaveEveryDigitAsItIs)
  {
    const unsigned int n_before = dealii::MultithreadInfo::n_threads();
    const Model model = random_zigzag(flat_bar, {"Type=beam", "Elements=2"}, 9);
    for (const internal::BatchKernel *kernel : std::vector<const internal::BatchKernel *>{
           internal::BatchKernel::available().data(), nullptr})
    {
      dealii::MultithreadInfo::set_thread_limit(1);
      const Answer alone = answer_of(model, true, kernel);
      dealii::MultithreadInfo::set_thread_limit(3);
      const Answer together = answer_of(model, true, kernel);
      EXPECT_EQ(together.motion.values, alone.motion.values);
      EXPECT_EQ(together.motion.multipliers, alone.motion.multipliers);
    }
    dealii::MultithreadInfo::set_thread_limit(n_before);
  }
} // namespace Tenon::Testing
