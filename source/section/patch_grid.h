#pragma once

#include <tenon/section/section_mesh.h>

#include "base/dense.h"

namespace Tenon::internal
{
  /**
   * Evaluates and integrates splines on a whole patch at once, at the same points in each element.
   *
   * The points form a grid, and the B-splines are products of one factor for each of its
   * directions. So each sum is taken first along one direction and then along the other, and no
   * table of the shape functions at the points is needed.
   */
  class PatchGrid
  {
  public:
    /// A number at each point. The first index runs along the first parameter.
    using Field = Eigen::ArrayXXd;
    using VectorField = std::array<Field, 2>;

    /// At the points of the mesh's quadrature. The mesh must outlive the grid.
    PatchGrid(const SectionMesh &mesh, unsigned int patch);

    /// At these fractions of each element, in both directions.
    PatchGrid(const SectionMesh &mesh, unsigned int patch, const std::vector<double> &fractions);

    /// The spline, and its gradient, that has the given coefficient at each node of the mesh.
    Field values(const Eigen::Ref<const VectorXd> &nodal) const;
    VectorField gradients(const Eigen::Ref<const VectorXd> &nodal) const;

    /// Add to the entry of each node the integral of its shape function N times f, or of grad N .
    /// f.
    void integrate(const Field &f, Eigen::Ref<VectorXd> nodal) const;
    void integrate(const VectorField &f, Eigen::Ref<VectorXd> nodal) const;

    /// One term of the lower triangle of a symmetric matrix over the nodes.
    struct Entry
    {
      unsigned int first_node;
      unsigned int second_node;
      double value;
    };

    /// The integrals of N_i N_j, or of grad N_i . grad N_j. Each pair of control points comes once.
    void mass_entries(std::vector<Entry> &entries) const;
    void laplace_entries(std::vector<Entry> &entries) const;

    /// Entry (a, b) integrates pi_a pi_b, with pi = (1, zeta1, zeta2) measured from a point.
    Matrix3 moments_about(const dealii::Point<2> &point) const;

    const SectionMesh::Region *region;
    VectorField position;
    /// The area that each point of the quadrature stands for.
    Field area;

  private:
    struct Line;

    PatchGrid(const SectionMesh &mesh,
              unsigned int patch,
              const std::vector<double> &fractions,
              const std::vector<double> &weights);

    /// The tables of a basis. Patches with equal knots share them.
    static std::shared_ptr<const Line> line_of(const SplineBasis &basis,
                                               const std::vector<double> &fractions,
                                               const std::vector<double> &weights);

    /// In what follows, the kind 0 stands for the B-splines, and the kinds 1 and 2 for their
    /// derivatives by the two parameters.
    Field expand(const Field &coefficients, int kind) const;
    Field reduce(const Field &f, int kind) const;
    Field reduce_pairs(const Field &f, int first, int second) const;

    Field weighted_coefficients(const Eigen::Ref<const VectorXd> &nodal) const;
    void add_weighted(const Field &sums, Eigen::Ref<VectorXd> &nodal) const;
    void list_entries(const Field &pairs, std::vector<Entry> &entries) const;

    const NurbsPatch *surface;
    const std::vector<unsigned int> *nodes;
    std::array<std::shared_ptr<const Line>, 2> lines;

    /// One over the denominator of a rational patch. It is empty for a polynomial one.
    Field reciprocal;

    /// The gradient of a shape function is its weight times the sum of each kind of its B-spline
    /// times these. A polynomial patch starts with the kind 1.
    std::array<VectorField, 3> factors;
    int first_kind = 1;
  };

  /// The fraction i / n, moved just inside at the ends, where a patch may be singular.
  inline double
  fraction_inside(const unsigned int i, const unsigned int n)
  {
    return std::clamp(1. * i / n, 1e-8, 1 - 1e-8);
  }

  /// The numbers of a field as one column.
  inline Eigen::Map<const Eigen::ArrayXd>
  flattened(const PatchGrid::Field &field)
  {
    return {field.data(), field.size()};
  }

  /// The grid of the quadrature on each patch.
  std::vector<PatchGrid> grids_of(const SectionMesh &mesh);
} // namespace Tenon::internal
