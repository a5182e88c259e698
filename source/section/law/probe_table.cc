#include "section/law/probe_table.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  MatrixXd
  ProbeTable::squares(const MatrixXd &elastic_strains) const
  {
    MatrixXd sums = MatrixXd::Zero(length_of(positions), elastic_strains.cols());
    MatrixXd component;
    for (const Block &block : blocks)
      for (const MatrixXd &mix : block.mixes)
      {
        component.noalias() = block.features * (mix * elastic_strains);
        sums += component.cwiseAbs2();
      }
    return sums;
  }

  MatrixXd
  ProbeTable::deviators() const
  {
    MatrixXd table(5 * length_of(positions), blocks[0].mixes[0].cols());
    Index component = 0;
    for (const Block &block : blocks)
      for (const MatrixXd &mix : block.mixes)
        table(Eigen::seqN(component++, length_of(positions), 5), Eigen::all) =
          MatrixXd(block.features * mix);
    return table;
  }

  std::size_t
  ProbeTable::n_numbers() const
  {
    std::size_t n = 3 * positions.size();
    for (const Block &block : blocks)
      n += block.features.size();
    return n;
  }

  unsigned int
  n_probe_intervals(const SectionMesh &mesh)
  {
    // The corners of a cell suffice on a fine mesh. A coarse one gets the points between them too.
    constexpr std::size_t most_coarse_cells = 1000;
    return mesh.cells.size() > most_coarse_cells ? 1 : 2;
  }

  Eigen::Matrix<double, 5, 6>
  deviator_components()
  {
    Eigen::Matrix<double, 5, 6> deviator = Eigen::Matrix<double, 5, 6>::Zero();
    deviator.topLeftCorner<2, 3>() << std::sqrt(0.75), -std::sqrt(0.75), 0, 0.5, 0.5, -1;
    deviator.bottomRightCorner<3, 3>().diagonal().setConstant(std::sqrt(3.));
    return deviator;
  }

  ProbeTable
  tabulate_probes(const SectionLaw &law, const std::vector<SectionMesh::Cell> &probes)
  {
    const Index n = law.strains.beam_strains.size();
    const MatrixXd identity = MatrixXd::Identity(n, n);
    const MatrixXd parameters = law.linear_parameters(identity);
    ProbeTable table;
    table.blocks.assign(
      5, {MatrixXd::Zero(length_of(probes) * length_of(probes[0].points), n), {identity}});
    MatrixXd B;
    for (const SectionMesh::Cell &cell : probes)
    {
      law.strains.strain_operator(cell, {}, B);
      const MatrixXd point_strains = B * law.strains.cell_values(cell, identity, parameters);
      for (Index q = 0; q < length_of(cell.points); ++q)
      {
        const MatrixXd components =
          deviator_components() * Voigt::tangent_matrix(cell.respond(cell.points[q], {}).tangent) *
          point_strains.middleRows<6>(6 * q);
        for (Index c = 0; c < 5; ++c)
          table.blocks[c].features.row(length_of(table.positions)) = components.row(c);
        table.positions.push_back(cell.points[q].position);
        table.axial_moduli.push_back(cell.region->axial_modulus);
      }
    }
    return table;
  }
} // namespace Tenon::internal
