// The compiled part of the Python package. It passes trees of text in and files of results out, so
// it knows no key and no field. The caller makes sure that one function runs at a time.

#include <tenon/base/version.h>
#include <tenon/input/editing.h>
#include <tenon/input/parameter_file.h>
#include <tenon/run/runner.h>
#include <tenon/simulation/reduced_matrices.h>

#include "interpreter.h"
#include "process.h"

#include <deal.II/base/mpi.h>

#include <pybind11/stl.h>

#include <iostream>

namespace Tenon::Python
{
  namespace
  {
    namespace MPI = dealii::Utilities::MPI;

    /// It is never destroyed, since its sections may be of plugins that are unloaded before.
    Runner &
    runner()
    {
      static auto *const instance = new Runner();
      return *instance;
    }

    /// See Tree in tree.py.
    Subsection
    from_python(const py::handle given)
    {
      const auto location_in = [](const py::tuple &tuple) -> Location
      {
        return {tuple[tuple.size() - 2].cast<std::string>(),
                tuple[tuple.size() - 1].cast<unsigned int>()};
      };
      const auto tree = given.cast<py::tuple>();
      Subsection subsection{tree[0].cast<std::string>(), location_in(tree)};
      for (const py::handle item : tree[1])
      {
        const auto entry = item.cast<py::tuple>();
        subsection.entries.push_back(
          {entry[0].cast<std::string>(), entry[1].cast<std::string>(), location_in(entry)});
      }
      for (const py::handle inner : tree[2])
        subsection.subsections.push_back(from_python(inner));
      return subsection;
    }

    py::tuple
    to_python(const Subsection &subsection)
    {
      py::list entries;
      py::list inner;
      for (const Subsection::Entry &entry : subsection.entries)
        entries.append(py::make_tuple(entry.key, value_with_absolute_records(entry),
                                      to_text(entry.location.source), entry.location.line));
      for (const Subsection &part : subsection.subsections)
        inner.append(to_python(part));
      return py::make_tuple(subsection.heading, entries, inner, to_text(subsection.location.source),
                            subsection.location.line);
    }

    /// As bytes, the numbers suit every version of NumPy.
    py::tuple
    to_python(const CompressedRows &matrix)
    {
      const auto bytes_of = [](const auto &numbers)
      {
        return py::bytes(reinterpret_cast<const char *>(numbers.data()),
                         numbers.size() * sizeof(numbers[0]));
      };
      return py::make_tuple(bytes_of(matrix.values), bytes_of(matrix.columns),
                            bytes_of(matrix.row_starts), matrix.n_columns);
    }

    MPI_Comm
    communicator_for(const std::optional<MPI_Fint> handle)
    {
      start_libraries();
      return handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD;
    }

    RunOutcome
    run_or_abort(const Subsection &input,
                 const std::string &title,
                 const RunOptions &options,
                 MPI_Comm communicator,
                 std::ostream &log)
    try
    {
      return runner().run(input, title, options, communicator, log);
    }
    catch (const std::exception &error)
    {
      // Only this rank may know, and the others would wait for it for ever.
      if (MPI::n_mpi_processes(communicator) > 1)
      {
        std::cerr << "Error: " << error.what() << std::endl;
        MPI_Abort(communicator, static_cast<int>(Status::other_error));
      }
      throw;
    }

    py::tuple
    run(const py::tuple &tree,
        const std::string &title,
        const std::optional<std::string> &directory,
        const bool validate_only,
        const bool resume,
        const std::optional<MPI_Fint> handle,
        const unsigned int n_threads,
        const py::object &write)
    {
      const Subsection input = from_python(tree);
      Interpreter interpreter(write);
      std::ostream log(&interpreter);
      const RunOptions options{.output_directory = directory,
                               .validate_only = validate_only,
                               .resume = resume,
                               .is_told_to_stop = [&] { return interpreter.wants_stop(); }};
      MPI_Comm communicator = communicator_for(handle);
      RunOutcome outcome;
      {
        const py::gil_scoped_release unlocked;
        const WorkingConditions conditions(n_threads);
        outcome = run_or_abort(input, title, options, communicator, log);
      }
      interpreter.raise_what_was_kept();

      py::dict files;
      for (auto &[name, contents] : outcome.files)
        files[py::str(name)] = py::bytes(std::exchange(contents, {}));
      return py::make_tuple(static_cast<int>(outcome.status), to_text(outcome.error),
                            outcome.was_told_to_stop, outcome.has_results, files);
    }

