#pragma once

#include "body/beam/beam.h"
#include "body/beam/beam_tables.h"
#include "system/rigid_end.h"

namespace Tenon::internal
{
  /// What the members of a batch have in common.
  struct MemberKind
  {
    /// The triples of unknowns that are eliminated: the inner nodes' modes, and the free shapes.
    std::size_t
    n_eliminated() const
    {
      return (beam.n_nodes - 2) * beam.n_modes + ends[0].n_free_triples() +
             ends[1].n_free_triples();
    }

    /// The triples of MemberParts::interface().
    std::size_t
    n_interface() const
    {
      return 4 + ends[0].splice.cols() + ends[1].splice.cols();
    }

    BeamTables beam;
    std::array<RigidEnd, 2> ends;

    /// The largest distance of the section's outline from the axis.
    double reach;
  };

  /// Where one member of a batch finds its numbers. Places are among the relevant unknowns.
  struct BatchedMember
  {
    struct End
    {
      Vector3 arm;
      unsigned int joint_place;
      unsigned int splice_place;

      /// The places of the link's and the splice's multipliers.
      unsigned int first_row;
      unsigned int first_splice_row;
    };

    const double *at_rest;
    double length;
    std::size_t first_variable;
    unsigned int first_place;
    unsigned int first_owned;
    std::array<End, 2> ends;
  };

  /// As many members of one kind as a register has lanes, or fewer.
  struct MemberBatch
  {
    const MemberKind *kind;
    std::span<const BatchedMember> members;

    /// The response of the eliminated unknowns to the interface, negated, and to the right-hand
    /// side.
    dealii::AlignedVector<double> response = {};
    bool has_right_hand_side = false;

    /// Whether that right-hand side was the residual, whose solution also closes the links' gaps.
    bool closes_gaps = false;

    /// The factors of the eliminated block. They are kept if this has room for them.
    dealii::AlignedVector<double> factors = {};
  };

  /// What is known of a member in a converged state.
  struct MemberCheck
  {
    /// See Beam::element_turn().
    double turn;

    /// Whether it cannot be ruled out that the member is inverted, or that a section has flipped.
    bool is_suspect;
  };

  /**
   * The operations on a batch, compiled for one instruction set. @p loads are the forces on the
   * structure's owned unknowns at the state.
   */
  struct BatchKernel
  {
    /// Those that this processor can run, the widest first.
    static const std::vector<BatchKernel> &available();

    const char *name;
    unsigned int width;

    /// Eliminate for the residual, or for other forces on the owned unknowns if they are given.
    void (*eliminate)(MemberBatch &batch,
                      const State &state,
                      const double *loads,
                      const double *other_forces,
                      CondensedBlock *results);

    /// Complete a solution for the last right-hand side, in which the interface is known.
    void (*recover)(const MemberBatch &batch, const State &state, double *solution);

    /// Let the variables follow an increment, as Beam::predict_variables() does.
    void (*predict)(const MemberBatch &batch, State &state, const double *increment);

    /// Set the multipliers of the links to those that balance the ends, and check the members.
    void (*finish)(const MemberBatch &batch,
                   State &state,
                   const double *loads,
                   MemberCheck *results);

    /// Eliminate for other forces with the kept factors. Only the forces of the results are set.
    void (*substitute)(MemberBatch &batch,
                       const State &state,
                       const double *forces,
                       CondensedBlock *results);

    /// The sum of Body::energy() over the members.
    EnergyTerms (*energy)(const MemberBatch &batch, const State &state);
  };
} // namespace Tenon::internal
