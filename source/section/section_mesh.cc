#include <tenon/base/exceptions.h>
#include <tenon/section/section_mesh.h>

#include "base/memory.h"
#include "material/linearized_material.h"
#include "section/patch_joining.h"

#include <deal.II/base/quadrature_lib.h>

#include <fmt/format.h>

namespace Tenon
{
  using dealii::Point;

  namespace
  {
    /// The patch with a positive Jacobian throughout, if there is one.
    NurbsPatch
    oriented(const Shape::Patch &patch)
    {
      const NurbsPatch &surface = patch.surface;
      const double sign =
        determinant(surface.evaluate(surface.parameters_at(0.5, 0.5)).jacobian) < 0 ? -1 : 1;

      // Samples stay off the boundary, where a side may collapse or a corner be flat.
      const unsigned int n_1 = 4 * surface.bases[0].n_functions();
      const unsigned int n_2 = 4 * surface.bases[1].n_functions();
      for (unsigned int i = 0; i < n_1; ++i)
        for (unsigned int j = 0; j < n_2; ++j)
        {
          const NurbsPatch::Values at =
            surface.evaluate(surface.parameters_at((i + 0.5) / n_1, (j + 0.5) / n_2));
          if (!(sign * determinant(at.jacobian) > 1e-12 * at.jacobian.norm_square()))
            throw InputError(
              fmt::format("the patch \"{}\" crosses itself or has no area near ({:.6g}, {:.6g}). "
                          "Its control points go row by row, not around the outline.",
                          patch.name, at.position[0], at.position[1]));
        }
      return sign > 0 ? surface : surface.flipped();
    }

    void
    append_lattice(const unsigned int patch,
                   const Point<2> &lower,
                   const Point<2> &upper,
                   const unsigned int n,
                   std::vector<SectionMesh::Place> &places)
    {
      const auto inside = [&](const unsigned int d, const unsigned int i)
      { return std::lerp(lower[d], upper[d], std::clamp(1. * i / n, 1e-8, 1 - 1e-8)); };
      for (unsigned int j = 0; j <= n; ++j)
        for (unsigned int i = 0; i <= n; ++i)
          places.push_back({patch, {inside(0, i), inside(1, j)}});
    }

    /// The shape functions at all Gauss points, and the factor of the section problem.
    double
    memory_for(const std::vector<Shape::Patch> &patches,
               const double degree,
               const double n_subdivisions)
    {
      double bytes = 0;
      for (const Shape::Patch &patch : patches)
      {
        const double n_cells = std::pow(n_subdivisions, 2) * patch.surface.bases[0].n_elements() *
                               patch.surface.bases[1].n_elements();
        bytes +=
          n_cells * (80 * std::pow(degree + 1, 4) + 600 * degree * degree * std::log2(1 + n_cells));
      }
      return bytes;
    }
  } // namespace

  double
  SectionMesh::Cell::area() const
  {
    double sum = 0;
    for (const Sample &point : points)
      sum += point.area;
    return sum;
  }

  SectionMesh::SectionMesh(const std::vector<Shape::Patch> &coarse_patches,
                           std::shared_ptr<const Material> material,
                           const unsigned int degree,
                           const unsigned int n_subdivisions,
                           const Spacing spacing)
    : material(std::move(material))
  {
    internal::require_memory(memory_for(coarse_patches, degree, n_subdivisions), "this mesh",
                             MPI_COMM_SELF);
    std::vector<Shape::Patch> fine_patches;
    for (const Shape::Patch &patch : coarse_patches)
    {
      const unsigned int needed =
        std::max(patch.surface.bases[0].degree(), patch.surface.bases[1].degree());
      if (degree < needed)
        throw ValueError(
          "Degree", fmt::format("the patch \"{}\" is curved and needs a degree of at least {}.",
                                patch.name, needed));
      fine_patches.push_back(
        {patch.name, oriented(patch).refined(degree, n_subdivisions, spacing)});
    }
    patch_nodes = internal::join_patches(fine_patches);

    for (unsigned int p = 0; p < fine_patches.size(); ++p)
    {
      const NurbsPatch &patch = patches.emplace_back(std::move(fine_patches[p].surface));
      for (std::size_t i = 0; i < patch.control_points.size(); ++i)
        if (patch_nodes[p][i] == node_positions.size())
          node_positions.push_back(patch.control_points[i]);
      make_cells(p);
      first_cells.push_back(cells.size());
    }
  }

