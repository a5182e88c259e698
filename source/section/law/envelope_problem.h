#pragma once

#include "section/law/envelope_matrix.h"
#include "section/law/section_problem.h"

namespace Tenon::internal
{
  /**
   * Takes the step of SectionProblem::condense() several times faster, for a mesh with a narrow
   * Envelope. It serves nonlinear materials, which take such steps at every Gauss point of a beam.
   *
   * The parameters of a node fill one row of tiles. At a point, the strain depends on them only
   * through the values and the two derivatives of their fields, so the material's tangent is first
   * reduced to those. An object serves one thread at a time.
   */
  class EnvelopeProblem
  {
  public:
    /// The envelope must have one node per tile.
    EnvelopeProblem(const SectionStrains &strains, const RowEnvelope &envelope);
    ~EnvelopeProblem();

    /// As SectionProblem::condense(), but without the sensitivities.
    SectionProblem::Condensed condense(const Vector3 &curvature,
                                       const MatrixXd &conditions,
                                       const VectorXd &e,
                                       const VectorXd &a);

    struct Workspace;

  private:
    std::unique_ptr<Workspace> workspace;
  };
} // namespace Tenon::internal
