#include <tenon/base/exceptions.h>
#include <tenon/section/section_mesh.h>

#include "base/memory.h"
#include "material/beam_material.h"
#include "material/linear_material.h"
#include "material/response.h"
#include "material/turned_material.h"
#include "section/lazy.h"
#include "section/patch_grid.h"
#include "section/patch_joining.h"
#include "section/winding.h"

#include <deal.II/base/quadrature_lib.h>

#include <fmt/format.h>

namespace Tenon
{
  using dealii::Point;

  namespace
  {
    /// The patch, flipped if need be so that its Jacobian is positive. Throws an InputError if the
    /// Jacobian vanishes or changes its sign, unless it is known not to.
    NurbsPatch
    oriented(const Shape::Patch &patch, const bool is_checked)
    {
      const NurbsPatch &surface = patch.surface;
      const double sign =
        determinant(surface.evaluate(surface.parameters_at(0.5, 0.5)).jacobian) < 0 ? -1 : 1;

      // Samples stay off the boundary, where a side may collapse or a corner be flat.
      // The Jacobian of a bilinear patch is linear, so its corners decide.
      const bool is_bilinear = surface.control_points.size() == 4;
      const unsigned int n_1 = is_bilinear ? 2 : 4 * surface.bases[0].n_functions();
      const unsigned int n_2 = is_bilinear ? 2 : 4 * surface.bases[1].n_functions();
      const auto fraction = [&](const unsigned int i, const unsigned int n)
      { return is_bilinear ? 0.01 + 0.98 * i : (i + 0.5) / n; };
      for (unsigned int i = 0; i < n_1 && !is_checked; ++i)
        for (unsigned int j = 0; j < n_2; ++j)
        {
          const NurbsPatch::Values at =
            surface.evaluate(surface.parameters_at(fraction(i, n_1), fraction(j, n_2)));
          if (!(sign * determinant(at.jacobian) > 1e-12 * at.jacobian.norm_square()))
            throw InputError(
              fmt::format("the patch \"{}\" crosses itself or has no area near ({:.6g}, {:.6g}). "
                          "A mesh's elements must be convex, and small where they are curved; "
                          "control points go row by row, not around the outline.",
                          patch.name, at.position[0], at.position[1]));
        }
      return sign > 0 ? surface : surface.flipped();
    }

    /// The lowest and the highest parameters of an element of a patch.
    std::array<Point<2>, 2>
    corners_of(const NurbsPatch &patch, const unsigned int element)
    {
      const std::array<SplineBasis, 2> &bases = patch.bases;
      const double *ends_1 = &bases[0].breakpoints()[element % bases[0].n_elements()];
      const double *ends_2 = &bases[1].breakpoints()[element / bases[0].n_elements()];
      return {Point<2>(ends_1[0], ends_2[0]), Point<2>(ends_1[1], ends_2[1])};
    }

    /// Add (n + 1)^2 places between two corners in the parameters. The outer ones are moved just
    /// inside.
    void
    append_lattice(const unsigned int patch,
                   const Point<2> &lower,
                   const Point<2> &upper,
                   const unsigned int n,
                   std::vector<SectionMesh::Place> &places)
    {
      const auto inside = [&](const unsigned int d, const unsigned int i)
      { return std::lerp(lower[d], upper[d], internal::fraction_inside(i, n)); };
      for (unsigned int j = 0; j <= n; ++j)
        for (unsigned int i = 0; i <= n; ++i)
          places.push_back({patch, {inside(0, i), inside(1, j)}});
    }

    /// Roughly the bytes of the shape functions at all Gauss points, and of the factorized section
    /// problem.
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

  struct SectionMesh::Tables
  {
    internal::Lazy<std::vector<std::vector<Sample>>> points;
    internal::Lazy<std::vector<double>> areas;
  };

  SectionMesh::Points::Points(std::vector<Sample> samples)
    : own(std::move(samples))
  {
  }

  SectionMesh::Points::Points(const std::initializer_list<Sample> samples)
    : own(samples)
  {
  }

