#include "body/beam.h"

namespace Tenon::internal
{
  namespace
  {
    /// The fraction i / n, kept just off the boundary, where a patch may be singular.
    double
    inside(const unsigned int i, const unsigned int n)
    {
      return std::clamp(1. * i / n, 1e-7, 1 - 1e-7);
    }
  } // namespace

  struct Beam::Slice
  {
    MaterialPoint
    at(const SectionStrains &section, const SectionMesh::Cell &point) const
    {
      MatrixXd strain_operator;
      section.strain_operator(point, curvature, strain_operator);
      const auto strain = Voigt::strain_tensor(
        strain_operator * SectionStrains::cell_values(point, beam_strains, enhanced_parameters));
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

    // |d1 x d2|^2 - 1
    const double e_11 = e[strains.between(0, 0)];
    const double e_22 = e[strains.between(1, 1)];
    const double growth =
      2 * (e_11 + e_22) + 4 * e_11 * e_22 - std::pow(e[strains.between(0, 1)], 2);
    slice.area_change = growth / (1 + std::sqrt(std::max(1 + growth, 0.)));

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

  std::vector<BodyPatch>
  Beam::build_patches(const std::function<double(DofIndex)> &displacement_of) const
  {
    RowMajorMatrix displacement(at_rest.rows(), at_rest.cols());
    for (DofIndex dof = 0; dof < n_dofs(); ++dof)
      displacement(dof) = displacement_of(dof);

    // Patches are cubes of points. Each covers a patch of the section and a stretch of the axis.
    const SectionMesh &mesh = *laws->strains.mesh;
    const unsigned int n = std::clamp(mesh.patches[0].bases[0].n_functions() - 1, 2U, 8U);
    std::vector<SectionMesh::Cell> section_points;
    for (unsigned int p = 0; p < mesh.patches.size(); ++p)
      for (unsigned int j = 0; j <= n; ++j)
        for (unsigned int i = 0; i <= n; ++i)
          section_points.push_back(
            mesh.sample(p, mesh.patches[p].parameters_at(inside(i, n), inside(j, n))));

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
