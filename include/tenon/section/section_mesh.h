#pragma once

#include <tenon/section/filling.h>
#include <tenon/section/shape.h>

#include <deal.II/base/quadrature.h>

namespace Tenon
{
  namespace internal
  {
    class Winding;
  } // namespace internal

  /**
   * The continuous spline space on the patches of a section, with a quadrature rule. A Section
   * makes one, and a body integrates over its cells.
   */
  class SectionMesh
  {
  public:
    /// The shape functions that do not vanish at one point.
    struct Sample
    {
      /// zeta, measured from the member's axis.
      dealii::Point<2> position;
      /// The area that the point stands for; for sample(), per unit area of the parameters.
      double area;
      std::vector<double> values;
      std::vector<dealii::Tensor<1, 2>> gradients;
      /// The direction of the wall, where fibres are wound around the section. Otherwise zero.
      dealii::Tensor<1, 2> wall = {};
    };

    /// A filling as the mesh uses it.
    struct Region
    {
      Filling filling;
      /// The filling's material, turned into the section's directions. If that has history, this is
      /// its law at rest.
      std::shared_ptr<const Material> material;
      double axial_modulus;
      double shear_modulus;
      /// The turned material with its history, or null if it has none.
      std::shared_ptr<const Material> inelastic = {};
    };

    /**
     * The points of a cell, which can be used like a vector. Those of a mesh are tabulated when
     * they are first read, since they are large and most beams do without them.
     */
    class Points
    {
    public:
      using value_type = Sample;

      Points() = default;
      Points(std::vector<Sample> samples);
      Points(std::initializer_list<Sample> samples);
      Points(const Points &other);
      Points(Points &&other) = default;
      Points &operator=(const Points &other);
      Points &operator=(Points &&other) = default;
      ~Points() = default;

      operator const std::vector<Sample> &() const
      {
        return all();
      }

      std::size_t size() const;

      bool
      empty() const
      {
        return size() == 0;
      }
      const Sample &
      operator[](const std::size_t i) const
      {
        return all()[i];
      }
      Sample &
      operator[](const std::size_t i)
      {
        return detached()[i];
      }
      const Sample &
      at(const std::size_t i) const
      {
        return all().at(i);
      }
      const Sample &
      front() const
      {
        return all().front();
      }
      const Sample &
      back() const
      {
        return all().back();
      }
      const Sample *
      data() const
      {
        return all().data();
      }
      std::vector<Sample>::const_iterator
      begin() const
      {
        return all().begin();
      }
      std::vector<Sample>::const_iterator
      end() const
      {
        return all().end();
      }
      std::vector<Sample>::iterator
      begin()
      {
        return detached().begin();
      }
      std::vector<Sample>::iterator
      end()
      {
        return detached().end();
      }
      void
      push_back(Sample sample)
      {
        detached().push_back(std::move(sample));
      }

      /// The sum of the points' areas.
      double area() const;

    private:
      friend class SectionMesh;

      const std::vector<Sample> &
      all() const
      {
        return mesh == nullptr ? own : mesh->points_on(cell);
      }

      /// Take a copy of the mesh's points, which may then be changed.
      std::vector<Sample> &detached();

      /// The mesh that tabulates the points, if they are not this object's own.
      const SectionMesh *mesh = nullptr;
      unsigned int cell = 0;
      std::vector<Sample> own;
    };

    /// An element with its quadrature points, or a single point.
    struct Cell
    {
      double area() const;

      /// The material's response at one of the points. Tensors are in the section's directions.
      Material::Response respond(const Sample &point,
                                 const dealii::SymmetricTensor<2, 3> &green_strain) const;

      const Region *region;
      std::vector<unsigned int> nodes;
      Points points;
    };

    /// A point by its patch and its parameters there.
    struct Place
    {
      unsigned int patch;
      dealii::Point<2> parameters;
    };

    /// A side of a patch, numbered as for NurbsPatch::side().
    struct Side
    {
      unsigned int patch;
      unsigned int number;
    };

    /// Refine and join the patches. Throws an InputError unless they form one proper region.
    /// Most of that check is skipped if it has passed for another mesh of the same patches.
    SectionMesh(const std::vector<Shape::Patch> &coarse_patches,
                const Fillings &fillings,
                unsigned int degree,
                unsigned int n_subdivisions,
                Spacing spacing,
                const SectionMesh *checked = nullptr);

    SectionMesh(const SectionMesh &other);
    SectionMesh &operator=(const SectionMesh &other) = delete;
    ~SectionMesh();

    /// Measure all positions from the given point.
    void move_origin_to(const dealii::Point<2> &point);

    /// The same mesh, with each material replaced by its law at small strains.
    SectionMesh linearized() const;

    /// A material with history counts as linear, since can_yield() tells of it.
    bool is_linear() const;
    bool can_yield() const;
    bool is_homogeneous_and_isotropic() const;

    Cell sample(const Place &place) const;

    /// The index of the cell whose shape functions sample() gives.
    unsigned int cell_at(const Place &place) const;

    /**
     * (n + 1)^2 evenly spaced places on each patch, or on one cell. The outer ones lie just inside,
     * since a patch may be singular on its boundary.
     */
    std::vector<Place> lattice_on_patches(unsigned int n) const;
    std::vector<Place> lattice_on_cell(unsigned int cell, unsigned int n) const;

    /// Entry (a, b) integrates the axial modulus times pi_a pi_b, with pi = (1, zeta1, zeta2).
    dealii::Tensor<2, 3> weighted_moments() const;

    /// About the centroid, the smaller one first.
    std::array<double, 2> principal_gyration_radii() const;

    /// Refined, and all of positive orientation.
    std::vector<NurbsPatch> patches;
    /// The node of each control point of each patch.
    std::vector<std::vector<unsigned int>> patch_nodes;
    /// The sides that have no neighbour.
    std::vector<Side> outline;
    std::vector<dealii::Point<2>> node_positions;
    std::vector<Cell> cells;
    std::vector<std::shared_ptr<const Region>> regions;

  private:
    void make_regions(const std::vector<Shape::Patch> &coarse_patches, const Fillings &fillings);
    void make_cells(unsigned int patch);
    std::vector<Sample> tabulate(unsigned int cell, const dealii::Quadrature<2> &quadrature) const;
    const std::vector<Sample> &points_on(unsigned int cell) const;
    double area_of(unsigned int cell) const;

    /// The points and the areas of all cells, once they are asked for.
    struct Tables;
    std::shared_ptr<Tables> tables;

    /// For each patch, an index into the regions.
    std::vector<unsigned int> patch_regions;
    /// The first cell of each patch, and then the number of all cells.
    std::vector<unsigned int> first_cells = {0};
    /// Where zeta is zero, in the coordinates as drawn, which the winding uses too.
    dealii::Point<2> origin;
    std::shared_ptr<const internal::Winding> winding;
  };
} // namespace Tenon
