#pragma once

#include "output/overview.h"

/// These print the parts of an answer that come from inertia.
namespace Tenon::internal
{
  void print_frequencies(const Results &results, const Log &log);

  /// Print the extremes of the joints and members over all steps, with their times.
  void print_extremes_in_time(const Model &model, const Overview &overview, const Log &log);

  void print_energy(const Energy &energy, const Log &log);

  /// Print the base shear and the largest member forces of a response spectrum.
  void print_spectrum_forces(const Model &model,
                             const BaseReactions &base,
                             std::span<const MemberExtremes> members,
                             const Log &log);

  /// The length by which moments and rotations compare to forces and displacements.
  double extent_of(const Model &model);
} // namespace Tenon::internal
