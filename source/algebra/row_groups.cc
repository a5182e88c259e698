#include "algebra/row_groups.h"

#include <deal.II/base/mpi.h>

#include <Epetra_Import.h>
#include <boost/pending/disjoint_sets.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace Tenon::internal
{
  RowGroups::RowGroups(const Epetra_CrsMatrix &matrix,
                       std::vector<int> selected_rows,
                       const Epetra_Vector &signed_scales)
    : rows(std::move(selected_rows))
    , column_scales(at_columns(matrix, signed_scales))
  {
    // The vertices are this rank's columns, followed by its rows.
    const int n_columns = matrix.NumMyCols();
    boost::disjoint_sets_with_storage<> components(n_columns + matrix.NumMyRows());
    for (const int row : rows)
      for (const int column : RowView(matrix, row).columns)
        if (column_scales[column] > 0)
          components.union_set(n_columns + row, column);

    // A label encodes a rank and a row; the largest of a component spreads through shared columns.
    const long stride = matrix.RowMap().MaxAllGID() + 2L;
    std::vector<double> labels(n_columns + matrix.NumMyRows());
    const auto label_of = [&](const int vertex) -> double &
    { return labels[components.find_set(vertex)]; };
    for (const int row : rows)
      label_of(n_columns + row) =
        static_cast<double>(stride * matrix.Comm().MyPID() + matrix.GRID(row) + 1);

    for (bool changed = matrix.Importer() != nullptr; changed;)
    {
      Epetra_Vector local(matrix.ColMap());
      for (int column = 0; column < n_columns; ++column)
        local[column] = label_of(column);
      Epetra_Vector largest(matrix.DomainMap());
      check_epetra(largest.Export(local, *matrix.Importer(), AbsMax));
      local = at_columns(matrix, largest);

      changed = false;
      for (int column = 0; column < n_columns; ++column)
        if (local[column] > label_of(column))
        {
          label_of(column) = local[column];
          changed = true;
        }
      changed = dealii::Utilities::MPI::logical_or(changed, communicator_of(matrix.RowMap()));
    }

    for (const int row : rows)
    {
      const auto label = static_cast<long>(label_of(n_columns + row));
      leaders.emplace_back(label / stride, label % stride - 1);
    }
  }

  std::vector<std::vector<ConstraintRow>>
  RowGroups::gather(const Epetra_CrsMatrix &matrix) const
  {
    const auto this_rank = static_cast<unsigned int>(matrix.Comm().MyPID());
    std::map<int, std::vector<ConstraintRow>> groups;
    std::map<unsigned int, std::vector<std::pair<int, ConstraintRow>>> outgoing;
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
      const RowView view(matrix, rows[i]);
      ConstraintRow row{matrix.GRID(rows[i]),
                        view.global_columns(matrix),
                        {view.values.begin(), view.values.end()},
                        {}};
      for (const int column : view.columns)
        row.signed_scales.push_back(column_scales[column]);

      const auto [owner, leader] = leaders[i];
      if (owner == this_rank)
        groups[leader].push_back(std::move(row));
      else
        outgoing[owner].emplace_back(leader, std::move(row));
    }

    for (auto &[sender, incoming] :
         dealii::Utilities::MPI::some_to_some(communicator_of(matrix.RowMap()), outgoing))
      for (auto &[leader, row] : incoming)
        groups[leader].push_back(std::move(row));

    std::vector<std::vector<ConstraintRow>> result;
    for (auto &[leader, group] : groups)
    {
      std::ranges::sort(group, {}, &ConstraintRow::index);
      result.push_back(std::move(group));
    }
    return result;
  }
} // namespace Tenon::internal
