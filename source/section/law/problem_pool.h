#pragma once

#include "section/law/envelope_problem.h"

#include <mutex>

namespace Tenon::internal
{
  /// Lets any number of threads take Newton's steps on one section, each with a problem of its own.
  class ProblemPool
  {
  public:
    explicit ProblemPool(const SectionStrains &strains);

    /// As SectionProblem::condense(), but the sensitivities may be missing.
    SectionProblem::Condensed condense(const Vector3 &curvature,
                                       const MatrixXd &conditions,
                                       const VectorXd &e,
                                       const VectorXd &a);

    /// Whether the steps are those of an EnvelopeProblem.
    bool
    uses_envelope() const
    {
      return is_narrow;
    }

  private:
    /// Call @p work with an idle problem, or else with a new one from these arguments.
    template <typename Problem, typename Work, typename... Arguments>
    SectionProblem::Condensed lend(std::vector<std::unique_ptr<Problem>> &idle,
                                   const Work &work,
                                   const Arguments &...arguments);

    const SectionStrains &strains;
    RowEnvelope envelope;
    bool is_narrow;
    std::vector<std::unique_ptr<EnvelopeProblem>> idle_narrow;
    std::vector<std::unique_ptr<SectionProblem>> idle_general;
    std::mutex mutex;
  };
} // namespace Tenon::internal
