#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "input/output_directory.h"
#include "output/files.h"
#include "output/section_picture.h"

#include <fmt/format.h>

#include <fstream>

namespace Tenon::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr const char *first_line =
      "# Every value that Tenon used. Each run replaces this file.";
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

  void
  OutputDirectory::check() const
  {
    on_first_rank(communicator,
                  [&]
                  {
                    const fs::path file = path / "parameters.prm";
                    std::error_code ignored;
                    std::string line;
                    if (fs::is_regular_file(file, ignored) &&
                        std::getline(std::ifstream(file), line) && !line.starts_with(first_line))
                      throw InputError(
                        fmt::format("the results would overwrite \"{}\", which Tenon did not "
                                    "write. Rename it, or choose another output directory.",
                                    file.string()));
                  });
  }

  void
  OutputDirectory::create() const
  {
    on_first_rank(communicator, [&] { make_directory(path); });
  }

  void
  OutputDirectory::start(const std::string &parameters, const Model &model)
  {
    on_first_rank(
      communicator,
      [&]
      {
        replace_file(path / "parameters.prm", fmt::format("{}\n{}", first_line, parameters));
        started = fs::last_write_time(path / "parameters.prm");
        replace_file(path / "log.txt", "");
        make_directory(path / "sections");
        for (const auto &section : model.sections)
          replace_file(path / section_picture_file(*section), section_picture(*section));
      });
  }

  void
  OutputDirectory::replace(const std::string &file,
                           const std::function<std::string()> &contents) const
  {
    on_first_rank(communicator, [&] { replace_file(path / file, contents()); });
  }

  void
  OutputDirectory::append(const std::string &file, const std::string &text) const
  {
    on_first_rank(communicator, [&] { append_to_file(path / file, text); });
  }

  std::vector<std::string>
  OutputDirectory::stale_files() const
  {
    std::vector<std::string> stale;
    for (const char *file : {"history.csv", "member_forces.csv", "member_forces.pvd", "modes.pvd",
                             "report.html", "samples.csv", "solution.pvd"})
      if (std::error_code missing; fs::last_write_time(path / file, missing) < started && !missing)
        stale.emplace_back(file);
    return stale;
  }
} // namespace Tenon::internal
