#pragma once

#include "base/archive.h"

#include <deal.II/base/data_out_base.h>

#include <filesystem>

namespace Tenon::internal
{
  /// NAME.pvd with a directory NAME of VTU files: one for each step and rank.
  class VtuSeries
  {
  public:
    /// A field has 1, 3 or 9 components.
    VtuSeries(std::string name, const std::vector<std::pair<std::string, unsigned int>> &fields);

    void start(const std::filesystem::path &output_directory, MPI_Comm ranks);

    /// Collective.
    template <int dim>
    void write(const std::vector<dealii::DataOutBase::Patch<dim, 3>> &patches,
               unsigned int step,
               double time);

    unsigned int n_components() const;

    /// After start(), when reading.
    void keep(Archive &archive);

  private:
    std::string name;
    std::vector<std::string> components;
    std::vector<std::tuple<unsigned int,
                           unsigned int,
                           std::string,
                           dealii::DataComponentInterpretation::DataComponentInterpretation>>
      groups;
    std::filesystem::path directory;
    MPI_Comm communicator = MPI_COMM_SELF;
    std::vector<double> times;
    std::vector<std::string> files;
  };
} // namespace Tenon::internal
