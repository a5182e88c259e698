#pragma once

#include <mpi.h>

#include <complex>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace Tenon::internal
{
  /// The sense in which the wanted eigenvalues are the largest.
  enum class Largest
  {
    /// Those of the largest real part are wanted, to nine digits.
    real_part,

    /// Those of the largest magnitude are wanted, but only roughly and with little work.
    magnitude
  };

  /// An eigenvalue with this rank's part of its eigenvector.
  struct Eigenpair
  {
    std::complex<double> value;

    /// Of two conjugate eigenvalues, one holds the real part of the eigenvector here and the other
    /// the imaginary part.
    std::vector<double> vector;
  };

  /// What an Arnoldi iteration has found out about the eigenvalues of an operator.
  struct Spectrum
  {
    /// The eigenpairs that have converged, ordered by descending real part.
    std::vector<Eigenpair> pairs;

    /// An estimate of the largest real part among the eigenvalues that have not converged. It is
    /// set only if the iteration ended with fewer eigenpairs than were asked for.
    std::optional<double> unconverged = {};

    /// An estimate of the largest magnitude of any eigenvalue.
    double radius = 0;
  };

  /**
   * Find about @p n eigenpairs with the largest values of a distributed operator, by the implicitly
   * restarted Arnoldi method of PARPACK. @p apply replaces this rank's entries of a vector by those
   * of its image, and @p start is this rank's part of the first vector. The call is collective.
   */
  Spectrum largest_eigenpairs(const std::function<void(std::span<double>)> &apply,
                              const std::vector<double> &start,
                              unsigned int n,
                              Largest largest,
                              MPI_Comm communicator);
} // namespace Tenon::internal
