#include "algebra/reduced_matrix.h"

#include <Epetra_FECrsMatrix.h>

namespace Tenon::internal
{
  ReducedMatrix::ReducedMatrix(const Epetra_CrsMatrix &K, const Epetra_CrsMatrix &Z)
    : K(K)
    , map(Z.DomainMap())
  {
    // EpetraExt's own transposed product crashes on empty rows.
    Epetra_CrsMatrix W(Copy, Z.RowMap(), 0);
    Epetra_FECrsMatrix W_transposed(Copy, map, 0);
    for (int i = 0; i < Z.NumMyRows(); ++i)
      if (!map.MyGID(Z.GRID(i)))
      {
        const RowView row(Z, i);
        const std::vector<int> columns = row.global_columns(Z);
        const int size = static_cast<int>(columns.size());
        const int eliminated = Z.GRID(i);
        if (size == 0)
          continue;
        check_epetra(W.InsertGlobalValues(eliminated, size, row.values.data(), columns.data()));
        check_epetra(
          W_transposed.InsertGlobalValues(size, columns.data(), 1, &eliminated, row.values.data()));
      }
    check_epetra(W.FillComplete(map, Z.RangeMap()));
    check_epetra(W_transposed.GlobalAssemble(Z.RangeMap(), map));

    right = multiply(K, W);
    left = multiply(W_transposed, K);
    both = multiply(W_transposed, *right);
  }

  MatrixSum
  ReducedMatrix::sum() const
  {
    return {map, {&K, right.get(), left.get(), both.get()}};
  }
} // namespace Tenon::internal
