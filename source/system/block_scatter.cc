#include "base/dense.h"
#include "base/threads.h"
#include "system/block_scatter.h"

#include <deal.II/base/multithread_info.h>

namespace Tenon::internal
{
  BlockScatter::BlockScatter(const SystemLayout &layout,
                             const std::vector<const MemberParts *> &members,
                             const dealii::TrilinosWrappers::SparseMatrix &K)
    : members(members)
  {
    const Epetra_CrsMatrix &matrix = K.trilinos_matrix();
    places.reserve(4 * members.size());
    for (const MemberParts *member : members)
    {
      const std::vector<Unknown> unknowns = member->interface();
      for (std::size_t i = 0; i < unknowns.size(); i += 3)
      {
        const auto dof = static_cast<int>(layout.system_dof(unknowns[i].global));
        const int row = matrix.LRID(dof);
        places.push_back({row, matrix.LCID(dof), row < 0 ? 0 : layout.owned_places[row]});
      }
      starts.push_back(places.size());
    }
  }

  std::size_t
  BlockScatter::n_entries(const std::size_t member) const
  {
    const std::size_t n = 3UL * (starts[member + 1] - starts[member]);
    return n * (n + 1);
  }

  std::span<const BlockScatter::Places>
  BlockScatter::triples_of(const std::size_t member) const
  {
    return {places.data() + starts[member], places.data() + starts[member + 1]};
  }

  bool
  BlockScatter::is_shared(const std::size_t member) const
  {
    return std::ranges::any_of(triples_of(member),
                               [](const Places &triple) { return triple.row < 0; });
  }

  void
  BlockScatter::add(const std::size_t first,
                    const std::span<const CondensedBlock> blocks,
                    DistributedSink &sink) const
  {
    // Rows are dealt out in stretches, so that threads seldom write to one line of the cache.
    constexpr unsigned int rows_per_stretch = 96;
    constexpr std::size_t blocks_per_thread = 128;
    const unsigned int n_shares = std::clamp<std::size_t>(blocks.size() / blocks_per_thread, 1,
                                                          dealii::MultithreadInfo::n_threads());
    const auto add_share = [&](const std::size_t share)
    {
      for (std::size_t member = first; const CondensedBlock &block : blocks)
      {
        const std::span<const Places> triples = triples_of(member);
        if (block.entries != nullptr && !is_shared(member))
          for (std::size_t t = 0; t < triples.size(); ++t)
            if (triples[t].row / rows_per_stretch % n_shares == share)
              add_rows(member, t, block.entries, sink);
        ++member;
      }
    };
    for_each_index(n_shares, 1, add_share);

    for (std::size_t member = first; const CondensedBlock &block : blocks)
    {
      if (const std::size_t n = 3 * triples_of(member).size();
          block.entries != nullptr && is_shared(member))
        sink.add_block(members[member]->interface_dofs(), {block.entries + n * n, n},
                       sink.wants_tangent() ? dealii::FullMatrix<double>(n, n, block.entries) :
                                              dealii::FullMatrix<double>(0));
      ++member;
    }
  }

  void
  BlockScatter::add_rows(const std::size_t member,
                         const std::size_t triple,
                         const double *entries,
                         const DistributedSink &sink) const
  {
    const std::span<const Places> triples = triples_of(member);
    const std::size_t n = 3 * triples.size();
    Eigen::Vector3d::Map(sink.targets.forces->begin() + triples[triple].force) +=
      Eigen::Vector3d::Map(entries + n * n + 3 * triple);
    if (!sink.wants_tangent())
      return;

    std::array<int, 3> sizes = {};
    std::array<double *, 3> values = {};
    std::array<int *, 3> columns = {};
    for (int i = 0; i < 3; ++i)
      sink.targets.K->trilinos_matrix().ExtractMyRowView(triples[triple].row + i, sizes[i],
                                                         values[i], columns[i]);

    // A column mostly follows the one before, and lies at the same place in all three rows.
    for (std::size_t t = 0, position = 0; t < triples.size(); ++t, position += 3)
      for (std::size_t i = 0; i < 3; ++i)
      {
        const std::span<const int> own(columns[i], sizes[i]);
        if (position >= own.size() || own[position] != triples[t].column)
          position = std::ranges::lower_bound(own, triples[t].column) - own.begin();
        Assert(position + 2 < own.size() && own[position + 2] == triples[t].column + 2,
               dealii::ExcInternalError());
        Eigen::Vector3d::Map(values[i] + position) +=
          Eigen::Vector3d::Map(entries + (3 * triple + i) * n + 3 * t);
      }
  }
} // namespace Tenon::internal
