#include <tenon/base/exceptions.h>

#include "algebra/partial_factorization.h"

#include <deal.II/base/exceptions.h>

// The kernel is written by hand because LAPACK's overhead exceeds the work at these sizes. It is
// compiled twice, with and without AVX2, because Debian's default target lacks those instructions.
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
    /// Four numbers that one vector instruction treats at once. They need no special alignment.
    using Lanes [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

    /// Do the work of subtract_combination() for 4 * @p width numbers, whose sums stay in
    /// registers.
    template <std::size_t width>
    [[gnu::always_inline]] inline void
    subtract_block(double *target,
                   const double *sources,
                   const Index stride,
                   const double *factors,
                   const Index n)
    {
      struct Sum
      {
        Lanes lanes;
      };
      std::array<Sum, width> sums = {};
      for (Index k = 0; k < n; ++k, sources += stride)
      {
#pragma GCC unroll 8
        for (std::size_t i = 0; i < width; ++i)
          sums[i].lanes += factors[k] * reinterpret_cast<const Lanes *>(sources)[i];
      }
#pragma GCC unroll 8
      for (std::size_t i = 0; i < width; ++i)
        reinterpret_cast<Lanes *>(target)[i] -= sums[i].lanes;
    }

    /// Compute target[i] -= sum over k < n of factors[k] * sources[k * stride + i], for all i <
    /// size.
    [[gnu::always_inline]] inline void
    subtract_combination(double *target,
                         const Index size,
                         const double *sources,
                         const Index stride,
                         const double *factors,
                         const Index n)
    {
      Index i = 0;
      for (; i + 32 <= size; i += 32)
        subtract_block<8>(target + i, sources + i, stride, factors, n);
      for (; i + 16 <= size; i += 16)
        subtract_block<4>(target + i, sources + i, stride, factors, n);
      const Index rest = (size - i) / 4;
      if (rest == 3)
        subtract_block<3>(target + i, sources + i, stride, factors, n);
      else if (rest == 2)
        subtract_block<2>(target + i, sources + i, stride, factors, n);
      else if (rest == 1)
        subtract_block<1>(target + i, sources + i, stride, factors, n);
      for (i += 4 * rest; i < size; ++i)
        for (Index k = 0; k < n; ++k)
          target[i] -= factors[k] * sources[k * stride + i];
    }

    /**
     * Do the work of eliminate_leading() on a matrix that is stored by columns. The columns are not
     * divided by their pivots d_k, so the result holds L D. @p factors and @p padded are work
     * space.
     */
    TENON_FOR_EACH_PROCESSOR void
    factorize_and_solve(double *matrix,
                        const Index size,
                        const Index n,
                        double *inverse_pivots,
                        double *factors,
                        double *padded,
                        double *solution)
    {
      // Column j becomes a_ij - sum over k < min(j, n) of a_ik a_jk / d_k.
      for (Index j = 0; j < size; ++j)
      {
        const Index n_earlier = std::min(j, n);
        for (Index k = 0; k < n_earlier; ++k)
          factors[k] = matrix[k * size + j] * inverse_pivots[k];

        // The range is extended upward to a multiple of four. It may then reach above the diagonal,
        // where no result is kept.
        const Index first = std::max<Index>(0, size - (size - j + 3) / 4 * 4);
        subtract_combination(matrix + j * size + first, size - first, matrix + first, size, factors,
                             n_earlier);
        inverse_pivots[j] = 1 / matrix[j * size + j];
      }

      // Back substitution gives row j of X = A^-1 B as (b_j - sum over i > j of a_ij x_i) / d_j,
      // where b_j is what the elimination has left of row j of B. Rows are padded to a multiple of
      // four.
      const Index width = size - n;
      const Index stride = (width + 3) / 4 * 4;
      for (Index j = n - 1; j >= 0; --j)
      {
        double *row = padded + j * stride;
        std::fill(std::copy_n(matrix + j * size + n, width, row), row + stride, 0);
        subtract_combination(row, stride, row + stride, stride, matrix + j * size + j + 1,
                             n - j - 1);
        for (Index i = 0; i < width; ++i)
          solution[j * width + i] = row[i] *= inverse_pivots[j];
      }
    }
  } // namespace

  unsigned int
  eliminate_leading(MatrixXd &matrix, const Index n, double *solution)
  {
    AssertDimension(matrix.rows(), matrix.cols());
    AssertIndexRange(n, matrix.rows() + 1);

    // The columns hold the inverse pivots, the factors, and then the padded rows of the solution.
    thread_local MatrixXd work;
    work.resize(matrix.rows(), matrix.rows() - n + 5);
    factorize_and_solve(matrix.data(), matrix.rows(), n, &work(0, 0), &work(0, 1), &work(0, 2),
                        solution);
    if (!work.col(0).head(n).allFinite())
      throw StepFailure("the tangent matrix is singular");
    return (work.col(0).head(n).array() < 0).count();
  }
} // namespace Tenon::internal
