#include "body/beam/section_points.h"

namespace Tenon::internal
{
  SectionPoints::SectionPoints(const SectionMesh &mesh, std::vector<SectionMesh::Place> places)
    : places(std::move(places))
  {
    cells.reserve(this->places.size());
    for (const SectionMesh::Place &place : this->places)
      cells.push_back(mesh.sample(place));
  }

  SectionPoints &
  SectionPoints::on(const std::shared_ptr<const SectionMesh> &mesh)
  {
    std::shared_ptr<SectionPoints> &other = on_other_meshes[mesh];
    if (!other)
      other = std::make_shared<SectionPoints>(*mesh, places);
    return *other;
  }

  const MatrixXd &
  SectionPoints::modes(const std::shared_ptr<const SectionLaws> &laws)
  {
    MatrixXd &table = tables[laws].modes;
    if (table.size() == 0)
    {
      table.resize(laws->strains.beam_strains.n_modes, length_of(cells));
      for (Index i = 0; i < table.cols(); ++i)
        table.col(i) = laws->strains.modes_at(cells[i], cells[i].points[0]).col(0);
    }
    return table;
  }

  const MatrixXd &
  SectionPoints::strain_table(const std::shared_ptr<const SectionLaws> &laws, const SectionLaw &law)
  {
    AssertDimension(law.n_stored_values(), 0);
    MatrixXd &table = tables[laws].strains[&law];
    if (table.size() == 0)
    {
      const Index n = law.strains.beam_strains.size();
      const MatrixXd identity = MatrixXd::Identity(n, n);
      const MatrixXd parameters = law.linear_parameters(identity);
      table.resize(6 * length_of(cells), n);
      MatrixXd strain_operator;
      for (Index i = 0; i < length_of(cells); ++i)
      {
        law.strains.strain_operator(cells[i], law.curvature, strain_operator);
        table.middleRows(6 * i, 6) =
          strain_operator * law.strains.cell_values(cells[i], identity, parameters);
      }
    }
    return table;
  }

  const FibreSet &
  SectionPoints::fibres(const std::shared_ptr<const SectionLaws> &laws, const FibreLaw &law)
  {
    FibreSet &set = tables[laws].fibres[&law];
    if (set.fibres.empty())
      set = law.points_at(places);
    return set;
  }

  unsigned int
  full_subdivisions(const SectionMesh &mesh)
  {
    // Many patches are the elements of a mesh, which are small enough to be drawn undivided.
    constexpr std::size_t most_divided_patches = 100;
    return mesh.patches.size() > most_divided_patches ?
             1 :
             std::clamp(mesh.patches[0].bases[0].n_functions() - 1, 2U, 8U);
  }
} // namespace Tenon::internal
