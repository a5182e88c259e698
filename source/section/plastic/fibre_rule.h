#pragma once

#include "section/plastic/plastic_warping.h"

namespace Tenon::internal
{
  /**
   * The fibres at which a section's yielding is followed, with their areas.
   *
   * They are as few points of a SectionLattice as reproduce what all of it gives for the plastic
   * work in a few hundred states, from first yield to full flow. Mirror images are taken together,
   * so a symmetric section stays symmetric.
   */
  struct FibreRule
  {
    FibreRule(const SectionLaws &laws, const YieldCoordinates &coordinates);

    std::vector<SectionMesh::Place> places;

    /// The areas in the parameters of the patches, so that they hold for all sections of a taper.
    std::vector<double> weights;

    std::shared_ptr<const PlasticWarping> warping;
  };

  /// The few places of a section at which the yield stress is reached first, whatever the
  /// resultants are.
  std::vector<SectionMesh::Place> find_yield_probes(const SectionLaws &laws,
                                                    const YieldCoordinates &coordinates);
} // namespace Tenon::internal
