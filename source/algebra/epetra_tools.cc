#include "algebra/epetra_tools.h"

#include <EpetraExt_MatrixMatrix.h>
#include <Epetra_Import.h>
#include <Epetra_MpiComm.h>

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

  std::vector<int>
  RowView::global_columns(const Epetra_CrsMatrix &matrix) const
  {
    std::vector<int> global;
    global.reserve(columns.size());
    for (const int column : columns)
      global.push_back(matrix.GCID(column));
    return global;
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

  std::unique_ptr<Epetra_CrsMatrix>
  multiply(const Epetra_CrsMatrix &a, const Epetra_CrsMatrix &b)
  {
    auto product = std::make_unique<Epetra_CrsMatrix>(Copy, a.RowMap(), 0);
    check_epetra(EpetraExt::MatrixMatrix::Multiply(a, false, b, false, *product, true, true));
    return product;
  }
} // namespace Tenon::internal
