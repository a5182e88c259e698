#include "base/collective.h"
#include "output/files.h"
#include "output/vtu_series.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  VtuSeries::VtuSeries(std::string name,
                       const std::vector<std::pair<std::string, unsigned int>> &fields)
    : name(std::move(name))
  {
    using namespace dealii::DataComponentInterpretation;
    for (const auto &[field, size] : fields)
    {
      if (size > 1)
        groups.emplace_back(components.size(), components.size() + size - 1, field,
                            size == 3 ? component_is_part_of_vector : component_is_part_of_tensor);
      components.insert(components.end(), size, field);
    }
  }

  unsigned int
  VtuSeries::n_components() const
  {
    return components.size();
  }

  void
  VtuSeries::start(const std::filesystem::path &output_directory, MPI_Comm ranks)
  {
    directory = output_directory;
    communicator = ranks;
    times.clear();
    files.clear();
  }

  void
  VtuSeries::keep(Archive &archive)
  {
    archive.keep(name + "/times", times);
    archive.keep(name + "/files", files);

    // The user may have deleted steps to make room.
    for (std::size_t i = files.size(); archive.is_reading() && i-- > 0;)
      if (std::error_code ignored; !std::filesystem::exists(directory / files[i], ignored))
      {
        files.erase(files.begin() + static_cast<std::ptrdiff_t>(i));
        times.erase(times.begin() + static_cast<std::ptrdiff_t>(i));
      }
  }

  template <int dim>
  void
  VtuSeries::write(const std::vector<dealii::DataOutBase::Patch<dim, 3>> &patches,
                   const unsigned int step,
                   const double time)
  {
    namespace DataOutBase = dealii::DataOutBase;

    // A rank with nothing to show writes no piece, since some readers reject empty ones.
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(communicator);
    const std::vector<unsigned int> writers =
      concatenate(communicator, std::vector<unsigned int>(patches.empty() ? 0 : 1, rank));
    const std::string stem = fmt::format("{}-{:05}", name, step);
    const auto piece_of = [&](const unsigned int writer)
    { return writers.size() == 1 ? stem + ".vtu" : fmt::format("{}.{}.vtu", stem, writer); };

    DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = DataOutBase::VtkFlags::best_speed;
    collectively(communicator,
                 [&]
                 {
                   make_directory(directory / name);
                   if (!patches.empty())
                     replace_file(directory / name / piece_of(rank),
                                  [&](std::ostream &out) {
                                    DataOutBase::write_vtu(patches, components, groups, flags, out);
                                  });
                 });

    on_first_rank(
      communicator,
      [&]
      {
        std::vector<std::string> pieces;
        std::ranges::transform(writers, std::back_inserter(pieces), piece_of);
        const std::string file = name + "/" + (pieces.size() == 1 ? pieces[0] : stem + ".pvtu");
        if (pieces.size() > 1)
          replace_file(directory / file, [&](std::ostream &out)
                       { DataOutBase::write_pvtu_record(out, pieces, components, groups, flags); });
        times.push_back(time);
        files.push_back(file);
        // ParaView sorts by time, which would scramble a path on which the load falls.
        const bool ascends = std::ranges::adjacent_find(times, std::greater_equal()) == times.end();
        std::vector<std::pair<double, std::string>> steps;
        for (std::size_t i = 0; i < files.size(); ++i)
          steps.emplace_back(ascends ? times.at(i) : static_cast<double>(i), files[i]);
        replace_file(directory / (name + ".pvd"),
                     [&](std::ostream &out) { DataOutBase::write_pvd_record(out, steps); });
      });
  }

  template void
  VtuSeries::write(const std::vector<dealii::DataOutBase::Patch<1, 3>> &, unsigned int, double);
  template void
  VtuSeries::write(const std::vector<dealii::DataOutBase::Patch<3, 3>> &, unsigned int, double);
} // namespace Tenon::internal
