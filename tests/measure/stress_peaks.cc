#include <tenon/simulation/state_view.h>

#include "body/beam/beam.h"
#include "body/beam/probe_tree.h"
#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    /// A row of separate cantilevers under these loads, each on its tip and some along it too.
    Overrides
    row_of_cantilevers(const double load)
    {
      Random random(3);
      Overrides keys = {"Analysis/Steps=1"};
      for (unsigned int m = 0; m < 24; ++m)
      {
        // The first have equal stresses at many places: none, tension, pure bending and torsion.
        const std::array<Vector3, 4> moments = {vec(0, 0, 0), vec(0, 0, 0), vec(0, 1, 0),
                                                vec(1, 0, 0)};
        const Vector3 force = m < 4 ? vec(m == 1 ? 100 : 0, 0, 0) : random.vector();
        const Vector3 moment = m < 4 ? moments[m] : random.vector() / 2;
        const auto set = [&](const std::string &key, const std::string &value)
        { keys.push_back(fmt::format(fmt::runtime(fmt::format("{}={}", key, value)), m)); };
        set("Joint a{0}/Position", "0, {0}, 1");
        set("Joint a{0}/Fixed", "all");
        set("Joint b{0}/Position", "1, {0}, 1");
        set("Joint b{0}/Force", Testing::text_of(load * force));
        set("Joint b{0}/Moment", Testing::text_of(load * moment));
        set("Member m{0}/From", "a{0}");
        set("Member m{0}/To", "b{0}");
        set("Member m{0}/Section", "s");
        set("Member m{0}/Elements", m % 4 == 3 ? "12" : "1");
        if (m > 3 && m % 2 == 0)
          set("Member m{0}/Load q/Force", Testing::text_of(-2 * load * force));
      }
      return keys;
    }

    /// Hold the tree of each beam to the search of all its probes, and count the trees that answer.
    unsigned int
    count_answers_of_trees(const std::string &type, const double load)
    {
      const std::string angle = section_text(angle_keys(0.03));
      const Job job = job_of(angle, row_of_cantilevers(load) + Overrides{"Defaults/Type=" + type});
      Log log;
      Simulation simulation(job.model, job.solver_settings, log, MPI_COMM_SELF);
      simulation.run(*job.analysis);
      std::unique_ptr<const internal::ProbeTree> tree;
      unsigned int n_answers = 0;
      for (const PartView &part : StateView(simulation).parts())
      {
        const auto &beam = dynamic_cast<const internal::Beam &>(part.body());
        if (!tree)
          tree = beam.probe_tree();
        const StressPeak expected = beam.largest_stress(part.unknowns());
        EXPECT_THAT(simulation.results().largest_stresses[part.index()].von_mises,
                    Within(1e-10, expected.von_mises));
        if (const std::optional<StressPeak> found = beam.peak_in(*tree, part.unknowns()))
        {
          ++n_answers;
          EXPECT_THAT(found->von_mises, Within(1e-10, expected.von_mises)) << part.index();
          EXPECT_EQ(found->s, expected.s) << part.index();
          EXPECT_EQ(found->zeta, expected.zeta) << part.index();
        }
      }
      return n_answers;
    }
  } // namespace

  TEST(ProbeTree, FindsWhatTheSearchOfAllProbesFinds)
  {
    for (const std::string type : {"automatic", "beam", "warping beam"})
      EXPECT_EQ(count_answers_of_trees(type, 1e-8), 24) << type;
  }

  TEST(ProbeTree, GivesNoAnswerBeyondTheLimitOfItsTable)
  {
    // The stresses are 3 e and 5 e.
    internal::MatrixXd deviators = internal::MatrixXd::Zero(10, 1);
    deviators(0, 0) = deviators(6, 0) = 3;
    deviators(9, 0) = 4;
    const internal::ProbeTree tree(deviators, {{{0, 0}, 100}, {{1, 0}, 20}});
    const StressPeak peak = tree.peak(Eigen::RowVector3d(1, -2, 1), {0, 0.5, 1}).value();
    EXPECT_DOUBLE_EQ(peak.von_mises, 10);
    EXPECT_EQ(peak.s, 0.5);
    EXPECT_EQ(peak.zeta[0], 1);
    EXPECT_FALSE(tree.peak(Eigen::RowVector3d(1, 5, 1), {0, 0.5, 1}));
  }
} // namespace Tenon::Testing
