#include "algebra/epetra_tools.h"
#include "algebra/exchange.h"

#include <Epetra_Import.h>
#include <Epetra_MpiComm.h>

#include <algorithm>
#include <stdexcept>
#include <string>

namespace Tenon::internal
{
  void
  check_epetra(const int code)
  {
    if (code < 0)
      throw std::runtime_error("Epetra returned the error code " + std::to_string(code) + ".");
  }

  MPI_Comm
  communicator_of(const Epetra_BlockMap &map)
  {
    return dynamic_cast<const Epetra_MpiComm &>(map.Comm()).Comm();
  }

  Epetra_Map
  make_map(const std::vector<int> &indices, const Epetra_Comm &communicator)
  {
    return {-1, static_cast<int>(indices.size()), indices.data(), 0, communicator};
  }

  RowView::RowView(const Epetra_CrsMatrix &matrix, const int row)
  {
    int size = 0;
    double *value_pointer = nullptr;
    int *column_pointer = nullptr;
    check_epetra(matrix.ExtractMyRowView(row, size, value_pointer, column_pointer));
    columns = {column_pointer, static_cast<std::size_t>(size)};
    values = {value_pointer, static_cast<std::size_t>(size)};
  }

  Epetra_Vector
  on_map(const Epetra_BlockMap &map, const Epetra_Vector &vector)
  {
    Epetra_Vector copy(map);
    for (int i = 0; i < copy.MyLength(); ++i)
      if (const int source = vector.Map().LID(map.GID(i)); source >= 0)
        copy[i] = vector[source];
    return copy;
  }

  Epetra_Vector
  at_columns(const Epetra_CrsMatrix &matrix, const Epetra_Vector &vector)
  {
    Epetra_Vector result(matrix.ColMap());
    // There is no importer where the column map is the domain map.
    if (matrix.Importer() == nullptr)
      std::copy_n(vector.Values(), result.MyLength(), result.Values());
    else
      check_epetra(result.Import(vector, *matrix.Importer(), Insert));
    return result;
  }

  Epetra_Vector
  apply(const Epetra_CrsMatrix &matrix, const Epetra_Vector &x, const bool transposed)
  {
    Epetra_Vector result(transposed ? matrix.DomainMap() : matrix.RangeMap());
    check_epetra(matrix.Multiply(transposed, x, result));
    return result;
  }

  std::vector<Triplet>
  send_to_owners(std::vector<Triplet> entries, const Epetra_Map &map)
  {
    if (map.Comm().NumProc() == 1)
      return entries;
    std::vector<int> foreign;
    for (const Triplet &entry : entries)
      if ((foreign.empty() || foreign.back() != entry.row) && !map.MyGID(entry.row))
        foreign.push_back(entry.row);
    std::ranges::sort(foreign);
    foreign.erase(std::unique(foreign.begin(), foreign.end()), foreign.end());

    // Epetra sends less for a null pointer, so the lists must not be empty on any rank.
    std::vector<int> owners(foreign.size() + 1);
    std::vector<int> places(foreign.size() + 1);
    check_epetra(map.RemoteIDList(static_cast<int>(foreign.size()), foreign.data(), owners.data(),
                                  places.data()));

    std::vector<std::vector<Triplet>> sent(map.Comm().NumProc());
    for (const Triplet &entry : entries)
      sent[map.MyGID(entry.row) ?
             map.Comm().MyPID() :
             owners[std::ranges::lower_bound(foreign, entry.row) - foreign.begin()]]
        .push_back(entry);
    return send_to_ranks(communicator_of(map), std::move(sent));
  }

  std::unique_ptr<Epetra_CrsMatrix>
  assemble_matrix(std::vector<Triplet> entries, const Epetra_Map &map)
  {
    entries = send_to_owners(std::move(entries), map);
    for (Triplet &entry : entries)
      entry.row = map.LID(entry.row);
    SparseRows rows(map.NumMyElements(), entries);
    entries = std::vector<Triplet>();

    // Each row is inserted at once, since Epetra copies a row whenever it grows.
    std::vector<int> lengths(rows.size() + 1);
    for (int i = 0; i < rows.size(); ++i)
      lengths[i] = static_cast<int>(rows[i].size());
    auto matrix = std::make_unique<Epetra_CrsMatrix>(Copy, map, lengths.data(), true);
    std::vector<int> columns;
    std::vector<double> values;
    for (int i = 0; i < rows.size(); ++i)
      if (lengths[i] > 0)
      {
        columns.clear();
        values.clear();
        std::ranges::sort(rows[i], {}, &RowEntry::column);
        for (const auto &[column, value] : rows[i])
        {
          columns.push_back(column);
          values.push_back(value);
        }
        check_epetra(
          matrix->InsertGlobalValues(map.GID(i), lengths[i], values.data(), columns.data()));
      }
    check_epetra(matrix->FillComplete());
    return matrix;
  }
} // namespace Tenon::internal
