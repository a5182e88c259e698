#pragma once

#include "analysis/system_layout.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace Tenon::internal
{
  /// The external loads on this rank's joints and cells.
  class Loads
  {
  public:
    Loads(const Structure &structure, const SystemLayout &layout);

    /// Add the loads to the structure's @p r, and their stiffness to the system's @p K unless that
    /// is null. Collective.
    void add(const State &state,
             double load_factor,
             dealii::TrilinosWrappers::MPI::Vector &r,
             dealii::TrilinosWrappers::SparseMatrix *K) const;

    /// Whether all loads of the model have a potential.
    static bool are_conservative(const Model &model);

  private:
    struct LoadedCell
    {
      const PlacedCell *cell;
      const MemberLoad *load;
      std::vector<LoadPoint> points;
      /// For each point, its place among the sections that several cells share. Empty for a beam.
      std::vector<std::size_t> sections = {};
    };

    void find_loaded_cells();
    void number_shared_sections();

    /// The changes of both directors of each shared section, six numbers each.
    std::vector<double> shared_directors(const State &state) const;

    void add_joint_loads(unsigned int j,
                         const State &state,
                         double load_factor,
                         dealii::TrilinosWrappers::MPI::Vector &r,
                         dealii::TrilinosWrappers::SparseMatrix *K) const;
    void add_member_load(const LoadedCell &loaded,
                         const State &state,
                         const std::vector<double> &directors,
                         double load_factor,
                         dealii::TrilinosWrappers::MPI::Vector &r,
                         dealii::TrilinosWrappers::SparseMatrix *K) const;

    const Structure &structure;
    const SystemLayout &layout;
    std::vector<LoadedCell> loaded_cells;
    std::size_t n_shared_sections = 0;
    /// For each direction in which there is gravity, the weight of each cell per acceleration.
    std::array<std::vector<std::vector<double>>, 3> weights;
  };
} // namespace Tenon::internal
