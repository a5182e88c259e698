#include <tenon/base/parameter_set.h>
#include <tenon/simulation/extremes.h>
#include <tenon/simulation/state_view.h>
#include <tenon/simulation/stations.h>

#include "support/models.h"

namespace Tenon::Testing
{
  namespace
  {
    /// A body that is not one of Tenon's beams, and that one rank holds whole.
    class UndividedBrick : public BodyType
    {
    public:
      std::unique_ptr<MemberBody>
      create(const MemberGeometry &geometry, MPI_Comm /*communicator*/) const override
      {
        return make_plugin<BodyType>("brick")->create(geometry, MPI_COMM_SELF);
      }
    };

    /// The cantilever, solved on all ranks with a body of one type.
    struct ViewedCantilever
    {
      ViewedCantilever(const std::shared_ptr<BodyType> &type, const Overrides &overrides)
        : job(job_of(cantilever(), overrides))
      {
        job.model.members[0].type = type;
        simulation =
          std::make_unique<Simulation>(job.model, job.solver_settings, log, MPI_COMM_WORLD);
        simulation->run(*job.analysis);
      }

      Job job;
      Log log;
      std::unique_ptr<Simulation> simulation;
    };

    std::vector<std::shared_ptr<BodyType>>
    viewed_types()
    {
      return {make_plugin<BodyType>("beam"), make_plugin<BodyType>("brick"),
              std::make_shared<UndividedBrick>()};
    }

    SectionProbe
    probe_of_corners(const StateView &view)
    {
      return SectionProbe(view.geometry(0).section->mesh->lattice_on_patches(1));
    }

    /// About z, where the section is 0.02 wide.
    constexpr double weak_stiffness = youngs_modulus * 0.03 * 0.02 * 0.02 * 0.02 / 12;
  } // namespace

  TEST(ParallelStateView, ShowsACantileverThatIsBentIntoAnArc)
  {
    const double angle = 0.5;
    const std::vector<double> stations = {0.25, 0.5, 0.75};
    for (const auto &type : viewed_types())
    {
      const ViewedCantilever bent(type,
                                  {fmt::format("Joint B/Moment=0, 0, {}", angle * weak_stiffness)});
      const StateView view(*bent.simulation);
      SectionProbe probe = probe_of_corners(view);
      unsigned int n_owners = 0;
      for (const PartView &part : view.parts())
      {
        n_owners += part.is_owned() ? 1 : 0;
        EXPECT_EQ(part.is_distributed(), type->is_distributed());
        const std::vector<SectionShift> shifts = part.section_shifts(stations);
        for (std::size_t i = 0; i < stations.size(); ++i)
        {
          const double turn = angle * stations[i];
          const Vector3 on_arc = vec(std::sin(turn), 1 - std::cos(turn), 0) / angle;
          EXPECT_THAT(shifts[i].displacement, Near(on_arc - vec(stations[i], 0, 0), 1e-3));
          EXPECT_THAT(shifts[i].turned(view.geometry(0).axis.frame(stations[i]))[2],
                      Near(vec(std::cos(turn), std::sin(turn), 0), 2e-3));
        }
        if (part.is_beam())
        {
          EXPECT_THAT(part.turning(), Within(0.01, angle));
        }
        if (part.is_distributed())
          continue;
        const std::vector<MaterialPoint> points = part.sample(stations, probe);
        EXPECT_EQ(points.size(), 4 * stations.size());
        for (const MaterialPoint &point : points)
          EXPECT_THAT(point.stress[2][2],
                      Within(0.05, -youngs_modulus * angle * point.position[1]));
      }
      EXPECT_EQ(dealii::Utilities::MPI::sum(n_owners, MPI_COMM_WORLD), 1);
    }
  }

  TEST(ParallelStateView, ShowsTheFirstModeOfEulersColumn)
  {
    const std::vector<double> stations = {0.3, 1};
    for (const auto &type : viewed_types())
    {
      const ViewedCantilever column(type, {"Joint B/Force=-1e-5, 0, 0", "Analysis/Type=buckling"});
      const StateView view(*column.simulation, 0);
      EXPECT_TRUE(view.is_mode());
      EXPECT_FALSE(view.origin().is_mode());
      const double tip = column.simulation->results().modes[0].joints[1].displacement[1];
      const auto euler = [&](const double x, const double y)
      { return tip * vec(-y * pi / 2 * std::sin(pi / 2 * x), 1 - std::cos(pi / 2 * x), 0); };
      EXPECT_THAT(std::abs(tip), Within(1e-3, 1));

      SectionProbe probe = probe_of_corners(view);
      for (const PartView &part : view.parts())
      {
        const std::vector<SectionShift> shifts = part.section_shifts(stations);
        for (std::size_t i = 0; i < stations.size(); ++i)
          EXPECT_THAT(shifts[i].displacement, Near(euler(stations[i], 0), 2e-3));
        std::vector<MaterialPoint> points;
        if (!part.is_distributed())
          points = part.sample(stations, probe);
        for (const BodyPatch &patch : part.patches())
          points.insert(points.end(), patch.points.begin(), patch.points.end());
        for (const MaterialPoint &point : points)
          ASSERT_THAT(point.displacement, Near(euler(point.position[0], point.position[1]), 2e-3));
      }
    }
  }

  TEST(StateView, PlacesLinksAndStationsAtRest)
  {
    Job job = job_of(cantilever());
    job.model.members[0].to.trim = 0.2;
    job.model.members[0].loads.push_back({});
    job.model.members[0].loads[0].start = 0.3;
    Log log;
    const Simulation simulation(job.model, job.solver_settings, log, MPI_COMM_SELF);
    const StateView view(simulation);
    const std::vector<LinkPlace> places = view.link_places();
    ASSERT_EQ(places.size(), 2);
    EXPECT_EQ(places[0].arm, Vector3());
    EXPECT_EQ(places[1].joint, 1);
    EXPECT_THAT(places[1].arm, Near(vec(-0.2, 0, 0), 1e-14));
    EXPECT_THAT(drawing_stations(view.geometry(0), 2),
                testing::Pointwise(testing::DoubleNear(1e-14), {0., 0.3, 0.65, 1.}));
    EXPECT_GT(drawing_stations(view.geometry(0), 2, 2 * pi).size(), 30);
  }

  TEST(StateView, RefusesWhatDoesNotExist)
  {
    const Job job = job_of(cantilever(), {"Member bar/Type=brick"});
    Log log;
    const Simulation simulation(job.model, job.solver_settings, log, MPI_COMM_SELF);
    const StateView view(simulation);
    const PartView brick = view.parts()[0];
    SectionProbe probe = probe_of_corners(view);
    EXPECT_THAT(message_of<Error>([&] { StateView(simulation, 0).parts(); }), HasSubstr("no mode"));
    EXPECT_THAT(message_of<Error>([&] { view.geometry(1); }), HasSubstr("Only members"));
    EXPECT_THAT(message_of<Error>([&] { brick.section_shifts({1.5}); }), HasSubstr("fraction"));
    EXPECT_THAT(message_of<Error>([&] { brick.sample({0.5}, probe); }),
                HasSubstr("sample_section"));
    EXPECT_THAT(message_of<Error>([&] { brick.turning(); }), HasSubstr("Only a beam"));
  }

  TEST(Extremes, RoundOffDoesNotChooseTheMostStressedPart)
  {
    Results results;
    EXPECT_EQ(most_stressed_part(results), std::nullopt);
    results.largest_stresses = {{1}, {2}, {2 + 1e-14}};
    EXPECT_EQ(most_stressed_part(results), 1U);
  }
} // namespace Tenon::Testing
