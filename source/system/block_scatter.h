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

    /// Add the blocks of the members from @p first on, except those without entries. Each thread
    /// takes some rows of all blocks, so that every sum keeps its order.
    void
    add(std::size_t first, std::span<const CondensedBlock> blocks, DistributedSink &sink) const;

  private:
    /// Three unknowns of an interface, by their first local row and column of K, and their first
    /// place among the owned forces. The row is negative if another rank owns them.
    struct Places
    {
      int row;
      int column;
      unsigned int force;
    };

    std::span<const Places> triples_of(std::size_t member) const;
    bool is_shared(std::size_t member) const;

    /// Add the three rows of a member's block that belong to one of its triples.
    void add_rows(std::size_t member,
                  std::size_t triple,
                  const double *entries,
                  const DistributedSink &sink) const;

    const std::vector<const MemberParts *> &members;
    std::vector<Places> places;
    std::vector<unsigned int> starts = {0};
  };
} // namespace Tenon::internal
