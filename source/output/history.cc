#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "base/collective.h"
#include "base/text.h"
#include "output/csv.h"
#include "output/history_columns.h"
#include "output/resumable.h"
#include "output/thinned_rows.h"
#include "output/watched_joints.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Writes history.csv, which has one row for each step, or for some steps of a long motion.
  class History : public Resumable
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add(
        "History joints", joint_names,
        fmt::format("The joints that get columns, with their links. By default all of them; in a "
                    "model of more than {0}, the first {0} that are loaded or driven. A dynamic "
                    "analysis chooses at most {1}.",
                    HistoryColumns::most_joints, most_watched_joints));
    }

    void
    check(const Model &model) const override
    {
      named_joints(model);
    }

    void
    write_step(const Simulation &simulation) override
    {
      const Results &results = simulation.results();

      // Only a step tells whether the analysis is one in time.
      if (results.dynamics && !std::exchange(is_in_time, true))
      {
        columns = {simulation, named_joints(simulation.model())};
        table.change_header(columns.headings(simulation));
      }
      const unsigned int iterations =
        results.iterations - std::exchange(earlier_iterations, results.iterations);
      if (dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
      {
        std::vector<double> row = columns.values(simulation, iterations);
        if (results.dynamics)
          thinned.plan(results.dynamics->n_steps, row.size());
        if (thinned.is_regular(results.steps))
          HistoryColumns::append_row(row, unwritten);
        thinned.add(std::move(row));
      }

      // Opening the file can take longer than a step in time.
      constexpr unsigned int most_writes = 500;
      if (!results.dynamics || results.steps % (results.dynamics->n_steps / most_writes + 1) == 0)
        write_rows();
    }

    void
    finish(const Simulation & /*simulation*/, const Ending & /*ending*/) override
    {
      if (!is_in_time)
        return;
      write_rows();
      on_first_rank(communicator, [&] { thinned.merge_into(file); });
    }

  protected:
    bool
    prepare(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      file = directory / "history.csv";
      communicator = simulation.communicator();
      table = CsvFile(file, communicator);
      columns = {simulation, named_joints(simulation.model())};
      thinned = {};
      is_in_time = simulation.results().dynamics.has_value();
      earlier_iterations = simulation.results().iterations;
      return true;
    }

    void
    begin(const Simulation &simulation) override
    {
      table.start(columns.headings(simulation));
    }

    void
    keep(Archive &archive) override
    {
      thinned.keep(archive);
      if (archive.is_reading())
        on_first_rank(communicator, [&] { thinned.remove_from(file); });
      else if (is_in_time)
        write_rows();
      table.keep(archive);
    }

  private:
    std::vector<unsigned int>
    named_joints(const Model &model) const
    {
      std::vector<unsigned int> named;
      for (const std::string &name : joint_names)
      {
        const auto found = std::ranges::find(model.joints, collapse_spaces(name), &Joint::name);
        if (found == model.joints.end())
        {
          std::vector<std::string> names;
          std::ranges::transform(model.joints, std::back_inserter(names), &Joint::name);
          throw ValueError("History joints",
                           fmt::format("there is no joint \"{}\". {}", name, suggest(name, names)));
        }
        named.push_back(found - model.joints.begin());
      }
      return named;
    }

    void
    write_rows()
    {
      table.append([&] { return std::exchange(unwritten, {}); });
    }

    std::vector<std::string> joint_names;
    std::filesystem::path file;
    MPI_Comm communicator = MPI_COMM_SELF;
    CsvFile table;
    HistoryColumns columns;
    bool is_in_time = false;
    unsigned int earlier_iterations = 0;

    /// Only the first rank fills these.
    ThinnedRows thinned;
    std::string unwritten;
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        History,
                        "history",
                        "Writes history.csv, with a row for each step.");
} // namespace Tenon::internal
