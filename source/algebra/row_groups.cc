#include "algebra/exchange.h"
#include "algebra/row_groups.h"
#include "base/collective.h"

#include <Epetra_Import.h>
#include <boost/pending/disjoint_sets.hpp>

#include <unordered_map>

namespace Tenon::internal
{
  namespace
  {
    template <typename T>
    void
    sort_and_merge(std::vector<T> &items)
    {
      std::ranges::sort(items);
      items.erase(std::unique(items.begin(), items.end()), items.end());
    }

    template <typename T>
    int
    position_among(const std::vector<T> &sorted, const T &item)
    {
      return static_cast<int>(std::ranges::lower_bound(sorted, item) - sorted.begin());
    }

    /// Give each of the @p labels the largest value that the @p meetings of all ranks connect it
    /// to.
    void
    merge_labels(std::vector<std::array<double, 2>> meetings,
                 std::vector<double> &labels,
                 MPI_Comm communicator)
    {
      sort_and_merge(meetings);
      meetings = concatenate(communicator, meetings);
      std::vector<double> met;
      for (const auto &pair : meetings)
        met.insert(met.end(), pair.begin(), pair.end());
      sort_and_merge(met);

      boost::disjoint_sets_with_storage<> sets(met.size());
      for (const auto &[a, b] : meetings)
        sets.union_set(position_among(met, a), position_among(met, b));
      std::vector<double> largest(met.size());
      for (std::size_t i = 0; i < met.size(); ++i)
        largest[sets.find_set(i)] = met[i];
      for (double &label : labels)
        if (std::ranges::binary_search(met, label))
          label = largest[sets.find_set(position_among(met, label))];
    }

    /// Return for each of the @p rows the rank that owns its group, and the global index of the row
    /// that stands for the group.
    std::vector<std::pair<int, int>>
    find_leaders(const Epetra_CrsMatrix &matrix,
                 const std::vector<int> &rows,
                 const Epetra_Vector &column_scales)
    {
      // First find the components within this rank. The vertices of the graph are the rank's
      // columns, followed by its rows.
      const int n_columns = matrix.NumMyCols();
      boost::disjoint_sets_with_storage<> components(n_columns + matrix.NumMyRows());
      for (const int row : rows)
        for (const int column : RowView(matrix, row).columns)
          if (column_scales[column] > 0)
            components.union_set(n_columns + row, column);

      // Each local component is labelled by one of its rows, as stride * rank + row + 1. The label
      // 0 is left to columns that belong to no component.
      const long stride = matrix.RowMap().MaxAllGID() + 2L;
      std::vector<double> labels(n_columns + matrix.NumMyRows());
      const auto label_of = [&](const int vertex) -> double &
      { return labels[components.find_set(vertex)]; };
      for (const int row : rows)
        label_of(n_columns + row) =
          static_cast<double>(stride * matrix.Comm().MyPID() + matrix.GRID(row) + 1);

      // Components of different ranks meet where they share a column. A matrix without an importer
      // has no such columns.
      if (matrix.Importer() != nullptr)
      {
        Epetra_Vector local(matrix.ColMap());
        for (int column = 0; column < n_columns; ++column)
          local[column] = label_of(column);
        Epetra_Vector largest(matrix.DomainMap());
        check_epetra(largest.Export(local, *matrix.Importer(), AbsMax));
        const Epetra_Vector met = at_columns(matrix, largest);
        std::vector<std::array<double, 2>> meetings;
        for (int column = 0; column < n_columns; ++column)
          if (local[column] > 0 && met[column] != local[column])
            meetings.push_back({local[column], met[column]});
        merge_labels(std::move(meetings), labels, communicator_of(matrix.RowMap()));
      }

      std::vector<std::pair<int, int>> leaders;
      leaders.reserve(rows.size());
      for (const int row : rows)
      {
        const auto label = static_cast<long>(label_of(n_columns + row));
        leaders.emplace_back(label / stride, label % stride - 1);
      }
      return leaders;
    }

    /// A row on its way to the owner of its group. Its entries travel in a list of their own.
    struct SentRow
    {
      int leader;
      int index;
      int size;
      int arrival = 0;
      std::size_t first_entry = 0;
    };

    /// Return the group of the @p rows. @p entries holds their columns, each with its scale, and
    /// @p positions has a -1 for each column.
    RowGroup
    make_group(const std::span<const SentRow> rows,
               const std::vector<RowEntry> &entries,
               std::vector<int> &positions)
    {
      RowGroup group;
      const auto entries_of = [&](const SentRow &row)
      { return std::span(entries).subspan(row.first_entry, row.size); };
      for (const SentRow &row : rows)
        for (const RowEntry &entry : entries_of(row))
          if (std::exchange(positions[entry.column], 0) < 0)
            group.columns.push_back(entry.column);
      std::ranges::sort(group.columns);
      for (int next = 0; const int column : group.columns)
        positions[column] = next++;

      group.signed_scales.resize(group.columns.size());
      for (const SentRow &row : rows)
      {
        group.rows.push_back(row.index);
        for (const auto &[column, scale] : entries_of(row))
        {
          group.signed_scales[positions[column]] = scale;
          group.matrix.entries.push_back({positions[column], 0});
        }
        group.matrix.finish_row();
      }
      for (const int column : group.columns)
        positions[column] = -1;
      return group;
    }

