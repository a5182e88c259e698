#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "input/recorded_parameters.h"
#include "output/files.h"
#include "output/memory_directory.h"
#include "output/section_picture.h"
#include "run/output_directory.h"

#include <fmt/format.h>

#include <array>
#include <fstream>

namespace Tenon::internal
{
  namespace fs = std::filesystem;

  namespace
  {

    constexpr std::array result_files = {
      "history.csv",  "log.txt",          "member_forces.csv",    "member_forces.pvd",
      "modes.pvd",    "report.html",      "results.json",         "samples.csv",
      "solution.pvd", "combinations.csv", "envelope_members.csv", "envelope_joints.csv"};

    /// Return the first thousand bytes of a file, or an empty string if there is no such file.
    std::string
    head_of(const fs::path &file)
    {
      std::error_code ignored;
      std::string head(fs::is_regular_file(file, ignored) ? 1000 : 0, '\0');
      if (!head.empty())
        head.resize(std::ifstream(file).read(head.data(), 1000).gcount());
      return head;
    }
  } // namespace

  OutputDirectory::OutputDirectory(fs::path path, MPI_Comm communicator)
    : path(std::move(path))
    , communicator(communicator)
  {
  }

  bool
  OutputDirectory::has(const std::string &file) const
  {
    std::error_code ignored;
    return dealii::Utilities::MPI::logical_or(fs::exists(path / file, ignored), communicator);
  }

  bool
  OutputDirectory::holds_finished_run() const
  {
    // The fields of a combination are indented further.
    const bool converged =
      head_of(path / "results.json").find("\n  \"converged\": true") != std::string::npos;
    return dealii::Utilities::MPI::logical_or(converged, communicator);
  }

  void
  OutputDirectory::check() const
  {
    on_first_rank(communicator,
                  [&]
                  {
                    const fs::path file = path / "parameters.prm";
                    if (const std::string head = head_of(file);
                        !head.empty() && !head.starts_with(record_heading))
                      throw InputError(
                        fmt::format("the results would overwrite \"{}\", which Tenon did not "
                                    "write. Rename it, or choose another output directory.",
                                    file.string()));
                  });
  }

  void
  OutputDirectory::claim()
  {
    on_first_rank(communicator, [&] { lock.acquire(path); });
  }

  void
  OutputDirectory::create()
  {
    on_first_rank(communicator, [&] { make_directory(path); });
    claim();
  }

  std::vector<std::string>
  OutputDirectory::move_others_aside() const
  {
    std::vector<std::string> lines;
    const auto move = [&](const std::string &file)
    {
      std::string name = file + ".kept";
      while (fs::exists(path / name))
        name += '_';
      fs::rename(path / file, path / name);
      lines.push_back(fmt::format("Tenon did not write \"{}\", and has renamed it to \"{}\".",
                                  (path / file).string(), name));
    };
    if (!has("parameters.prm"))
      on_first_rank(communicator,
                    [&]
                    {
                      // A file that mentions Tenon stays, since a validation leaves its report
                      // without a parameters.prm.
                      for (const char *file : result_files)
                        if (const std::string head = head_of(path / file);
                            !head.empty() && head.find("Tenon") == std::string::npos)
                          move(file);
                    });
    return lines;
  }

  void
  OutputDirectory::record(const std::string &parameters) const
  {
    const auto write = [&](std::ostream &out) { out << record_heading << '\n' << parameters; };
    on_first_rank(communicator,
                  [&] { replace_file(path / "parameters.prm", write, Survives::a_power_cut); });
  }

  void
  OutputDirectory::start(const std::string &parameters, const Model &model)
  {
    record(parameters);
    on_first_rank(communicator,
                  [&]
                  {
                    replace_file(path / "log.txt", "");
                    // The pictures can take longer than solving a small frame.
                    if (is_in_memory(path) && !model.is_empty())
                      return;
                    make_directory(path / "sections");
                    for (const auto &section : model.sections)
                      replace_file(path / section_picture_file(*section),
                                   section_picture(*section));
                  });
  }

  void
  OutputDirectory::replace(const std::string &file,
                           const std::function<void(std::ostream &)> &write) const
  {
    on_first_rank(communicator, [&] { replace_file(path / file, write); });
  }

  std::vector<std::string>
  OutputDirectory::stale_files() const
  {
    std::error_code ignored;
    const fs::file_time_type started = fs::last_write_time(path / "parameters.prm", ignored);
    std::vector<std::string> stale;
    for (const char *file : result_files)
      if (std::error_code missing; fs::last_write_time(path / file, missing) < started && !missing)
        stale.emplace_back(file);
    return stale;
  }
} // namespace Tenon::internal
