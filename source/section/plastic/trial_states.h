#pragma once

#include "section/plastic/yield_coordinates.h"

#include <random>

namespace Tenon::internal
{
  /// Points of a section as a perfectly plastic material would stress them, by which a few are
  /// chosen to stand for all.
  struct TrialPoints
  {
    /// The @p given strains have three rows for each place, as from
    /// YieldCoordinates::fibre_strains().
    TrialPoints(const SectionLaws &laws,
                const std::vector<SectionMesh::Place> &places,
                MatrixXd given);

    Index
    size() const
    {
      return limits.size();
    }

    /// Each point's elastic stress and its strain for a unit of each coordinate. Shear stresses are
    /// multiplied by sqrt(3) and shear strains divided by it, so the length of a stress is its von
    /// Mises value.
    MatrixXd stresses;
    MatrixXd strains;

    VectorXd residual_stresses;

    /// The yield stresses, which are infinite in elastic materials.
    VectorXd limits;
  };

  /// Draws directions among the primary coordinates: first each by itself, then mixtures in which
  /// stretch and bending prevail. They are the same in every run.
  class TrialDirections
  {
  public:
    explicit TrialDirections(const YieldCoordinates &coordinates);

    VectorXd next();

    /// A number between 0 and 1.
    double uniform();

  private:
    const YieldCoordinates &coordinates;
    Index n_drawn = 0;
    std::mt19937 engine;
  };
} // namespace Tenon::internal
