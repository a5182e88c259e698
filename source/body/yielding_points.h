#pragma once

#include <tenon/body/body.h>

#include "base/dense.h"
#include "material/voigt.h"

namespace Tenon::internal
{
  /**
   * The Gauss points of a cell of a brick or a solid, whose material has history. The body
   * assembles the law at rest, and this takes from it the stress of the plastic strains.
   *
   * A flow that keeps the volume would lock the cell. So for a material with a yield stress, the
   * change of volume counts only as far as a few polynomials follow it, as in the B-bar method. The
   * rest of it is one more strain without stress. So is one more term, by which the accepted stress
   * of a yielded point works on the engineering strain E - E^2 / 2 and not on Green's E.
   *
   * The history has a block for each point: the material's, then the strain without stress, and the
   * stress.
   */
  class YieldingPoints
  {
  public:
    struct Point
    {
      /// The Green strain less the thermal one: at the unknowns, and as Newton's method has
      /// predicted it.
      Voigt::Vector strain;
      Voigt::Vector predicted;
      double volume;

      /// It is along axis 3.
      double residual_stress = 0;
    };

    static std::size_t
    block_size(const Material &material)
    {
      return material.n_history_variables() + 12;
    }

    /// How far the points have yielded, if they have these volumes.
    static Yielding yielding(const Material &material,
                             std::span<const double> history,
                             const std::vector<double> &volumes);

    /// If a point's history is not that at rest, give the stress and the plastic strain in it to a
    /// sample nearby.
    static void show(const Material &material,
                     std::span<const double> history,
                     std::size_t point,
                     MaterialPoint &sample);

    /// The @p polynomials have a row for each point. The cell's variables end with a strain without
    /// stress for each, whose lags a step in time must have.
    YieldingPoints(const Material &material,
                   std::vector<Point> given,
                   const MatrixXd &polynomials,
                   const Body::CellInput &input);

    /// Write the last of the variables, and the history if it is kept.
    void write(Body::CellOutput &output) const;

    /// Correct the elastic stresses of a point at the unknowns and at the prediction, and its
    /// tangent. All are multiplied by its volume.
    void relax(Index point,
               Voigt::Vector &stress,
               Voigt::Vector &predicted_stress,
               Voigt::Matrix &tangent) const;

    /// What the strains without stress change in the elastic energies, given the changes of the
    /// Green strains if there is a step.
    EnergyTerms energy(const std::vector<Voigt::Vector> &changes) const;

    /// The tangent lacks v v^T for each column here, where v is the derivative of the sum of these
    /// weights times the traces of the strains.
    MatrixXd volume_weights;

  private:
    /// The strain without stress that a step in time weights from its two ends.
    Voigt::Vector weighted(Index point, const Voigt::Vector &end) const;

    const Body::CellInput &input;
    std::vector<Point> points;
    Voigt::Matrix moduli;
    double bulk_modulus = 0;

    /// The history after the step, a column per point, and the strains without stress at the
    /// unknowns.
    MatrixXd blocks;
    MatrixXd linearized;

    /// What each point's tangent lacks of the moduli.
    std::vector<Voigt::Matrix> losses;
  };
} // namespace Tenon::internal