  SectionMesh::Points::Points(const Points &other)
    : own(other.all())
  {
  }

  SectionMesh::Points &
  SectionMesh::Points::operator=(const Points &other)
  {
    return *this = Points(other);
  }

  std::size_t
  SectionMesh::Points::size() const
  {
    // The quadrature has as many points as a cell has shape functions.
    return mesh == nullptr ? own.size() : mesh->cells[cell].nodes.size();
  }

  double
  SectionMesh::Points::area() const
  {
    if (mesh != nullptr)
      return mesh->area_of(cell);
    double sum = 0;
    for (const Sample &point : own)
      sum += point.area;
    return sum;
  }

  std::vector<SectionMesh::Sample> &
  SectionMesh::Points::detached()
  {
    if (mesh != nullptr)
      own = std::exchange(mesh, nullptr)->points_on(cell);
    return own;
  }

  double
  SectionMesh::Cell::area() const
  {
    return points.area();
  }

  Material::Response
  SectionMesh::Cell::respond(const Sample &point,
                             const dealii::SymmetricTensor<2, 3> &green_strain) const
  {
    if (!region->filling.fibres.winding_angle)
      return internal::evaluate_without_history(*region->material, green_strain);
    // The material of a wound region is given for a wall along direction 1, so it is turned into
    // the wall at this point.
    const Matrix3 wall(
      {{point.wall[0], point.wall[1], 0}, {-point.wall[1], point.wall[0], 0}, {0, 0, 1}});
    return internal::respond_turned(*region->material, wall, green_strain);
  }

  SectionMesh::SectionMesh(const std::vector<Shape::Patch> &coarse_patches,
                           const Fillings &fillings,
                           const unsigned int degree,
                           const unsigned int n_subdivisions,
                           const Spacing spacing,
                           const SectionMesh *checked)
    : tables(std::make_shared<Tables>())
  {
    {
      // The check calls MPI, which serves one thread at a time.
      static std::mutex mutex;
      const std::lock_guard lock(mutex);
      internal::require_memory(memory_for(coarse_patches, degree, n_subdivisions), "this mesh",
                               MPI_COMM_SELF);
    }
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
        {patch.name, oriented(patch, checked != nullptr).refined(degree, n_subdivisions, spacing)});
    }
    std::tie(patch_nodes, outline) = internal::join_patches(fine_patches, checked);

