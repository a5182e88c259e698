#pragma once

#include <tenon/material/material.h>
#include <tenon/section/shape.h>

namespace Tenon
{
  /// The continuous spline space on the patches of a section, with a quadrature rule.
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
    };

    /// An element with its quadrature points, or a single point.
    struct Cell
    {
      double area() const;

      const Material *material;
      std::vector<unsigned int> nodes;
      std::vector<Sample> points;
    };

    /// A point by its patch and its parameters there.
    struct Place
    {
      unsigned int patch;
      dealii::Point<2> parameters;
    };

    /// Refine and join the patches. Throws an InputError unless they form one proper region.
    SectionMesh(const std::vector<Shape::Patch> &coarse_patches,
                std::shared_ptr<const Material> material,
                unsigned int degree,
                unsigned int n_subdivisions,
                Spacing spacing);

    /// Measure all positions from the given point.
    void move_origin_to(const dealii::Point<2> &origin);

    /// The same mesh, with each material replaced by its law at small strains.
    SectionMesh linearized() const;

    bool is_linear() const;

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
    std::vector<dealii::Point<2>> node_positions;
    std::vector<Cell> cells;

  private:
    void make_cells(unsigned int patch);

    std::shared_ptr<const Material> material;
    /// For each patch, and one past the last.
    std::vector<unsigned int> first_cells = {0};
  };
} // namespace Tenon
