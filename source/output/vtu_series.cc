#include "base/collective.h"
#include "output/files.h"
#include "output/memory_directory.h"
#include "output/vtu_series.h"

#include <deal.II/base/data_out_base.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace DataOutBase = dealii::DataOutBase;

  VtuSeries::VtuSeries(std::string name, VtuFields fields)
    : name(std::move(name))
    , fields(std::move(fields))
  {
  }

  VtuPiece
  VtuSeries::new_piece(const VtuPiece::Cells kind) const
  {
    return {fields, kind};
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
    if (!archive.is_reading())
      collectively(communicator,
                   [&] { std::ranges::for_each(std::exchange(unsynced, {}), sync_to_disk); });

    // The user may have deleted steps to make room.
    for (std::size_t i = files.size(); archive.is_reading() && i-- > 0;)
      if (std::error_code ignored; !std::filesystem::exists(directory / files[i], ignored))
      {
        files.erase(files.begin() + static_cast<std::ptrdiff_t>(i));
        times.erase(times.begin() + static_cast<std::ptrdiff_t>(i));
      }
  }

  void
  VtuSeries::write_parallel_record(const std::filesystem::path &file,
                                   const std::vector<std::string> &pieces) const
  {
    using namespace dealii::DataComponentInterpretation;
    std::vector<std::string> components;
    std::vector<std::tuple<unsigned int, unsigned int, std::string, DataComponentInterpretation>>
      groups;
    for (const auto &[field, size] : fields)
    {
      if (size > 1)
        groups.emplace_back(components.size(), components.size() + size - 1, field,
                            size == 3 ? component_is_part_of_vector : component_is_part_of_tensor);
      components.insert(components.end(), size, field);
    }
    DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    replace_file(file, [&](std::ostream &out)
                 { DataOutBase::write_pvtu_record(out, pieces, components, groups, flags); });
  }

  void
  VtuSeries::write(const VtuPiece &piece, const unsigned int step, const double time)
  {
    // ParaView cannot read what stays in memory.
    if (is_in_memory(directory))
      return;

    // A rank with nothing to show writes no piece, since some readers reject empty ones.
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(communicator);
    const std::vector<unsigned int> writers =
      concatenate(communicator, std::vector<unsigned int>(piece.is_empty() ? 0 : 1, rank));
    const std::string stem = fmt::format("{}-{:05}", name, step);
    const auto piece_of = [&](const unsigned int writer)
    { return writers.size() == 1 ? stem + ".vtu" : fmt::format("{}.{}.vtu", stem, writer); };

    collectively(communicator,
                 [&]
                 {
                   make_directory(directory / name);
                   if (piece.is_empty())
                     return;
                   replace_file(directory / name / piece_of(rank),
                                [&](std::ostream &out) { piece.write(out, memory); });
                   unsynced.insert({directory / name, directory / name / piece_of(rank)});
                 });

    on_first_rank(
      communicator,
      [&]
      {
        std::vector<std::string> pieces;
        std::ranges::transform(writers, std::back_inserter(pieces), piece_of);
        const std::string file = name + "/" + (pieces.size() == 1 ? pieces[0] : stem + ".pvtu");
        if (pieces.size() > 1)
          write_parallel_record(directory / file, pieces);
        unsynced.insert({directory / name, directory / file, directory / (name + ".pvd")});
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
} // namespace Tenon::internal
