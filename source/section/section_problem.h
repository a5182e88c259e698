#pragma once

#include "section/section_strains.h"

#include <mutex>

namespace Tenon::internal
{
  /// Equilibrium of the enhanced parameters of a section, for given beam strains.
  class SectionProblem
  {
  public:
    /// One step of Newton's method on the parameters, and what it leaves for the beam.
    struct Condensed
    {
      /// The resultants after the correction, to first order, and their tangent.
      VectorXd resultants;
      MatrixXd tangent;
      VectorXd correction;

      /// The work of the correction, which measures how far a was from equilibrium.
      double correction_work;

      /// da/de.
      MatrixXd sensitivities;
    };

    explicit SectionProblem(const SectionStrains &strains);
    ~SectionProblem();

    /// @p a must meet the orthogonality @p conditions, as the correction will.
    Condensed condense(const Vector3 &curvature,
                       const MatrixXd &conditions,
                       const VectorXd &e,
                       const VectorXd &a) const;

    /// The parameters under each column of loads, with the stiffness of the last condense().
    MatrixXd solve(const MatrixXd &conditions, const MatrixXd &loads) const;

  private:
    struct Workspace;

    /// Fill the workspace: the matrix of a, and [K_ae r_a] and [K_ee r_e].
    void assemble(const Vector3 &curvature, const VectorXd &e, const VectorXd &a) const;

    const SectionStrains &strains;
    std::vector<Index> anchors;
    std::unique_ptr<Workspace> workspace;
    mutable std::mutex workspace_mutex;
  };
} // namespace Tenon::internal
