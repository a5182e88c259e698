#pragma once

#include "system/distributed_sink.h"

namespace Tenon::internal
{
  /**
   * Adds the blocks of condensed members to the distributed system. Translating indices would cost
   * more than eliminating a small member, so their local places are looked up once.
   */
  class BlockScatter
  {
  public:
    BlockScatter(const SystemLayout &layout,
                 const std::vector<const MemberParts *> &members,
                 const dealii::TrilinosWrappers::SparseMatrix &K);

    /// The number of entries in the CondensedBlock of a member.
    std::size_t n_entries(std::size_t member) const;

    void add(std::size_t member, const double *entries, DistributedSink &sink) const;

  private:
    /// Three unknowns of an interface, by their first local row and column of K, and their first
    /// place among the owned forces. The row is negative if another rank owns them.
    struct Places
    {
      int row;
      int column;
      unsigned int force;
    };

    const std::vector<const MemberParts *> &members;
    std::vector<Places> places;
    std::vector<unsigned int> starts = {0};
  };
} // namespace Tenon::internal
