#pragma once

namespace Tenon::internal
{
  /// The work that has gone into a path so far, on all its meshes and with all failed attempts.
  struct Effort
  {
    unsigned int n_iterations = 0;
    unsigned int n_factorizations = 0;

    /// Attempts at a step that were given up.
    unsigned int n_cuts = 0;

    double assembly_seconds = 0;
    double factorization_seconds = 0;
    double null_space_seconds = 0;
  };
} // namespace Tenon::internal
