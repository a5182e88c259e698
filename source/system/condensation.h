#pragma once

#include "system/block_scatter.h"
#include "system/condensed_member.h"
#include "system/member_batches.h"

namespace Tenon::internal
{
  /**
   * All condensed members of this rank. They are eliminated in batches where a kernel can take
   * them, and one by one otherwise, on all threads. Their blocks are added in a fixed order. No
   * call communicates.
   *
   * @p loads are the dead loads on the structure's owned unknowns at the state, or null if there
   * are none.
   */
  class Condensation
  {
  public:
    Condensation(const Structure &structure,
                 const SystemLayout &layout,
                 const dealii::TrilinosWrappers::SparseMatrix &K,
                 const BatchKernel *kernel);

    /// Add the members to Newton's equations. Returns the number of their negative pivots.
    unsigned int assemble(State &state, const double *loads, DistributedSink &sink);

    /// Add their forces for another right-hand side.
    void condense(const State &state,
                  const double *loads,
                  const CondensedMember::RightHandSide &given,
                  DistributedSink &sink);

    /// Complete a solution for the last right-hand side. Batched members leave their multipliers to
    /// finish().
    void recover(const State &state, Direction &solution) const;

    /// Let the members' variables follow an increment.
    void predict(State &state, std::span<const double> increment) const;

    /**
     * Complete the multipliers of a converged state. Returns the members that have yet to be
     * inspected. Those of the others whose meshes are too coarse are added to @p coarse.
     */
    std::vector<Contributors>
    finish(State &state, const double *loads, std::vector<unsigned int> &coarse) const;

    EnergyTerms energy(const State &state) const;

    /// See Assembler::keep_factors().
    void keep_factors(bool keeps);

    std::size_t n_batched() const;

  private:
    /// A unit of work is a batch or a single member. This is its first member in the batches'
    /// order.
    std::size_t first_member_of(std::size_t unit) const;
    std::size_t n_units() const;

    /// Let @p eliminate fill the blocks of each unit, and add them unless it returns false.
    unsigned int eliminate_all(const std::function<bool(std::size_t, CondensedBlock *)> &eliminate,
                               DistributedSink &sink);

    const BatchKernel *kernel;
    MemberBatches batched;
    std::vector<CondensedMember> singles;
    BlockScatter scatter;
  };
} // namespace Tenon::internal
