#include <tenon/base/exceptions.h>
#include <tenon/simulation/simulation.h>

#include "base/collective.h"
#include "measure/measurements.h"
#include "measure/member_forces.h"
#include "model/load_cases.h"
#include "model/model_check.h"
#include "path/path_context.h"
#include "simulation/imperfection.h"

namespace Tenon
{
  Simulation::Simulation(const Model &model,
                         const SolverSettings &settings,
                         Log &log,
                         MPI_Comm communicator)
  {
    build(model, settings, log, communicator);
    context->awaits_combination = !model.combinations.empty() && !model.is_empty();
  }

  Simulation::Simulation(const Model &model,
                         const Combination &combination,
                         const SolverSettings &settings,
                         Log &log,
                         MPI_Comm communicator)
    : combined_model(std::make_unique<Model>(internal::model_under(model, combination)))
  {
    build(*combined_model, settings, log, communicator);
  }

  void
  Simulation::build(const Model &model,
                    const SolverSettings &settings,
                    Log &log,
                    MPI_Comm communicator)
  {
    for (const JointLoad &load : model.joint_loads)
      internal::check_joint_load(load, model);
    if (const std::vector<double> &sizes = settings.imperfection; !sizes.empty())
    {
      if (!model.solids.empty())
        throw InputError(
          "An Imperfection cannot be added to a Solid. Disturb it with a small load instead.");
      internal::EquilibriumPath perfect(model, settings, communicator);
      imperfect_model = std::make_unique<Model>(internal::with_imperfection(perfect, sizes, log));
    }
    context = std::make_unique<internal::PathContext>(imperfect_model ? *imperfect_model : model,
                                                      settings, log, communicator);
    const internal::Structure &structure = context->path.structure();
    context->recorder.set_findings(
      internal::check_model(model, structure.solids, structure.faces, log));
  }

  Simulation::~Simulation() = default;

  internal::PathContext &
  internal::context_of(const Simulation &simulation)
  {
    return *simulation.context;
  }

  void
  Simulation::check_supports() const
  {
    if (!has_checked_supports)
      context->check_supports(false);
    has_checked_supports = true;
  }

  void
  Simulation::check(const Analysis &analysis) const
  {
    if (model().is_empty())
      return;
    analysis.check(Path(*context));
    if (!analysis.has_inertia())
      check_supports();
    else if (!has_checked_supports)
      context->check_supports(true);
  }

  void
  Simulation::run(const Analysis &analysis, const std::function<void()> &after_step)
  {
    if (std::exchange(context->has_run, true))
      throw Error("A Simulation runs one analysis only. Make a new one for the next.");
    check(analysis);
    if (context->awaits_combination)
      throw InputError("The model has combinations of load cases, and the sum of all cases is none "
                       "of them. Make a Simulation for each Combination.");
    if (model().is_empty())
      return context->recorder.finish(true);

    const UnknownCounts &counts = results().unknowns;
    context->log.print(
      fmt::format("Unknowns: {} free, {} constraints of rank {}, {} reduced, {} internal",
                  counts.free, counts.constraints, counts.rank, counts.reduced, counts.internal));
    if (analysis.follows_path())
      context->table.emplace(context->log, results(), context->path.newton().system.is_symmetric(),
                             context->path.settings.report_condition_numbers);
    context->after_step = after_step;

    const internal::Stopwatch::Scope solving = context->stopwatch.running();
    const auto is_reported = [&]
    {
      const internal::State &state = context->path.state();
      return state.instant.time ? state.instant.time == context->reported_time :
                                  state.load_factor() == results().load_factor;
    };
    try
    {
      {
        if (analysis.follows_path())
          context->path.settle();
        Path path(*context);
        analysis.run(path);
      }
      if (!is_reported())
        context->report_step();
      context->warnings.review_end(results());
    }
    catch (const AnalysisError &)
    {
      // The failed attempts count, even if no state has come of them.
      is_reported() ? context->recorder.measure() : context->report_step();
      context->recorder.finish(false);
      throw;
    }
    context->recorder.finish(true);
  }

  const Model &
  Simulation::model() const
  {
    return context->path.structure().model;
  }

  const Results &
  Simulation::results() const
  {
    return context->recorder.results();
  }

  const LoadSet &
  Simulation::loads() const
  {
    return *context->path.newton().system.load_set();
  }

  Path::Traits
  Simulation::traits() const
  {
    return Path(*context).traits();
  }

  MPI_Comm
  Simulation::communicator() const
  {
    return context->path.structure().communicator;
  }

  void
  Simulation::build_patches(
    const std::function<void(unsigned int, const BodyPatch &)> &receive) const
  {
    const internal::Structure &structure = context->path.structure();
    internal::collectively(structure.communicator,
                           [&]
                           {
                             for (const internal::PlacedBody &placed : structure.bodies)
                               for (const BodyPatch &patch :
                                    internal::measure_patches(placed, context->path.state()))
                                 receive(placed.part, patch);
                           });
  }

  void
  Simulation::build_mode_patches(
    const unsigned int mode,
    const std::function<void(unsigned int, const BodyPatch &)> &receive) const
  {
    context->recorder.modes().at(mode).build_patches(receive);
  }

  std::vector<MemberForces>
  Simulation::member_forces() const
  {
    std::vector<MemberForces> all;
    member_forces([&](const MemberForces &along) { all.push_back(along); });
    return all;
  }

  void
  Simulation::member_forces(const std::function<void(const MemberForces &)> &receive,
                            const std::function<void()> &after_batch) const
  {
    constexpr unsigned int batch_size = 1000;
    for (unsigned int first = 0; first < model().members.size(); first += batch_size)
    {
      const std::optional<internal::ModalPeaks> &peaks = context->recorder.peaks;
      std::ranges::for_each(peaks ? peaks->member_forces(first, batch_size) :
                                    internal::measure_member_forces(
                                      context->path.structure(), loads(), context->path.state(),
                                      results().links, first, batch_size),
                            receive);
      if (after_batch)
        after_batch();
    }
  }

  std::vector<MaterialPoint>
  Simulation::sample_section(const unsigned int member,
                             const double at,
                             const std::vector<SectionMesh::Place> &places) const
  {
    const internal::Structure &structure = context->path.structure();
    const double s = at * structure.geometries.at(member).axis.length();
    std::vector<internal::Numbered<MaterialPoint>> local;
    internal::collectively(
      structure.communicator,
      [&]
      {
        const auto placed =
          std::ranges::find(structure.bodies, member, &internal::PlacedBody::part);
        if (placed == structure.bodies.end())
          return;
        const auto points =
          placed->as_member().sample_section(s, places, context->path.state().values_of(*placed));
        for (unsigned int i = 0; i < points.size(); ++i)
          if (const std::optional<MaterialPoint> &point = points[i])
          {
            local.push_back({i, *point});
            local.back().result.magnify(context->path.state().magnification_of(*placed));
          }
      });
    return internal::collect(structure.communicator, local);
  }
} // namespace Tenon
