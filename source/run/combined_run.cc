#include "base/text.h"
#include "output/combined_output.h"
#include "output/memory_directory.h"
#include "path/path_context.h"
#include "run/checkpoints.h"
#include "run/combined_run.h"
#include "run/loading_run.h"
#include "run/rank_groups.h"
#include "run/superposition.h"

#include <boost/serialization/string.hpp>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    /// Load cases are written beside the combinations while their number times that of the parts
    /// stays below this.
    constexpr std::size_t most_parts_of_cases = 20000;

    std::vector<CombinedOutput *>
    combined_outputs_of(const Job &job)
    {
      std::vector<CombinedOutput *> outputs;
      for (const auto &postprocessor : job.postprocessors)
        if (auto *output = dynamic_cast<CombinedOutput *>(postprocessor.get()))
          outputs.push_back(output);
      return outputs;
    }

    std::string
    quoted_name(const Loading &loading)
    {
      return '"' + loading.combination.name + '"';
    }
  } // namespace

  CombinedRun::CombinedRun(const Setting &setting, std::unique_ptr<Simulation> checked)
    : setting(setting)
    , model(setting.job.model)
    , communicator(checked->communicator())
    , simulation(std::move(checked))
    , is_linear(setting.job.analysis->is_first_order() && !simulation->traits().has_one_way_parts &&
                setting.job.solver_settings.imperfection.empty())
    , all_loads(is_linear ? simulation->loads() : LoadSet())
    , findings(simulation->results().findings)
    , checkpoints(setting.output.directory.path, setting.identity, communicator)
    , results(model)
  {
    for (std::size_t c = 0; c < model.combinations.size(); ++c)
      results.loadings[c].is_detailed = setting.job.is_detailed[c];

    // By itself, a case says nothing of the combinations unless their results are sums.
    if (is_linear && std::ranges::all_of(results.loadings, &Loading::is_detailed))
      add_cases();
  }

  void
  CombinedRun::add_cases()
  {
    const std::vector<std::string> cases = all_loads.cases();
    if (cases.size() * model.n_parts() > most_parts_of_cases)
      return;
    for (const std::string &name : cases)
      if (const Combination alone = {name, {{name, 1}}};
          std::ranges::count(model.combinations, alone.factors, &Combination::factors) == 0)
        results.loadings.push_back({alone, true, true});
  }

  bool
  CombinedRun::find_run()
  {
    const OutputDirectory &directory = setting.output.directory;
    return (directory.has(Checkpoints::file_name) || directory.has("results.json")) &&
           checkpoints.find_run();
  }

  void
  CombinedRun::resume()
  {
    std::vector<MemberMesh> meshes;
    checkpoints.restore(results, meshes);
    has_resumed = true;
    if (!meshes.empty() && meshes != simulation->results().meshes)
      context_of(*simulation).path.change_meshes(meshes);
    setting.log.print(
      fmt::format("Resuming with {} of {} combinations solved.",
                  std::ranges::count_if(results.combinations(), &Loading::is_solved),
                  model.combinations.size()));
  }

  void
  CombinedRun::start()
  {
    // Old results beside the new checkpoint would look like a finished run of this model.
    if (setting.output.directory.has("results.json"))
      write_results("");
    checkpoints.start();
    setting.output.directory.start(setting.identity.text, model);
  }

  std::vector<unsigned int>
  CombinedRun::unsolved() const
  {
    std::vector<unsigned int> indices;
    for (unsigned int i = 0; i < results.loadings.size(); ++i)
      if (!results.loadings[i].outcome.has_ended)
        indices.push_back(i);
    return indices;
  }

  void
  CombinedRun::solve()
  {
    write_results("");
    for (CombinedOutput *output : combined_outputs_of(setting.job))
      share_errors(communicator,
                   [&] { output->start_combined(*simulation, setting.output.directory.path); });
    setting.output.write_log();

    std::optional<Error> error;
    try
    {
      is_linear ? solve_on_one_structure() : solve_in_groups();
      error = failure();
    }
    catch (const Error &interruption)
    {
      error = interruption;
    }
    simulation.reset();
    finish(error ? error->what() : "");
    if (error)
      throw Error(error->what(), error->status);
  }

  void
  CombinedRun::solve_on_one_structure()
  {
    std::vector<unsigned int> brief;
    for (const unsigned int i : unsolved())
      if (results.loadings[i].is_detailed)
        solve_one(results.loadings[i], 0, communicator);
      else
        brief.push_back(i);

    // A solid's largest displacement would take all its points in every combination.
    if (!brief.empty() && model.solids.empty())
      superpose(brief);
    for (const unsigned int i : unsolved())
      solve_one(results.loadings[i], 0, communicator);
  }

  void
  CombinedRun::superpose(const std::vector<unsigned int> &chosen)
  {
    Superposition sum(model, chosen, communicator);
    if (sum.basis().size() > chosen.size() + 1)
      return;

    Outcome basis = {.has_ended = true};
    bool &measures_stresses = context_of(*simulation).recorder.measures_stresses;
    measures_stresses = false;
    try
    {
      for (const Combination &loading : sum.basis())
      {
        stop_if_told(communicator);
        const DivertedLog diverted(setting.log);
        context_of(*simulation).restart(all_loads.combined(loading));
        simulation->run(*setting.job.analysis);
        sum.add(*simulation);
        basis.add_effort(simulation->results());
        for (const std::string &warning : diverted.new_warnings())
          basis.warnings.push_back(loading.name.empty() ? "without any load case, " + warning :
                                                          fmt::format("in the load case \"{}\", {}",
                                                                      loading.name, warning));
      }
    }
    catch (const AnalysisError &)
    {
      // Solving the combinations one by one shows which of them are to blame.
      measures_stresses = true;
      return;
    }

    const double start = MPI_Wtime();
    sum.evaluate(results);
    basis.solve_seconds += MPI_Wtime() - start;
    results.basis = basis;
    save(0, communicator);
    setting.log.print(fmt::format("Superposed {} combination{} from {} load case{}.", chosen.size(),
                                  chosen.size() == 1 ? "" : "s", sum.basis().size() - 1,
                                  sum.basis().size() == 2 ? "" : "s"));
  }

  void
  CombinedRun::solve_in_groups()
  {
    const std::vector<unsigned int> tasks = unsolved();
    const RankGroups groups(communicator, tasks.size(), simulation->results().unknowns.free);
    simulation.reset();
    if (groups.n_groups > 1)
      setting.log.print(
        fmt::format("{} groups of ranks share {} combinations.", groups.n_groups, tasks.size()));

    // Whatever ends one group early, the work of all is gathered.
    std::optional<Error> interruption;
    try
    {
      share_errors(communicator,
                   [&]
                   {
                     for (std::size_t k = groups.own; k < tasks.size(); k += groups.n_groups)
                       solve_one(results.loadings[tasks[k]], groups.own, groups.communicator);
                   });
    }
    catch (const Error &error)
    {
      interruption = error;
    }
    gather_from_groups(groups.own > 0 &&
                       dealii::Utilities::MPI::this_mpi_process(groups.communicator) == 0);
    for (std::size_t k = 0; k < tasks.size(); ++k)
      if (const Loading &loading = results.loadings[tasks[k]];
          k % groups.n_groups != 0 && loading.outcome.has_ended)
        setting.log.print(describe_outcome(loading));
    if (interruption)
      throw Error(interruption->what(), interruption->status);
  }

  void
  CombinedRun::solve_one(Loading &loading, const unsigned int group, MPI_Comm ranks)
  {
    stop_if_told(ranks);
    try
    {
      Job job = setting.recipe.make();
      job.output_directory = setting.output.directory.path / loading.folder();
      LoadingRun run(std::move(job), setting.title, loading, setting.log, ranks);
      if (simulation)
        run.solve_on(*simulation, all_loads);
      else
        run.solve_anew(model, checkpoints.identity_of(loading), has_resumed,
                       setting.options.is_told_to_stop);
      if (run.bounds)
        results.envelope.merge(*run.bounds);
    }
    catch (const Error &error)
    {
      stop_if_told(ranks);
      throw Error(fmt::format("In the {}: {}", loading.title(), error.what()), error.status);
    }
    save(group, ranks);
    setting.log.print(describe_outcome(loading));
    if (group == 0)
      setting.output.write_log(ranks);
  }

  void
  CombinedRun::save(const unsigned int group, MPI_Comm ranks)
  {
    on_first_rank(ranks,
                  [&]
                  {
                    checkpoints.save(group, results,
                                     simulation ? simulation->results().meshes :
                                                  std::vector<MemberMesh>());
                  });
  }

  void
  CombinedRun::stop_if_told(MPI_Comm ranks) const
  {
    if (const auto &is_told = setting.options.is_told_to_stop;
        is_told && dealii::Utilities::MPI::logical_or(is_told(), ranks))
      throw Error("The run was told to stop. With --resume it keeps the combinations that are "
                  "solved, and goes on with the others.");
  }

  void
  CombinedRun::gather_from_groups(const bool leads_group)
  {
    if (MemoryDirectory *memory = MemoryDirectory::holding(setting.output.directory.path))
      memory->gather(communicator);

    // The groups send in turn, since each has an envelope of the whole model.
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(communicator);
    const std::vector<unsigned int> leaders =
      concatenate(communicator, std::vector<unsigned int>(leads_group ? 1 : 0, rank));
    for (const unsigned int leader : leaders)
    {
      Archive sent;
      if (rank == leader)
        results.keep(sent);
      const std::string own = sent.to_string();
      const std::vector<char> bytes = gather(communicator, std::vector(own.begin(), own.end()));
      if (rank != 0)
        continue;
      Archive received(std::string_view(bytes.data(), bytes.size()));
      CombinedResults theirs = results;
      theirs.keep(received);
      results.merge(theirs);
    }
  }

  std::optional<Error>
  CombinedRun::failure() const
  {
    std::vector<std::string> names;
    const Loading *first = nullptr;
    Status status = Status::solved;
    for (const Loading &loading : results.loadings)
      if (!loading.is_solved())
      {
        names.push_back(quoted_name(loading));
        first = first != nullptr ? first : &loading;
        status = std::max(status, loading.outcome.status);
      }
    std::string message;
    if (names.size() == 1)
      message = fmt::format("The {} has failed: {}", first->title(), first->outcome.error);
    else if (first != nullptr)
      message = fmt::format("{} combinations have failed: {}. In {}: {}", names.size(), join(names),
                            names[0], first->outcome.error);
    message = dealii::Utilities::MPI::broadcast(communicator, message);
    status = Status(dealii::Utilities::MPI::broadcast(communicator, static_cast<int>(status)));
    return message.empty() ? std::nullopt : std::optional(Error(message, status));
  }

  void
  CombinedRun::pass_on_warnings()
  {
    std::vector<std::string> warnings;
    std::map<std::string, std::vector<std::string>> places;
    for (const Loading &loading : results.loadings)
      for (const std::string &warning : loading.outcome.warnings)
      {
        if (!places.contains(warning))
          warnings.push_back(warning);
        places[warning].push_back(quoted_name(loading));
      }
    for (const std::string &warning : warnings)
      setting.log.warn(fmt::format("under {}, {}", join(places[warning], 6), warning));
    for (const std::string &warning : results.basis.warnings)
      setting.log.warn(warning);
  }

  void
  CombinedRun::finish(const std::string &error)
  {
    RunOutput &output = setting.output;
    if (results.basis.has_ended)
      results.envelope.drop_stresses();
    pass_on_warnings();
    print_envelope(model, results, setting.log);
    if (const auto n = std::ranges::count(results.combinations(), false, &Loading::is_detailed);
        n > 0)
      setting.log.print(
        fmt::format("\n{} of the combinations are written in brief. For all results "
                    "of one, name it in \"Output/Detailed combinations\".",
                    n));
    list_stale_folders();
    if (!error.empty())
      output.log_error(error);
    output.write_log();

    // results.json comes last, so that it claims success only if all is written.
    on_first_rank(communicator,
                  [&]
                  {
                    write_combined_tables(model, results, output.directory.path);
                    for (CombinedOutput *combined : combined_outputs_of(setting.job))
                      combined->finish_combined(model, results, {setting.log.warnings(), error});
                  });
    write_results(error);
  }

  void
  CombinedRun::write_results(const std::string &error) const
  {
    const RunOutput &output = setting.output;
    output.directory.replace("results.json",
                             [&](std::ostream &out)
                             {
                               write_combined_json(model, findings, results, output.record(error),
                                                   output.directory.path, out);
                             });
  }

  void
  CombinedRun::list_stale_folders() const
  {
    namespace fs = std::filesystem;
    std::set<fs::path> own;
    for (const Loading &loading : results.loadings)
      if (loading.is_detailed)
        own.insert(loading.folder());
    std::set<std::string> stale;
    std::error_code ignored;
    for (const fs::path parent : {"combinations", "cases"})
      for (const auto &entry :
           fs::directory_iterator(setting.output.directory.path / parent, ignored))
        if (const fs::path folder = parent / entry.path().filename();
            !own.contains(folder) && fs::exists(entry.path() / "results.json", ignored))
          stale.insert(folder.string());
    if (!stale.empty())
      setting.log.print("The results in these folders are left from an earlier run: " +
                        join({stale.begin(), stale.end()}, 6));
  }
} // namespace Tenon::internal
