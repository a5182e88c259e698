#include "path/path_context.h"
#include "run/checkpoints.h"
#include "run/loading_run.h"

namespace Tenon::internal
{
  DivertedLog::DivertedLog(Log &log)
    : log(log)
    , original(std::exchange(log, {}))
  {
    for (const std::string &warning : original.warnings())
      log.warn(warning);
  }

  DivertedLog::~DivertedLog()
  {
    log = std::move(original);
  }

  std::vector<std::string>
  DivertedLog::new_warnings() const
  {
    return {log.warnings().begin() + std::ssize(original.warnings()), log.warnings().end()};
  }

  LoadingRun::LoadingRun(
    Job own_job, const std::string &title, Loading &loading, Log &log, MPI_Comm communicator)
    : job(std::move(own_job))
    , loading(loading)
    , log(log)
    , communicator(communicator)
    , diverted(log)
    , output(job, log, communicator, RunOutput::Clock::now())
  {
    if (!loading.is_detailed)
      job.postprocessors.clear();
    output.writes_results = loading.is_detailed;
    output.set_title(title + ": " + loading.combination.name);
    output.directory.create();
    log.print(fmt::format("Tenon: the {} of {}", loading.title(), title));
  }

  void
  LoadingRun::solve_on(Simulation &shared, const LoadSet &loads)
  {
    noting_failure(
      [&]
      {
        context_of(shared).restart(loads.combined(loading.combination));
        start(shared);
        analyse(shared);
      });
  }

  void
  LoadingRun::solve_anew(const Model &model,
                         ModelIdentity identity,
                         const bool resumes,
                         const std::function<bool()> &is_told_to_stop)
  {
    const auto can_resume = [&](Checkpoints &checkpoints)
    {
      try
      {
        return resumes && checkpoints.are_of_this_model();
      }
      catch (const InputError &)
      {
        // The run had not come to this loading, so its folder is empty or from an earlier run.
        return false;
      }
    };
    noting_failure(
      [&]
      {
        Simulation simulation(model, loading.combination, job.solver_settings, log, communicator);
        output.in_time.combination = index_in(model);
        Checkpoints checkpoints(job, identity, simulation, output.in_time, log);
        if (!can_resume(checkpoints) || !checkpoints.resume())
          start(simulation);
        checkpoints.watch(is_told_to_stop);
        analyse(simulation);
      });
  }

  void
  LoadingRun::noting_failure(const std::function<void()> &work)
  {
    Outcome &outcome = loading.outcome;
    try
    {
      with_memory_error(communicator, work);
    }
    catch (const Error &error)
    {
      if (error.status == Status::other_error)
      {
        outcome = {};
        throw;
      }
      if (!output.has_finished)
        output.log_error(error.what());
      outcome.status = error.status;
      outcome.error = error.what();
    }
    output.write_log();
    outcome.warnings = diverted.new_warnings();
    outcome.is_written = loading.is_detailed && output.has_finished;
    outcome.has_ended = true;
  }

  void
  LoadingRun::start(const Simulation &simulation)
  {
    output.directory.replace("log.txt", [](std::ostream &) {});
    output.write_results(simulation);
    output.postprocess(&Postprocessor::start, simulation, output.directory.path);
  }

  void
  LoadingRun::analyse(Simulation &simulation)
  {
    EnvelopeOfState own(simulation.model(), index_in(simulation.model()));
    output.observer = own.observer();
    try
    {
      output.follow_path(simulation);
    }
    catch (const Error &)
    {
      note_results(simulation);
      throw;
    }
    output.finish(simulation, "");
    note_results(simulation);
    print_answer(simulation.model(), simulation.results(), output.overview, log);
    const Results &results = simulation.results();
    if (!loading.is_case && results.load_factor != 0 && results.vibrations.empty())
      bounds =
        results.dynamics ? std::move(output.in_time.envelope) : std::move(own).finish(simulation);
  }

  unsigned int
  LoadingRun::index_in(const Model &model) const
  {
    return std::ranges::find(model.combinations, loading.combination.name, &Combination::name) -
           model.combinations.begin();
  }

  void
  LoadingRun::note_results(const Simulation &simulation)
  {
    const Results &results = simulation.results();
    Outcome &outcome = loading.outcome;
    outcome.load_factor = results.load_factor;
    outcome.steps = results.steps;
    outcome.buckling_factors = results.buckling_factors;
    outcome.inertial = InertialFigures::of(results);
    outcome.largest_load_factor = results.largest_load_factor;
    outcome.plasticity = results.plasticity;
    if (outcome.plasticity)
      outcome.plasticity->parts.clear();
    outcome.add_effort(results);
    if (output.overview)
    {
      outcome.displacement = output.overview->displacement;
      outcome.totals = output.overview->totals;
    }
  }
} // namespace Tenon::internal
