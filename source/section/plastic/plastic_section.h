#pragma once

#include "section/plastic/fibre_law.h"

namespace Tenon::internal
{
  /// Tells how close an elastic section is to its first yielding.
  class YieldGauge
  {
  public:
    YieldGauge(const YieldCoordinates &coordinates,
               const std::vector<SectionMesh::Place> &probes,
               const ResidualStress *residual_stress);

    /// The largest von Mises stress over the yield stress for any column of coordinates, or @p
    /// least if that is more.
    double utilization(const MatrixXd &states, double least) const;

  private:
    /// Three rows for each probe, whose length is its utilization.
    MatrixXd stresses;
    VectorXd at_rest;

    /// The largest utilization under a unit of each coordinate, and at rest.
    VectorXd bounds;
    double bound_at_rest = 0;
  };

  /**
   * All that the beams of one section need in order to yield. Each part is made on first use, under
   * a mutex, so a section that stays elastic never gets fibres. The sections along a taper share
   * the places of the fibres with that in its middle.
   */
  class PlasticSection
  {
  public:
    /// What belongs to one place along a member.
    class Station
    {
    public:
      Station(const PlasticSection &section,
              const SectionLaw &law,
              const LawRestraints &restraints);

      const FibreLaw &fibres() const;

      const YieldCoordinates coordinates;
      const YieldGauge gauge;

    private:
      const PlasticSection &section;
      mutable std::unique_ptr<const FibreLaw> law;
    };

    explicit PlasticSection(const SectionLaws &laws);

    /// The @p law must be a classical one of this section, or of another in its taper.
    const Station &station(const SectionLaw &law, const LawRestraints &restraints) const;

    const std::vector<SectionMesh::Place> &
    probe_places() const
    {
      return probes;
    }

  private:
    const SectionLaws &laws;

    /// Those of the straight member without restraints, by which the places are chosen.
    YieldCoordinates plain;
    std::vector<SectionMesh::Place> probes;
    mutable std::optional<FibreRule> rule;
    mutable std::map<std::tuple<const SectionLaw *, bool, bool, double>, Station> stations;
    mutable std::mutex mutex;
  };
} // namespace Tenon::internal