  void
  SectionMesh::make_cells(const unsigned int patch)
  {
    const std::vector<double> &breaks_1 = patches[patch].bases[0].breakpoints();
    const std::vector<double> &breaks_2 = patches[patch].bases[1].breakpoints();
    const dealii::QGauss<2> quadrature(patches[patch].bases[0].degree() + 1);
    for (std::size_t j = 0; j + 1 < breaks_2.size(); ++j)
      for (std::size_t i = 0; i + 1 < breaks_1.size(); ++i)
      {
        Cell &cell = cells.emplace_back();
        cell.material = material.get();
        for (unsigned int q = 0; q < quadrature.size(); ++q)
        {
          const Point<2> &unit = quadrature.point(q);
          Cell single = sample({patch,
                                {std::lerp(breaks_1[i], breaks_1[i + 1], unit[0]),
                                 std::lerp(breaks_2[j], breaks_2[j + 1], unit[1])}});
          cell.nodes = std::move(single.nodes);
          cell.points.emplace_back(std::move(single.points[0])).area *=
            quadrature.weight(q) * (breaks_1[i + 1] - breaks_1[i]) *
            (breaks_2[j + 1] - breaks_2[j]);
        }
      }
  }

  SectionMesh
  SectionMesh::linearized() const
  {
    SectionMesh copy = *this;
    copy.material = std::make_shared<internal::LinearizedMaterial>(*material);
    for (Cell &cell : copy.cells)
      cell.material = copy.material.get();
    return copy;
  }

  bool
  SectionMesh::is_linear() const
  {
    return material->is_linear();
  }

  unsigned int
  SectionMesh::cell_at(const Place &place) const
  {
    const std::array<SplineBasis, 2> &bases = patches[place.patch].bases;
    return first_cells[place.patch] +
           bases[1].element_at(place.parameters[1]) * bases[0].n_elements() +
           bases[0].element_at(place.parameters[0]);
  }

  std::vector<SectionMesh::Place>
  SectionMesh::lattice_on_patches(const unsigned int n) const
  {
    std::vector<Place> places;
    for (unsigned int p = 0; p < patches.size(); ++p)
      append_lattice(p, patches[p].parameters_at(0, 0), patches[p].parameters_at(1, 1), n, places);
    return places;
  }

  std::vector<SectionMesh::Place>
  SectionMesh::lattice_on_cell(const unsigned int cell, const unsigned int n) const
  {
    const unsigned int p = std::ranges::upper_bound(first_cells, cell) - first_cells.begin() - 1;
    const std::array<SplineBasis, 2> &bases = patches[p].bases;
    const double *ends_1 = &bases[0].breakpoints()[(cell - first_cells[p]) % bases[0].n_elements()];
    const double *ends_2 = &bases[1].breakpoints()[(cell - first_cells[p]) / bases[0].n_elements()];
    std::vector<Place> places;
    append_lattice(p, {ends_1[0], ends_2[0]}, {ends_1[1], ends_2[1]}, n, places);
    return places;
  }

  SectionMesh::Cell
  SectionMesh::sample(const Place &place) const
  {
    const auto &[patch, parameters] = place;
    NurbsPatch::Values at = patches[patch].evaluate(parameters);
    const dealii::Tensor<2, 2> inverse_jacobian = invert(at.jacobian);
    for (dealii::Tensor<1, 2> &gradient : at.gradients)
      gradient = gradient * inverse_jacobian;
    for (unsigned int &function : at.functions)
      function = patch_nodes[patch][function];
    return {
      material.get(),
      std::move(at.functions),
      {{at.position, determinant(at.jacobian), std::move(at.values), std::move(at.gradients)}}};
  }

  void
  SectionMesh::move_origin_to(const Point<2> &origin)
  {
    for (NurbsPatch &patch : patches)
      for (Point<2> &point : patch.control_points)
        point -= origin;
    for (Point<2> &point : node_positions)
      point -= origin;
    for (Cell &cell : cells)
      for (Sample &point : cell.points)
        point.position -= origin;
  }

  dealii::Tensor<2, 3>
  SectionMesh::weighted_moments() const
  {
    dealii::Tensor<2, 3> moments;
    for (const Cell &cell : cells)
    {
      const double modulus = cell.material->axial_modulus();
      for (const Sample &point : cell.points)
      {
        const dealii::Tensor<1, 3> pi({1., point.position[0], point.position[1]});
        moments += modulus * point.area * outer_product(pi, pi);
      }
    }
    return moments;
  }

  std::array<double, 2>
  SectionMesh::principal_gyration_radii() const
  {
    const dealii::Tensor<2, 3> moments = weighted_moments();
    const dealii::Tensor<2, 3> means = moments / moments[0][0];
    const auto central = [&](const unsigned int a, const unsigned int b)
    { return means[a][b] - means[0][a] * means[0][b]; };

    // Mohr's circle. dealii::eigenvalues() can give NaN when the two are equal.
    const double center = (central(1, 1) + central(2, 2)) / 2;
    const double radius = std::hypot(central(1, 1) - center, central(1, 2));
    return {std::sqrt(std::max(center - radius, 0.)), std::sqrt(center + radius)};
  }
} // namespace Tenon
