#include <tenon/base/exceptions.h>

#include "algebra/partial_factorization.h"

// LAPACK's overhead exceeds the work at these sizes, and Debian compiles for old processors.
#ifdef __x86_64__
#define TENON_FOR_EACH_PROCESSOR __attribute__((target_clones("arch=x86-64-v3", "default")))
#endif
#if !defined(__x86_64__) || defined(__clang__)
#undef TENON_FOR_EACH_PROCESSOR
#define TENON_FOR_EACH_PROCESSOR
#endif

namespace Tenon::internal
{
  namespace
  {
    /// target -= the sum of factors[k] * source k, for sources that lie a stride apart.
    [[gnu::always_inline]] inline void
    subtract_combination(double *target,
                         const Index size,
                         const double *sources,
                         const Index stride,
                         const double *factors,
                         const Index n)
    {
      Index k = 0;
      for (; k + 4 <= n; k += 4, sources += 4 * stride)
      {
        const std::array<double, 4> f = {factors[k], factors[k + 1], factors[k + 2],
                                         factors[k + 3]};
#pragma omp simd
        for (Index i = 0; i < size; ++i)
          target[i] -= f[0] * sources[i] + f[1] * sources[stride + i] +
                       f[2] * sources[2 * stride + i] + f[3] * sources[3 * stride + i];
      }
      for (; k < n; ++k, sources += stride)
      {
        const double f = factors[k];
#pragma omp simd
        for (Index i = 0; i < size; ++i)
          target[i] -= f * sources[i];
      }
    }

    /// Columns keep their pivots, so that column k over its pivot is that of L in L D L^T.
    TENON_FOR_EACH_PROCESSOR void
    factorize_and_solve(double *matrix,
                        const Index size,
                        const Index n,
                        double *inverse_pivots,
                        double *factors,
                        double *solution)
    {
      for (Index j = 0; j < size; ++j)
      {
        const Index n_earlier = std::min(j, n);
        for (Index k = 0; k < n_earlier; ++k)
          factors[k] = matrix[k * size + j] * inverse_pivots[k];
        subtract_combination(matrix + j * size + j, size - j, matrix + j, size, factors, n_earlier);
        inverse_pivots[j] = 1 / matrix[j * size + j];
      }

      const Index width = size - n;
      for (Index j = n - 1; j >= 0; --j)
      {
        double *row = solution + j * width;
        std::copy_n(matrix + j * size + n, width, row);
        subtract_combination(row, width, row + width, width, matrix + j * size + j + 1, n - j - 1);
        for (Index i = 0; i < width; ++i)
          row[i] *= inverse_pivots[j];
      }
    }
  } // namespace

  unsigned int
  eliminate_leading(MatrixXd &matrix, const Index n, double *solution)
  {
    thread_local MatrixXd work;
    work.resize(matrix.rows(), 2);
    factorize_and_solve(matrix.data(), matrix.rows(), n, &work(0, 0), &work(0, 1), solution);
    if (!work.col(0).head(n).allFinite())
      throw StepFailure("the tangent matrix is singular");
    return (work.col(0).head(n).array() < 0).count();
  }
} // namespace Tenon::internal
