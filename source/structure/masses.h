#pragma once

#include "base/dense.h"
#include "structure/state.h"

#include <Eigen/SparseCore>

namespace Tenon::internal
{
  /**
   * The mass matrix M of a structure's cells and joints. All vectors hold the relevant unknowns.
   *
   * A joint's inertia acts in the joint's own frame, as State::velocities needs it. For vectors
   * whose rotations are global, pass the state that has turned the joints.
   */
  class Masses
  {
  public:
    /// Collective.
    explicit Masses(const Structure &structure);

    /// This rank's share of M x. On an unknown that several ranks know, the shares add up.
    std::vector<double> times(std::span<const double> x, const State *turned = nullptr) const;

    /// The product a . M b. Collective.
    double
    dot(std::span<const double> a, std::span<const double> b, const State *turned = nullptr) const;

    /// The unknowns of a rigid translation.
    std::vector<double> translation(const Vector3 &by) const;

    /// The sum of the shares of some forces, and their moment about the origin. Collective.
    std::array<Vector3, 2> resultant(std::span<const double> forces, const State &state) const;

    /// The acceleration of each unknown as the model spins, under the state's load factor.
    std::vector<double> centripetal(const State &state) const;

    /// This rank's share of the Coriolis and gyroscopic forces that the spin gives to global @p
    /// velocities.
    std::vector<double> coriolis(std::span<const double> velocities, const State &state) const;

    /// Add M a to a cell's internal force, and its derivative to the tangent. Spin counts too.
    void add_inertia(const State &state, const PlacedCell &cell, Body::CopyData &system) const;

    /// The mass of each part, and that of the whole with the joints.
    std::vector<double> of_parts;
    double total = 0;

    /// The owned joints that have a mass or an inertia.
    std::vector<unsigned int> heavy_joints;

  private:
    struct OfCell
    {
      using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

      /// Add the product of the matrix with @p values to @p result. In both, @p place finds the
      /// cell's unknowns.
      void multiply(const double *values, double *result, const auto &place) const;

      /// If all components of the cell's vectors have the same mass, the matrix is that of one.
      Matrix matrix;
      Index n_components = 1;

      /// Positions are global here.
      std::vector<Body::LinearFields> fields;
    };

    static OfCell describe(const Structure &structure, const PlacedCell &cell);

    /// Call @p visit with the places, the share in a translation and the position at rest of each
    /// vector among the unknowns. Some come several times.
    void for_each_vector(const auto &visit) const;

    const Structure &structure;
    std::vector<OfCell> cells;
  };

  /// The matrix that takes a position to its centripetal acceleration.
  Matrix3 centripetal_matrix(const Model &model, double load_factor);

  /// The tensor of inertia of a joint that has turned.
  Matrix3 turned_inertia(const Joint &joint, const Rotation &rotation);
} // namespace Tenon::internal