    std::vector<int>
    pattern_of(const Epetra_CrsMatrix &matrix, const std::vector<int> &rows)
    {
      std::vector<int> pattern;
      const int *global = matrix.ColMap().MyGlobalElements();
      for (const int row : rows)
      {
        for (const int column : RowView(matrix, row).columns)
          pattern.push_back(global[column]);
        pattern.push_back(-1);
      }
      return pattern;
    }
  } // namespace

  RowGroups::RowGroups(const Epetra_CrsMatrix &matrix,
                       std::vector<int> selected_rows,
                       const Epetra_Vector &signed_scales)
    : selected(std::move(selected_rows))
    , pattern(pattern_of(matrix, selected))
  {
    const Epetra_Vector scales = at_columns(matrix, signed_scales);
    std::vector<std::vector<SentRow>> sent_rows(matrix.Comm().NumProc());
    std::vector<std::vector<RowEntry>> sent_entries(sent_rows.size());
    for (auto row = selected.begin();
         const auto &[owner, leader] : find_leaders(matrix, selected, scales))
    {
      const RowView view(matrix, *row);
      owners.push_back(owner);
      sent_rows[owner].push_back(
        {leader, matrix.GRID(*row++), static_cast<int>(view.columns.size())});
      for (const int column : view.columns)
        sent_entries[owner].push_back({matrix.GCID(column), scales[column]});
    }
    MPI_Comm communicator = communicator_of(matrix.RowMap());
    std::vector<SentRow> arrived = send_to_ranks(communicator, std::move(sent_rows));
    std::vector<RowEntry> entries = send_to_ranks(communicator, std::move(sent_entries));

    std::unordered_map<int, int> places;
    for (const RowEntry &entry : entries)
      if (places.try_emplace(entry.column).second)
        columns.push_back(entry.column);
    std::ranges::sort(columns);
    for (int next = 0; const int column : columns)
      places[column] = next++;
    for (RowEntry &entry : entries)
      entry.column = places[entry.column];

    for (std::size_t i = 1; i < arrived.size(); ++i)
    {
      arrived[i].arrival = static_cast<int>(i);
      arrived[i].first_entry = arrived[i - 1].first_entry + arrived[i - 1].size;
    }
    const auto by_group = [](const SentRow &row) { return std::pair(row.leader, row.index); };
    std::ranges::stable_sort(arrived, {}, by_group);
    for (std::size_t i = 0; i < arrived.size(); ++i)
      if (SentRow &row = arrived[i];
          row.size == 1 && (i == 0 || arrived[i - 1].leader != row.leader) &&
          (i + 1 == arrived.size() || arrived[i + 1].leader != row.leader))
        row.leader = -1;
    std::ranges::stable_sort(arrived, {}, by_group);

    destinations.resize(arrived.size());
    std::vector<int> positions(columns.size(), -1);
    for (auto first = arrived.begin(); first != arrived.end();)
    {
      const auto end = std::find_if(
        first, arrived.end(), [&](const SentRow &row) { return row.leader != first->leader; });
      groups.push_back(make_group({first, end}, entries, positions));
      groups.back().first_place = static_cast<int>(rows.size());
      for (int position = 0; first != end; ++first)
      {
        destinations[first->arrival] = {static_cast<int>(groups.size()) - 1, position++};
        rows.push_back(first->index);
      }
    }
    update(matrix);
  }

  bool
  RowGroups::update(const Epetra_CrsMatrix &matrix)
  {
    MPI_Comm communicator = communicator_of(matrix.RowMap());
    if (dealii::Utilities::MPI::logical_or(pattern_of(matrix, selected) != pattern, communicator))
      return false;

    std::vector<std::vector<double>> sent(matrix.Comm().NumProc());
    for (std::size_t i = 0; i < selected.size(); ++i)
      for (const double value : RowView(matrix, selected[i]).values)
        sent[owners[i]].push_back(value);
    const std::vector<double> values = send_to_ranks(communicator, std::move(sent));
    for (auto value = values.begin(); const auto &[group, position] : destinations)
      for (RowEntry &entry : groups[group].matrix[position])
      {
        if (entry.value != *value)
          groups[group].has_changed = true;
        entry.value = *value++;
      }
    return true;
  }
} // namespace Tenon::internal
