#pragma once

#include "section/section_problem.h"

namespace Tenon::internal
{
  /// The small-strain problem of a straight member whose section has three free displacements per
  /// node.
  class FreeSection
  {
  public:
    explicit FreeSection(const SectionMesh &mesh);

    /// The displacements under each column of nodal loads, less their resultants.
    MatrixXd solve(const MatrixXd &loads) const;

    const SectionStrains strains;

  private:
    SectionProblem problem;
    MatrixXd conditions;

  public:
    const SectionProblem::Condensed at_rest;
  };

  /**
   * What the 6 x 6 compliance of Saint-Venant's solutions has over that of the section law. Under a
   * shear force the moment varies along the member, and so does the warping that anisotropy couples
   * to it, which the law takes as uniform.
   */
  MatrixXd flexure_compliance(const SectionMesh &mesh);
} // namespace Tenon::internal
