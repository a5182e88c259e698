#pragma once

#include "section/law/section_problem.h"

namespace Tenon::internal
{
  /**
   * Solves small-strain problems on the section of a straight member, with three displacements per
   * node that are free but for the section's rigid motion. It serves to find extra modes and
   * Saint-Venant's flexure.
   */
  class FreeSection
  {
  public:
    explicit FreeSection(const SectionMesh &mesh);

    /// The displacements under each column of nodal loads. The resultant force and moment of the
    /// loads are taken up by the conditions against rigid motion.
    MatrixXd solve(const MatrixXd &loads) const;

    const SectionStrains strains;

  private:
    SectionProblem problem;
    MatrixXd conditions;

  public:
    const SectionProblem::Condensed at_rest;
  };

  /**
   * The 6 x 6 compliance of Saint-Venant's solutions, less that of the section law.
   *
   * Under a shear force the bending moment varies along the member. In an anisotropic section, so
   * does the warping that is coupled to it, whereas the section law takes the warping as uniform.
   */
  MatrixXd flexure_compliance(const SectionMesh &mesh);
} // namespace Tenon::internal
