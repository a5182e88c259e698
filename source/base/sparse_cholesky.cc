#include <tenon/base/exceptions.h>

#include "base/sparse_cholesky.h"

#include <Eigen/CholmodSupport>

extern "C" void omp_set_max_active_levels(int levels) __attribute__((weak));
extern "C" int omp_get_max_active_levels() __attribute__((weak));

namespace Tenon::internal
{
  struct SparseCholesky::Factor
  {
    Factor()
    {
      cholmod_start(&common);
      common.print = 0;
      common.supernodal = CHOLMOD_SUPERNODAL;
      common.quick_return_if_not_posdef = 1;
    }

    Factor(const Factor &) = delete;
    Factor &operator=(const Factor &) = delete;

    ~Factor()
    {
      cholmod_free_factor(&L, &common);
      cholmod_finish(&common);
    }

    cholmod_common common{};
    cholmod_factor *L = nullptr;
  };

  SparseCholesky::SparseCholesky()
    : factor(std::make_unique<Factor>())
  {
  }

  SparseCholesky::~SparseCholesky() = default;

  void
  SparseCholesky::analyze(const Matrix &lower)
  {
    cholmod_sparse view = Eigen::viewAsCholmod(lower.selfadjointView<Eigen::Lower>());
    cholmod_free_factor(&factor->L, &factor->common);
    factor->L = cholmod_analyze(&view, &factor->common);
  }

  bool
  SparseCholesky::factorize(const Matrix &lower)
  {
    if (factor->L == nullptr)
      return false;

    // CHOLMOD starts four threads for tiny loops, whatever the number of cores.
    const bool has_threads = omp_set_max_active_levels != nullptr;
    const int levels = has_threads ? omp_get_max_active_levels() : 0;
    if (has_threads)
      omp_set_max_active_levels(0);
    cholmod_sparse view = Eigen::viewAsCholmod(lower.selfadjointView<Eigen::Lower>());
    cholmod_factorize(&view, factor->L, &factor->common);
    if (has_threads)
      omp_set_max_active_levels(levels);
    return factor->common.status == CHOLMOD_OK && factor->L->minor == factor->L->n;
  }

  MatrixXd
  SparseCholesky::solve(const MatrixXd &columns) const
  {
    MatrixXd result = columns;
    cholmod_dense view = Eigen::viewAsCholmod(result);
    cholmod_dense *solution = cholmod_solve(CHOLMOD_A, factor->L, &view, &factor->common);
    if (solution == nullptr)
      throw Error("A sparse solve ran out of memory.");
    std::copy_n(static_cast<const double *>(solution->x), result.size(), result.data());
    cholmod_free_dense(&solution, &factor->common);
    return result;
  }
} // namespace Tenon::internal
