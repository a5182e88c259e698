#include "base/collective.h"
#include "output/files.h"
#include "run/checkpoint_file.h"
#include "run/checkpoints.h"
#include "run/combination_checkpoints.h"

#include <boost/serialization/string.hpp>
#include <fmt/format.h>

#include <random>

namespace Tenon::internal
{
  namespace
  {
    /// No combination's folder has a full stop in its name.
    constexpr std::string_view progress_prefix = "finished.";

    void
    keep_shared_meshes(std::vector<MemberMesh> &meshes, Archive &archive)
    {
      std::vector<double> numbers;
      for (const MemberMesh &mesh : meshes)
        numbers.insert(numbers.end(), {1. * mesh.degree, 1. * mesh.n_elements});
      archive.keep("meshes", numbers);
      meshes.resize(numbers.size() / 2);
      for (std::size_t m = 0; m < meshes.size(); ++m)
      {
        meshes[m].degree = static_cast<unsigned int>(numbers[2 * m]);
        meshes[m].n_elements = static_cast<unsigned int>(numbers[2 * m + 1]);
      }
    }

    std::vector<std::filesystem::path>
    progress_files_in(const std::filesystem::path &folder)
    {
      std::vector<std::filesystem::path> files;
      std::error_code missing;
      for (const auto &entry : std::filesystem::directory_iterator(folder, missing))
        if (entry.path().filename().string().starts_with(progress_prefix) &&
            entry.path().extension() == ".tenon")
          files.push_back(entry.path());
      std::ranges::sort(files);
      return files;
    }
  } // namespace

  CombinationCheckpoints::CombinationCheckpoints(std::filesystem::path directory,
                                                 ModelIdentity &identity,
                                                 MPI_Comm communicator)
    : directory(std::move(directory))
    , identity(identity)
    , communicator(communicator)
  {
  }

  void
  CombinationCheckpoints::start()
  {
    on_first_rank(communicator,
                  [&]
                  {
                    std::random_device random;
                    run = fmt::format("{:08x}{:08x}", random(), random());
                    Archive archive;
                    identity.keep(archive);
                    archive.keep("run", run);
                    write_checkpoint(directory / Checkpoints::file_name, archive);
                  });
    run = dealii::Utilities::MPI::broadcast(communicator, run);
  }

  bool
  CombinationCheckpoints::find_run()
  {
    const std::filesystem::path file = directory / Checkpoints::file_name;
    try
    {
      on_first_rank(communicator,
                    [&]
                    {
                      Archive archive = read_checkpoint(file);
                      if (archive.has("parameters"))
                        identity.keep(archive);
                      if (archive.has("run"))
                        archive.keep("run", run);
                    });
    }
    catch (const InputError &error)
    {
      refuse_checkpoint(file, error.what());
    }
    run = dealii::Utilities::MPI::broadcast(communicator, run);
    return !run.empty();
  }

  void
  CombinationCheckpoints::restore(CombinedResults &results, std::vector<MemberMesh> &meshes) const
  {
    const auto read = [&](const std::filesystem::path &file)
    {
      Archive archive = read_checkpoint(file);
      std::string its_run;
      archive.keep("run", its_run);
      if (its_run != run)
        return;
      CombinedResults saved = results;
      saved.keep(archive);
      results.merge(saved);
      keep_shared_meshes(meshes, archive);
    };
    collectively(communicator,
                 [&]
                 {
                   for (const auto &file : progress_files_in(directory / "combinations"))
                     try
                     {
                       read(file);
                     }
                     catch (const InputError &error)
                     {
                       refuse_checkpoint(file, error.what());
                     }
                 });
    for (Loading &loading : results.loadings)
      if (!loading.is_solved())
        loading.outcome = {};
  }

  void
  CombinationCheckpoints::save(const unsigned int group,
                               CombinedResults &results,
                               std::vector<MemberMesh> meshes) const
  {
    Archive archive;
    std::string own_run = run;
    archive.keep("run", own_run);
    results.keep(archive);
    keep_shared_meshes(meshes, archive);
    make_directory(directory / "combinations");
    write_checkpoint(directory / "combinations" / fmt::format("{}{}.tenon", progress_prefix, group),
                     archive);
  }

  ModelIdentity
  CombinationCheckpoints::identity_of(const Loading &loading) const
  {
    return ModelIdentity({.entries = {{"Run", run}, {"Folder", loading.folder().string()}}});
  }
} // namespace Tenon::internal