    ReducedMatrices
    matrices_of(
      const Job &job, const bool is_loaded, const std::string &name, Log &log, Interpreter &caller)
    {
      std::optional<Simulation> simulation;
      const auto combination = std::ranges::find(job.model.combinations, name, &Combination::name);
      if (combination != job.model.combinations.end())
        simulation.emplace(job.model, *combination, job.solver_settings, log, MPI_COMM_SELF);
      else if (!name.empty())
        throw InputError("The model has no combination \"" + name + "\".");
      else if (is_loaded && !job.model.combinations.empty())
        throw InputError("The model has load cases. Name the combination that loads it.");
      else
        simulation.emplace(job.model, job.solver_settings, log, MPI_COMM_SELF);

      const auto stop_if_told = [&]
      {
        if (caller.wants_stop())
          throw Error("The analysis was told to stop.");
      };
      if (is_loaded)
        simulation->run(*job.analysis, stop_if_told);
      return reduced_matrices(*simulation);
    }

    py::tuple
    matrices(const py::tuple &tree,
             const bool is_loaded,
             const std::string &combination,
             const unsigned int n_threads)
    {
      const Subsection input = from_python(tree);
      Interpreter interpreter{py::none()};
      start_libraries();
      Log log;
      ReducedMatrices found;
      std::vector<std::string> joints;
      try
      {
        const py::gil_scoped_release unlocked;
        const WorkingConditions conditions(n_threads);
        const Job job = runner().read(input);
        std::ranges::transform(job.model.joints, std::back_inserter(joints), &Joint::name);
        found = matrices_of(job, is_loaded, combination, log, interpreter);
      }
      catch (const Error &)
      {
        interpreter.raise_what_was_kept();
        throw;
      }
      return py::make_tuple(to_python(found.stiffness), to_python(found.mass),
                            to_python(found.joint_motions), joints, log.warnings());
    }

    py::tuple
    read(const std::string &file)
    {
      return to_python(read_parameter_file(file));
    }

    py::tuple
    unfold(const py::tuple &tree)
    {
      Subsection input = from_python(tree);
      unfold_tables(input);
      return to_python(input);
    }

    py::bytes
    write(const py::tuple &tree)
    {
      std::ostringstream out;
      from_python(tree).write_contents(out);
      return out.str();
    }

    py::str
    describe(const py::tuple &tree)
    {
      std::ostringstream out;
      print_parameters(out, from_python(tree));
      return to_text(out.str());
    }

    void
    translate(std::exception_ptr thrown)
    {
      const auto raise = [](const Status status, const char *message)
      {
        const py::object kind =
          py::module_::import("tenon.errors").attr("BY_STATUS")[py::int_(static_cast<int>(status))];
        PyErr_SetObject(kind.ptr(), to_text(message).ptr());
      };
      try
      {
        std::rethrow_exception(std::move(thrown));
      }
      catch (const Error &error)
      {
        raise(error.status, error.what());
      }
      catch (const dealii::ExceptionBase &error)
      {
        raise(Status::other_error, error.what());
      }
    }

    void
    define(py::module_ &module)
    {
      py::register_local_exception_translator(translate);
      module.def("version", version);
      module.def("read", read);
      module.def("unfold", unfold);
      module.def("write", write);
      module.def("describe", describe);
      module.def("with_absolute_records",
                 [](const std::string &value) {
                   return value_with_absolute_records({"", value});
                 });
      module.def("run", run);
      module.def("matrices", matrices);
      module.def("rank_and_size",
                 [](const std::optional<MPI_Fint> handle)
                 {
                   MPI_Comm communicator = communicator_for(handle);
                   return std::pair(MPI::this_mpi_process(communicator),
                                    MPI::n_mpi_processes(communicator));
                 });
      module.def("own_communicator",
                 []
                 {
                   start_libraries();
                   return MPI_Comm_c2f(MPI_COMM_SELF);
                 });
      module.def("end", end_libraries);
    }
  } // namespace
} // namespace Tenon::Python

PYBIND11_MODULE(_core, module)
{
  Tenon::Python::define(module);
}
