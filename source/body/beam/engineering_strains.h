#pragma once

#include "body/beam/beam_cell.h"
#include "section/plastic/yield_coordinates.h"

namespace Tenon::internal
{
  /**
   * Turns the Green strains E of an element's sections into engineering strains e = E - e^2 / 2
   * along each fibre. Both are in the sections' YieldCoordinates. In the square, e is taken as a
   * sum of the modes, which is exact for stretch and bending.
   *
   * A fixed yield stress in Green's measure would harden a stretched member and soften a shortened
   * one. And the curvature waves around a hinge, where its square would yield sections that in fact
   * stay straight.
   *
   * Matrices of rows have the coordinates of one point after the other in each row.
   */
  class EngineeringStrains
  {
  public:
    /// The table has a column for each of the cell's points.
    EngineeringStrains(const UnitCell &unit,
                       std::vector<const YieldCoordinates *> given,
                       const MatrixXd &green);

    /// The changes of the strains under these changes of Green's.
    MatrixXd changes(const MatrixXd &rows) const;

    /// The forces that do the same work on Green's strains as these do on the others.
    MatrixXd forces(const MatrixXd &rows) const;

    /// The derivative of those forces by Green's strains, for a table of fixed forces.
    MatrixXd turning(const MatrixXd &table, const MatrixXd &rows) const;

    MatrixXd strains;

  private:
    /// Entry (a, b) is the force on the product of the axial strains that go with the modes a and
    /// b.
    MatrixXd moments_of(Index point, const VectorXd &force) const;

    /// The matrix from a point's coordinates to those axial strains.
    auto
    axial_rows(const Index point) const
    {
      const BeamStrains &beam = sections[point]->law.strains.beam_strains;
      return sections[point]->to_strains.middleRows(
        beam.between(beam.derivative(0), beam.derivative(0)), beam.n_modes);
    }

    const MatrixXd &projection;
    std::vector<const YieldCoordinates *> sections;

    /// At each point: the coefficients of the modes in e, their derivatives by the axial strains,
    /// and that of e^2 / 2.
    std::vector<VectorXd> coefficients;
    std::vector<MatrixXd> jacobians;
    std::vector<MatrixXd> slopes;
  };
} // namespace Tenon::internal
