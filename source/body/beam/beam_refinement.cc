// The parts of Beam that serve automatic meshes: its fields for the ErrorEstimator, and the
// transfer of a state from another mesh.

#include "body/beam/beam.h"

namespace Tenon::internal
{
  std::vector<Beam::CellFields>
  Beam::fields(const std::span<const double> displacement,
               std::span<const double> variables,
               const Heating &heating,
               const double constant_factor) const
  {
    Assert(displacement.size() >= n_dofs(),
           dealii::ExcDimensionMismatch(displacement.size(), n_dofs()));
    std::vector<CellFields> all;
    all.reserve(cells.size());
    for (unsigned int index = 0; index < cells.size(); ++index)
    {
      const BeamCell &cell = cells[index];
      BeamKernel &kernel = kernel_on(cell, &displacement[cell.first_node * dofs_per_node()]);
      CellFields &own = all.emplace_back(CellFields{&cell, kernel.present, kernel.point_strains,
                                                    kernel.point_strains, kernel.point_strains});
      kernel.project(own.strains);
      own.defects -= own.strains;
      own.defect_energy = cell.length() * root_of_defect_stiffness()
                                            .transpose()
                                            .lazyProduct(own.defects)
                                            .colwise()
                                            .squaredNorm()
                                            .dot(cell.unit->weights);
      const Index n_stored = variables.empty() ? 0 : first_law().n_stored_values();
      own.free_strains = free_strains(cell, heating, constant_factor);
      const MatrixXd elastic =
        own.free_strains.size() == 0 ? own.strains : own.strains - own.free_strains;
      for (Index q = 0; q < cell.n_points(); ++q)
        if (n_stored == 0)
          own.resultants.col(q).noalias() = law_at(cell, q).tangent_at_rest * elastic.col(q);
        else
        {
          const double *first = &variables[strains.size() * cell.n_nodes() + q * n_stored];
          std::vector<double> stored(first, first + n_stored);
          own.resultants.col(q) = law_at(cell, q).respond(elastic.col(q), stored).resultants;
        }

      for (Index q = 0; q < own.free_strains.cols(); ++q)
      {
        const SectionLaw &law = law_at(cell, q);
        const VectorXd free = own.free_strains.col(q);
        const VectorXd held = law.spring_resultants(free);
        own.resultants.col(q) += held;
        own.free_energy +=
          cell.length() * cell.unit->weights[q] * free.dot(law.tangent_at_rest * free - held);
      }
      if (n_stored > 0)
        variables = variables.subspan(n_cell_variables(index));
    }
    return all;
  }

  void
  Beam::take_values(const Beam &source,
                    const std::span<const double> given,
                    const std::span<double> own) const
  {
    AssertDimension(source.strains.n_modes, strains.n_modes);
    AssertDimension(given.size(), source.n_dofs());
    AssertDimension(own.size(), n_dofs());
    const RowMajorMatrix values =
      RowMajorMatrix::Map(given.data(), source.at_rest.rows(), dofs_per_node());
    const std::vector<double> points = basis.greville_points();
    std::vector<double> data(own.size());
    auto table = MatrixXd::Map(data.data(), length_of(points), dofs_per_node());
    for (Index i = 0; i < table.rows(); ++i)
      table.row(i) = source.modes_at(points[i], values).reshaped();
    basis.interpolate(data);
    RowMajorMatrix::Map(own.data(), table.rows(), table.cols()) = table;
  }

  void
  Beam::take_variables(const Beam &source,
                       std::span<const double> given,
                       std::span<double> own) const
  {
    // The projected strains are carried over, and not computed from the interpolated unknowns.
    // Those would bring back what the coarser projection dropped, which in a slender member is a
    // huge false stress. Plastic strains gather in single points, and go the way of the history.
    std::vector<MatrixXd> tables(source.cells.size());
    MatrixXd plastic(strains.size(), 0);
    for (unsigned int index = 0; index < tables.size(); ++index)
    {
      BeamKernel::on(source.cells[index], strains).unpack_strains(given.data(), tables[index]);
      if (source.follows_yielding())
      {
        plastic.conservativeResize(Eigen::NoChange, plastic.cols() + tables[index].cols());
        plastic.rightCols(tables[index].cols()) =
          source.split_off_plastic_strains(index, given, tables[index]);
      }
      given = given.subspan(source.n_cell_variables(index));
    }
    if (plastic.size() > 0)
      plastic = plastic * shares_in(source);
    for (unsigned int index = 0; index < cells.size(); ++index)
    {
      const BeamCell &cell = cells[index];
      BeamKernel &kernel = BeamKernel::on(cell, strains);
      kernel.point_strains.resize(strains.size(), cell.n_points());
      for (Index q = 0; q < cell.n_points(); ++q)
      {
        // Strains jump between cells, so a point at an end is moved just inside.
        const double s =
          cell.start + std::clamp(cell.unit->points[q], 1e-9, 1 - 1e-9) * cell.length();
        const auto other = std::ranges::lower_bound(source.cells.begin(), source.cells.end() - 1, s,
                                                    {}, &BeamCell::end);
        kernel.point_strains.col(q) =
          tables[other - source.cells.begin()] *
          other->unit->projections[0].at((s - other->start) / other->length());
      }
      if (plastic.size() > 0)
        kernel.point_strains += plastic.middleCols(index * cell.n_points(), cell.n_points());
      kernel.pack_strains(own.data());
      own = own.subspan(n_cell_variables(index));
    }
  }
} // namespace Tenon::internal
