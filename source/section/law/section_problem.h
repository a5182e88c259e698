#pragma once

#include "section/law/section_strains.h"

namespace Tenon::internal
{
  /**
   * Finds the enhanced parameters a that are in equilibrium with given beam strains e, and
   * condenses them. With the residuals r_e and r_a, which are the derivatives of the section's
   * energy, and their derivatives K, one step of Newton's method is
   *
   *   da = -K_aa^-1 r_a,   resultants = r_e + K_ea da,   tangent = K_ee - K_ea K_aa^-1 K_ae,
   *
   * where K_aa is inverted on the parameters that meet the orthogonality conditions. An object
   * serves one thread at a time.
   */
  class SectionProblem
  {
  public:
    /// One step of Newton's method on the parameters, and what it leaves for the beam.
    struct Condensed
    {
      /// The resultants after the correction, to first order, and their tangent.
      VectorXd resultants;
      MatrixXd tangent;
      /// The step da.
      VectorXd correction;

      /// |r_a . da|, which measures how far the parameters were from equilibrium.
      double correction_work;

      /// The derivative of the parameters in equilibrium by the beam strains.
      MatrixXd sensitivities;
    };

    explicit SectionProblem(const SectionStrains &strains);
    ~SectionProblem();

    /// Take one step from @p a, which must meet the orthogonality @p conditions, as the correction
    /// will. Throws a StepFailure if K_aa is not positive definite.
    Condensed condense(const Vector3 &curvature,
                       const MatrixXd &conditions,
                       const VectorXd &e,
                       const VectorXd &a) const;

    /// The parameters under each column of loads, with the stiffness of the last condense().
    MatrixXd solve(const MatrixXd &conditions, const MatrixXd &loads) const;

  private:
    struct Workspace;

    /// Fill the workspace with K_aa, [K_ae r_a] and [K_ee r_e].
    void assemble(const Vector3 &curvature, const VectorXd &e, const VectorXd &a) const;

    const SectionStrains &strains;
    std::vector<Index> anchors;
    std::unique_ptr<Workspace> workspace;
  };
} // namespace Tenon::internal
