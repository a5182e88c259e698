#pragma once

#include <mpi.h>

#include <complex>
#include <functional>
#include <span>
#include <vector>

namespace Tenon::internal
{
  enum class Largest
  {
    real_part,
    magnitude
  };

  struct Eigenpair
  {
    std::complex<double> value;
    /// This rank's entries; for a complex value, the real or the imaginary part.
    std::vector<double> vector;
  };

  /**
   * Up to @p n eigenpairs of a distributed operator with the largest values, by descending real
   * part, by PARPACK. @p apply replaces this rank's entries of a vector by those of its image.
   * Collective.
   */
  std::vector<Eigenpair> largest_eigenpairs(const std::function<void(std::span<double>)> &apply,
                                            const std::vector<double> &start,
                                            unsigned int n,
                                            Largest largest,
                                            MPI_Comm communicator);
} // namespace Tenon::internal
