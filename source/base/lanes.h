#pragma once

#include <deal.II/base/aligned_vector.h>

#include <array>

/**
 * Arithmetic on several independent problems at once, one in each lane of a vector register.
 *
 * Debian builds deal.II without vector instructions, which fixes the width of its VectorizedArray
 * at two. So these types are the compiler's own. Code that uses them is a template on the type of
 * the lanes, and is inlined into one function for each instruction set.
 */
namespace Tenon::internal
{
  using Lanes2 [[gnu::vector_size(16)]] = double;
  using Lanes4 [[gnu::vector_size(32)]] = double;
  using Lanes8 [[gnu::vector_size(64)]] = double;

  template <typename V>
  constexpr std::size_t n_lanes = sizeof(V) / sizeof(double);

  /// A vector in space, or any three numbers, for each lane.
  template <typename V>
  struct Triple
  {
    V &
    operator[](const std::size_t i)
    {
      return entries[i];
    }

    const V &
    operator[](const std::size_t i) const
    {
      return entries[i];
    }

    /// Add a multiple of another. The factor is one number, or one for each lane.
    template <typename Factor>
    void
    add(const Factor &factor, const Triple &other)
    {
      entries[0] += factor * other[0];
      entries[1] += factor * other[1];
      entries[2] += factor * other[2];
    }

    void
    load_lane(const std::size_t lane, const double *three)
    {
      entries[0][lane] = three[0];
      entries[1][lane] = three[1];
      entries[2][lane] = three[2];
    }

    void
    store_lane(const std::size_t lane, double *three) const
    {
      three[0] = entries[0][lane];
      three[1] = entries[1][lane];
      three[2] = entries[2][lane];
    }

    friend Triple
    operator+(const Triple &a, const Triple &b)
    {
      return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
    }

    friend Triple
    operator-(const Triple &a, const Triple &b)
    {
      return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    }

    template <typename Factor>
    friend Triple
    operator*(const Factor &factor, const Triple &a)
    {
      return {factor * a[0], factor * a[1], factor * a[2]};
    }

    friend V
    dot(const Triple &a, const Triple &b)
    {
      return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }

    friend Triple
    cross(const Triple &a, const Triple &b)
    {
      return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    }

    std::array<V, 3> entries;
  };

  /// A 3 x 3 matrix for each lane, by columns.
  template <typename V>
  struct Block
  {
    /// Add a b^T. Nine sums and six factors just fit the sixteen registers of AVX2.
    void
    add_outer(const Triple<V> &a, const Triple<V> &b)
    {
      columns[0].add(b[0], a);
      columns[1].add(b[1], a);
      columns[2].add(b[2], a);
    }

    void
    add_to_diagonal(const V &value)
    {
      columns[0][0] += value;
      columns[1][1] += value;
      columns[2][2] += value;
    }

    Triple<V>
    operator*(const Triple<V> &x) const
    {
      return x[0] * columns[0] + x[1] * columns[1] + x[2] * columns[2];
    }

    Triple<V>
    transposed_times(const Triple<V> &x) const
    {
      return {dot(columns[0], x), dot(columns[1], x), dot(columns[2], x)};
    }

    Block
    transposed() const
    {
      const auto &[a, b, c] = columns;
      return {{{{a[0], b[0], c[0]}, {a[1], b[1], c[1]}, {a[2], b[2], c[2]}}}};
    }

    static Block
    load(const Triple<V> *three)
    {
      return {{three[0], three[1], three[2]}};
    }

    void
    store(Triple<V> *three) const
    {
      three[0] = columns[0];
      three[1] = columns[1];
      three[2] = columns[2];
    }

    std::array<Triple<V>, 3> columns;
  };

  /// A matrix of plain numbers that all lanes share, by rows.
  struct SharedMatrix
  {
    const double *entries;
    std::size_t n_rows;
    std::size_t n_columns;
  };

  /// Do the work of multiply() for this many rows, whose sums stay in registers.
  template <std::size_t n_rows, typename V>
  void
  multiply_rows(const double *rows, const std::size_t n, const Triple<V> *x, Triple<V> *result)
  {
    Triple<V> a{};
    Triple<V> b{};
    Triple<V> c{};
    for (std::size_t k = 0; k < n; ++k)
    {
      a.add(rows[k], x[k]);
      if constexpr (n_rows > 1)
        b.add(rows[n + k], x[k]);
      if constexpr (n_rows > 2)
        c.add(rows[2 * n + k], x[k]);
    }
    result[0] = a;
    if constexpr (n_rows > 1)
      result[1] = b;
    if constexpr (n_rows > 2)
      result[2] = c;
  }

  /// Set result[i] to the sum over k of matrix(i, k) x[k].
  template <typename V>
  void
  multiply(const SharedMatrix &matrix, const Triple<V> *x, Triple<V> *result)
  {
    const std::size_t n = matrix.n_columns;
    std::size_t i = 0;
    for (; i + 3 <= matrix.n_rows; i += 3)
      multiply_rows<3>(matrix.entries + i * n, n, x, result + i);
    if (i + 2 == matrix.n_rows)
      multiply_rows<2>(matrix.entries + i * n, n, x, result + i);
    else if (i + 1 == matrix.n_rows)
      multiply_rows<1>(matrix.entries + i * n, n, x, result + i);
  }

  /// Aligned scratch memory that is handed out piece by piece, and is taken back all at once.
  class LaneScratch
  {
  public:
    /// This thread's, with nothing handed out.
    static LaneScratch &fresh();

    /// Memory for @p n objects, which is not initialized.
    template <typename T>
    T *
    take(const std::size_t n)
    {
      return reinterpret_cast<T *>(take_bytes(n * sizeof(T)));
    }

  private:
    [[gnu::noinline]] double *take_bytes(std::size_t n_bytes);

    std::vector<dealii::AlignedVector<double>> pieces;
    std::size_t n_taken = 0;
  };
} // namespace Tenon::internal
