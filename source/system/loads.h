#pragma once

#include <tenon/model/load_set.h>

#include "system/distributed_sink.h"

namespace Tenon::internal
{
  /// Whether all loads have a potential, and so a symmetric stiffness.
  bool are_conservative(const LoadSet &loads, const Model &model);

  /// A LoadSet as it acts on this rank's joints and cells.
  class Loads
  {
  public:
    /// Collective. Throws an InputError if the loads do not fit the structure.
    Loads(const Structure &structure, std::shared_ptr<const LoadSet> set);

    /// Whether there is weight, or any load on a member that does not depend on the state.
    bool has_dead_loads() const;

    /// Add those at an instant.
    void add_dead(const Instant &instant, DistributedSink &sink) const;

    /// Add all others, and their stiffness if the sink wants it. In a step in time they act
    /// halfway. Collective.
    void add_live(const State &state, const Instant &instant, DistributedSink &sink) const;

    const std::shared_ptr<const LoadSet> set;

  private:
    /// The part of one load that acts on one cell.
    struct LoadedCell
    {
      const PlacedCell *cell;
      const MemberLoad *load;
      std::vector<LoadPoint> points;

      /// For each point, its place among the sections that several cells share. Empty for a beam.
      std::vector<std::size_t> sections = {};
    };

    void check() const;

    /// Refuse loads that would end in the rotations which a truss has fixed for want of a meaning.
    void check_truss_joints() const;
    void find_loaded_cells();

    /// A load that turns with a brick's section needs that section's motion from all its cells,
    /// which may lie on several ranks.
    void number_shared_sections();

    /// The changes of both directors of each shared section, six numbers each.
    std::vector<double> shared_directors(const State &state) const;

    void add_joint_load(const JointLoad &load,
                        const State &state,
                        const Instant &instant,
                        DistributedSink &sink,
                        double share_of_stiffness) const;
    void add_member_load(const LoadedCell &loaded,
                         const std::vector<double> &values,
                         const std::vector<double> &directors,
                         const Instant &instant,
                         DistributedSink &sink,
                         double share_of_stiffness = 1) const;

    const Structure &structure;
    std::vector<const JointLoad *> on_owned_joints;
    std::vector<LoadedCell> loaded_cells;
    std::size_t n_shared_sections = 0;

    /// For each direction in which there is gravity, the weight of each cell per acceleration.
    std::array<std::vector<std::vector<double>>, 3> weights;
  };
} // namespace Tenon::internal