    for (unsigned int p = 0; p < fine_patches.size(); ++p)
    {
      const NurbsPatch &patch = patches.emplace_back(std::move(fine_patches[p].surface));
      for (std::size_t i = 0; i < patch.control_points.size(); ++i)
        if (patch_nodes[p][i] == node_positions.size())
          node_positions.push_back(patch.control_points[i]);
    }
    make_regions(coarse_patches, fillings);
    for (const NurbsPatch &patch : patches)
      first_cells.push_back(first_cells.back() +
                            patch.bases[0].n_elements() * patch.bases[1].n_elements());
    cells.reserve(first_cells.back());
    for (unsigned int p = 0; p < patches.size(); ++p)
      make_cells(p);
  }

  SectionMesh::SectionMesh(const SectionMesh &other)
    : patches(other.patches)
    , patch_nodes(other.patch_nodes)
    , outline(other.outline)
    , node_positions(other.node_positions)
    , regions(other.regions)
    , tables(other.tables)
    , patch_regions(other.patch_regions)
    , first_cells(other.first_cells)
    , origin(other.origin)
    , winding(other.winding)
  {
    cells.reserve(first_cells.back());
    for (unsigned int p = 0; p < patches.size(); ++p)
      make_cells(p);
  }

  SectionMesh::~SectionMesh() = default;

  void
  SectionMesh::make_regions(const std::vector<Shape::Patch> &coarse_patches,
                            const Fillings &fillings)
  {
    std::map<const Filling *, unsigned int> numbers;
    for (const Shape::Patch &patch : coarse_patches)
    {
      Filling filling = fillings.of(patch.name);
      const auto [number, is_new] = numbers.emplace(&fillings.of(patch.name), regions.size());
      patch_regions.push_back(number->second);
      if (!is_new)
        continue;
      if (!filling.material)
        throw ValueError(
          "Material",
          fmt::format(
            "the part \"{}\" has none. Set this key, or give the part a subsection \"Region {}\".",
            patch.name, patch.name));

      std::shared_ptr<const Material> material = filling.material;
      if (!internal::takes_fibres(*material))
        filling.fibres = {};
      if (!material->is_isotropic())
        material = internal::turned(material, filling.fibres.axes());
      if (filling.fibres.winding_angle && !winding)
        winding = std::make_shared<internal::Winding>(*this);
      std::shared_ptr<const Material> inelastic;
      if (internal::has_history(*material))
        inelastic =
          std::exchange(material, std::make_shared<internal::LinearizedMaterial>(*material));
      if (inelastic && filling.fibres.winding_angle)
        throw ValueError(
          "Fibre angle",
          "a material with history cannot be wound. Give each wall a Fibre direction.");
      regions.push_back(
        std::make_shared<Region>(Region{filling, material, material->axial_modulus(),
                                        material->transverse_shear_modulus(), inelastic}));
    }
    if (can_yield() && !is_linear())
      throw ValueError("Material",
                       "beside a material with history, the others in a section must be linear.");
  }

  void
  SectionMesh::make_cells(const unsigned int patch)
  {
    const std::array<SplineBasis, 2> &bases = patches[patch].bases;
    const std::size_t n = bases[0].degree() + 1;
    const std::size_t row_length = bases[0].n_functions();
    const unsigned int n_along = bases[0].n_elements();
    for (unsigned int c = 0; c < n_along * bases[1].n_elements(); ++c)
    {
      Cell &cell = cells.emplace_back();
      cell.region = regions[patch_regions[patch]].get();
      cell.points.mesh = this;
      cell.points.cell = cells.size() - 1;
      const unsigned int *first =
        &patch_nodes[patch][bases[1].first_function_on(c / n_along) * row_length +
                            bases[0].first_function_on(c % n_along)];
      cell.nodes.resize(n * n);
      for (std::size_t j = 0; j < n; ++j)
        for (std::size_t i = 0; i < n; ++i)
          cell.nodes[j * n + i] = first[j * row_length + i];
    }
  }

  std::vector<SectionMesh::Sample>
  SectionMesh::tabulate(const unsigned int cell, const dealii::Quadrature<2> &quadrature) const
  {
    const unsigned int p = std::ranges::upper_bound(first_cells, cell) - first_cells.begin() - 1;
    const auto [lower, upper] = corners_of(patches[p], cell - first_cells[p]);
    std::vector<Sample> points;
    points.reserve(quadrature.size());
    for (unsigned int q = 0; q < quadrature.size(); ++q)
    {
      const Point<2> &unit = quadrature.point(q);
      Cell single = sample(
        {p, {std::lerp(lower[0], upper[0], unit[0]), std::lerp(lower[1], upper[1], unit[1])}});
      points.emplace_back(std::move(single.points[0])).area *=
        quadrature.weight(q) * (upper[0] - lower[0]) * (upper[1] - lower[1]);
    }
    return points;
  }

  const std::vector<SectionMesh::Sample> &
  SectionMesh::points_on(const unsigned int cell) const
  {
    const auto tabulate_all = [this]
    {
      const dealii::QGauss<2> quadrature(patches[0].bases[0].degree() + 1);
      std::vector<std::vector<Sample>> points(cells.size());
      for (unsigned int c = 0; c < cells.size(); ++c)
        points[c] = tabulate(c, quadrature);
      return points;
    };
    return tables->points.get(tabulate_all)[cell];
  }

  double
  SectionMesh::area_of(const unsigned int cell) const
  {
    const auto sum_all = [this]
    {
      const Eigen::Index n = patches[0].bases[0].degree() + 1;
      std::vector<double> areas;
      areas.reserve(cells.size());
      for (unsigned int p = 0; p < patches.size(); ++p)
      {
        const internal::PatchGrid grid(*this, p);
        for (Eigen::Index j = 0; j < grid.area.cols(); j += n)
          for (Eigen::Index i = 0; i < grid.area.rows(); i += n)
            areas.push_back(grid.area.block(i, j, n, n).sum());
      }
      return areas;
    };
    return tables->areas.get(sum_all)[cell];
  }

  SectionMesh
  SectionMesh::linearized() const
  {
    SectionMesh copy = *this;
    for (std::shared_ptr<const Region> &region : copy.regions)
    {
      Region linear = *region;
      linear.material = std::make_shared<internal::LinearizedMaterial>(*region->material);
      linear.inelastic = nullptr;
      region = std::make_shared<Region>(linear);
    }
    for (unsigned int p = 0; p < patches.size(); ++p)
      for (unsigned int c = first_cells[p]; c < first_cells[p + 1]; ++c)
        copy.cells[c].region = copy.regions[patch_regions[p]].get();
    return copy;
  }

  bool
  SectionMesh::is_linear() const
  {
    return std::ranges::all_of(regions,
                               [](const auto &region) { return region->material->is_linear(); });
  }

  bool
  SectionMesh::can_yield() const
  {
    return std::ranges::any_of(regions,
                               [](const auto &region) { return region->inelastic != nullptr; });
  }

  bool
  SectionMesh::is_homogeneous_and_isotropic() const
  {
    const std::shared_ptr<const Material> &first = regions[0]->filling.material;

    // A material that is only for beams counts too, since it is isotropic in the section's plane
    // and couples no shear to a stretch.
    return !internal::takes_fibres(*first) &&
           std::ranges::all_of(regions, [&](const auto &region)
                               { return region->filling.material == first; });
  }

  unsigned int
  SectionMesh::cell_at(const Place &place) const
  {
    AssertIndexRange(place.patch, patches.size());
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
    AssertIndexRange(cell, cells.size());
    const unsigned int p = std::ranges::upper_bound(first_cells, cell) - first_cells.begin() - 1;
    const auto [lower, upper] = corners_of(patches[p], cell - first_cells[p]);
    std::vector<Place> places;
    append_lattice(p, lower, upper, n, places);
    return places;
  }

  SectionMesh::Cell
  SectionMesh::sample(const Place &place) const
  {
    AssertIndexRange(place.patch, patches.size());
    const auto &[patch, parameters] = place;
    NurbsPatch::Values at = patches[patch].evaluate(parameters);
    const dealii::Tensor<2, 2> inverse_jacobian = invert(at.jacobian);
    for (dealii::Tensor<1, 2> &gradient : at.gradients)
      gradient = gradient * inverse_jacobian;
    for (unsigned int &function : at.functions)
      function = patch_nodes[patch][function];
    Cell cell{regions[patch_regions[patch]].get(), std::move(at.functions), {}};
    cell.points.push_back(
      {at.position, determinant(at.jacobian), std::move(at.values), std::move(at.gradients)});
    if (cell.region->filling.fibres.winding_angle)
      cell.points[0].wall = winding->direction_at(origin + at.position);
    return cell;
  }

  void
  SectionMesh::move_origin_to(const Point<2> &point)
  {
    origin += point;
    for (NurbsPatch &patch : patches)
      for (Point<2> &control_point : patch.control_points)
        control_point -= point;
    for (Point<2> &position : node_positions)
      position -= point;
    tables = std::make_shared<Tables>();
  }

  dealii::Tensor<2, 3>
  SectionMesh::weighted_moments() const
  {
    dealii::Tensor<2, 3> moments;
    for (unsigned int p = 0; p < patches.size(); ++p)
    {
      const internal::PatchGrid grid(*this, p);
      moments += grid.region->axial_modulus * grid.moments_about({});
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

    // Mohr's circle gives the eigenvalues, since dealii::eigenvalues() can return NaN when they are
    // equal.
    const double center = (central(1, 1) + central(2, 2)) / 2;
    const double radius = std::hypot(central(1, 1) - center, central(1, 2));
    return {std::sqrt(std::max(center - radius, 0.)), std::sqrt(center + radius)};
  }
} // namespace Tenon
