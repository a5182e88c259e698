#include "section/law/problem_pool.h"

namespace Tenon::internal
{
  ProblemPool::ProblemPool(const SectionStrains &strains)
    : strains(strains)
    , envelope(*strains.mesh, 1)
    , is_narrow(envelope.is_narrow())
  {
  }

  template <typename Problem, typename Work, typename... Arguments>
  SectionProblem::Condensed
  ProblemPool::lend(std::vector<std::unique_ptr<Problem>> &idle,
                    const Work &work,
                    const Arguments &...arguments)
  {
    std::unique_ptr<Problem> problem;
    if (const std::lock_guard lock(mutex); !idle.empty())
    {
      problem = std::move(idle.back());
      idle.pop_back();
    }
    if (!problem)
      problem = std::make_unique<Problem>(arguments...);

    // A problem that throws is dropped, which is rare enough.
    SectionProblem::Condensed step = work(*problem);
    const std::lock_guard lock(mutex);
    idle.push_back(std::move(problem));
    return step;
  }

  SectionProblem::Condensed
  ProblemPool::condense(const Vector3 &curvature,
                        const MatrixXd &conditions,
                        const VectorXd &e,
                        const VectorXd &a)
  {
    const auto work = [&](auto &problem) { return problem.condense(curvature, conditions, e, a); };
    return is_narrow ? lend(idle_narrow, work, strains, envelope) :
                       lend(idle_general, work, strains);
  }
} // namespace Tenon::internal
