#pragma once

#include <mpi.h>

#include <clocale>

/// What the program does to its process for good, a module must do only while it works.
namespace Tenon::Python
{
  /// Start MPI unless that has been done, as by mpi4py, and the libraries that follow it. Signal
  /// handlers and the environment stay as they are.
  void start_libraries();

  /// End MPI if start_libraries() has started it.
  void end_libraries();

  /// While this exists, the calling thread has the C locale, and BLAS has no threads of its own.
  class WorkingConditions
  {
  public:
    explicit WorkingConditions(unsigned int n_threads);
    WorkingConditions(const WorkingConditions &) = delete;
    WorkingConditions &operator=(const WorkingConditions &) = delete;
    ~WorkingConditions();

  private:
    locale_t earlier_locale;
    int earlier_blas_threads;
  };
} // namespace Tenon::Python
