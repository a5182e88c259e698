#include "body/beam.h"

namespace Tenon::internal
{
  struct Beam::Slice
  {
    VectorXd
    strains_at(const SectionStrains &section, const SectionMesh::Cell &cell) const
    {
      MatrixXd strain_operator;
      section.strain_operator(cell, curvature, strain_operator);
      return strain_operator * SectionStrains::cell_values(cell, beam_strains, enhanced_parameters);
    }

    MaterialPoint
    at(const SectionStrains &section, const SectionMesh::Cell &point) const
    {
      const auto strain = Voigt::strain_tensor(strains_at(section, point));
      const VectorXd modes = section.modes_at(point, point.points[0]).col(0);
      return {to_tensor(position * modes), to_tensor(displacement * modes), strain,
              point.material->respond(strain).stress, area_change};
    }

    /// A column per mode.
    Eigen::Matrix3Xd position;
    Eigen::Matrix3Xd displacement;
    Vector3 curvature;
    VectorXd beam_strains;
    VectorXd enhanced_parameters;
    double area_change = 0;
  };

  Beam::Slice
  Beam::slice_at(const double s, const RowMajorMatrix &displacement) const
  {
    const BeamCell &cell =
      *std::ranges::lower_bound(cells.begin(), cells.end() - 1, s, {}, &BeamCell::end);
    const Vectors change = vectors(cell, displacement.middleRows(cell.first_node, cell.n_nodes()));
    const MatrixXd point_strains = strain_form(vectors_at_rest(cell) + change / 2, change);

    Slice slice;
    VectorXd &e = slice.beam_strains;
    e.resize(strains.size());
    for (Index k = 0; k < strains.size(); ++k)
      e[k] = projection(cell, k).at(s).dot(point_strains.col(k));
    const SectionLaw &law = laws->at(axis.curvature(s));
    slice.curvature = law.curvature;
    slice.enhanced_parameters = law.enhanced_parameters(e);

    slice.area_change = Voigt::area_change(e[strains.between(0, 0)], e[strains.between(1, 1)],
                                           e[strains.between(0, 1)]);

    const SplineBasis::Values shape = basis.evaluate(basis.element_at(s), s);
    const auto interpolate = [&](const RowMajorMatrix &nodal_values) -> Eigen::Matrix3Xd
    {
      const VectorXd row =
        nodal_values.middleRows(shape.first_function, basis.degree() + 1).transpose() *
        as_vector(shape.values);
      return row.reshaped(3, strains.n_modes);
    };
    slice.position = interpolate(at_rest);
    slice.displacement = interpolate(displacement);
    return slice;
  }

  RowMajorMatrix
  Beam::nodal_values(const DofValues &displacement) const
  {
    RowMajorMatrix values(at_rest.rows(), at_rest.cols());
    for (DofIndex dof = 0; dof < n_dofs(); ++dof)
      values(dof) = displacement(dof);
    return values;
  }

  std::vector<std::optional<MaterialPoint>>
  Beam::sample_section(const double s,
                       const std::vector<SectionMesh::Place> &places,
                       const DofValues &displacement) const
  {
    const Slice slice = slice_at(s, nodal_values(displacement));
    std::vector<std::optional<MaterialPoint>> points;
    points.reserve(places.size());
    for (const SectionMesh::Place &place : places)
      points.emplace_back(slice.at(laws->strains, laws->strains.mesh->sample(place)));
    return points;
  }

  Eigen::Matrix3Xd
  Beam::section_node_displacements(const double s, const DofValues &displacement) const
  {
    const Slice slice = slice_at(s, nodal_values(displacement));
    const Eigen::Matrix3Xd current = slice.position + slice.displacement;
    const Eigen::Vector3d normal = current.col(1).cross(current.col(2)).normalized();
    return slice.displacement * laws->strains.nodal_modes().transpose() +
           normal * laws->strains.nodal_warping(slice.enhanced_parameters).transpose();
  }

  std::function<VectorXd(const SectionMesh::Cell &)>
  Beam::section_strains(const double s, const DofValues &displacement) const
  {
    return [this, slice = slice_at(s, nodal_values(displacement))](const SectionMesh::Cell &cell)
    { return slice.strains_at(laws->strains, cell); };
  }

  std::vector<BodyPatch>
  Beam::build_patches(const DofValues &displacement_of) const
  {
    const RowMajorMatrix displacement = nodal_values(displacement_of);

    // Patches are cubes of points. Each covers a patch of the section and a stretch of the axis.
    const SectionMesh &mesh = *laws->strains.mesh;
    const unsigned int n = std::clamp(mesh.patches[0].bases[0].n_functions() - 1, 2U, 8U);
    std::vector<SectionMesh::Cell> section_points;
    for (const SectionMesh::Place &place : mesh.lattice_on_patches(n))
      section_points.push_back(mesh.sample(place));

    const unsigned int n_stretches = (basis.degree() * basis.n_elements() + n - 1) / n;
    const std::size_t points_per_patch = section_points.size() / mesh.patches.size();
    std::vector<BodyPatch> patches(n_stretches * mesh.patches.size(), {n, {}});
    for (unsigned int stretch = 0; stretch < n_stretches; ++stretch)
      for (unsigned int k = 0; k <= n; ++k)
      {
        const Slice slice =
          slice_at(axis.length() * (stretch + 1. * k / n) / n_stretches, displacement);
        for (std::size_t i = 0; i < section_points.size(); ++i)
          patches[stretch * mesh.patches.size() + i / points_per_patch].points.push_back(
            slice.at(laws->strains, section_points[i]));
      }
    return patches;
  }
} // namespace Tenon::internal
