#include "system/block_scatter.h"

#include <boost/container/small_vector.hpp>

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

  void
  BlockScatter::add(const std::size_t member, const double *entries, DistributedSink &sink) const
  {
    const std::span<const Places> triples(places.data() + starts[member],
                                          places.data() + starts[member + 1]);
    const std::size_t n = 3 * triples.size();
    if (std::ranges::any_of(triples, [](const Places &triple) { return triple.row < 0; }))
      return sink.add_block(members[member]->interface_dofs(), {entries + n * n, n},
                            sink.wants_tangent() ? dealii::FullMatrix<double>(n, n, entries) :
                                                   dealii::FullMatrix<double>(0));

    double *forces = sink.targets.forces->begin();
    for (std::size_t i = 0; i < n; ++i)
      forces[triples[i / 3].force + i % 3] += entries[n * n + i];
    if (!sink.wants_tangent())
      return;

    // The rows of a joint mostly have one pattern, so a column is first looked for where it was.
    boost::container::small_vector<int, 16> positions(triples.size());
    const Epetra_CrsMatrix &matrix = sink.targets.K->trilinos_matrix();
    for (std::size_t i = 0; i < n; ++i)
    {
      int size = 0;
      double *values = nullptr;
      int *columns = nullptr;
      matrix.ExtractMyRowView(triples[i / 3].row + static_cast<int>(i % 3), size, values, columns);
      for (std::size_t t = 0; t < triples.size(); ++t, entries += 3)
      {
        int &position = positions[t];
        if (position >= size || columns[position] != triples[t].column)
          position = static_cast<int>(std::lower_bound(columns, columns + size, triples[t].column) -
                                      columns);
        Assert(position + 2 < size && columns[position + 2] == triples[t].column + 2,
               dealii::ExcInternalError());
        for (int d = 0; d < 3; ++d)
          values[position + d] += entries[d];
      }
    }
  }
} // namespace Tenon::internal
