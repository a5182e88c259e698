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
   * The continuous spline space on the patches of a section, with a quadrature rule. Users may read
   * its nodes and cells and sample it; making and changing one, and the rest, are not for users.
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
      /// Turned into the section's directions.
      std::shared_ptr<const Material> material;
      double axial_modulus;
      double shear_modulus;
    };

    /// An element with its quadrature points, or a single point.
    struct Cell
    {
      double area() const;

      /// Tensors are in the section's directions.
      Material::Response respond(const Sample &point,
                                 const dealii::SymmetricTensor<2, 3> &green_strain) const;

      const Region *region;
      std::vector<unsigned int> nodes;
      std::vector<Sample> points;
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
    SectionMesh(const std::vector<Shape::Patch> &coarse_patches,
                const Fillings &fillings,
                unsigned int degree,
                unsigned int n_subdivisions,
                Spacing spacing);

    /// Measure all positions from the given point.
    void move_origin_to(const dealii::Point<2> &point);

    /// The same mesh, with each material replaced by its law at small strains.
    SectionMesh linearized() const;

    bool is_linear() const;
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
    void make_cells(unsigned int patch, const dealii::Quadrature<2> &quadrature);

    /// For each patch, an index into the regions.
    std::vector<unsigned int> patch_regions;
    /// For each patch, and one past the last.
    std::vector<unsigned int> first_cells = {0};
    /// In the coordinates as drawn, like the winding.
    dealii::Point<2> origin;
    std::shared_ptr<const internal::Winding> winding;
  };
} // namespace Tenon
