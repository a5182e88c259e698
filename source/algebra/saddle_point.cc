#include "algebra/saddle_point.h"

#include <Epetra_FECrsMatrix.h>

namespace Tenon::internal
{
  SaddlePointSystem::SaddlePointSystem(const Epetra_CrsMatrix &K,
                                       const Epetra_CrsMatrix &G,
                                       const std::vector<RedundantRow> &redundant_rows)
    : K(K)
  {
    const int first_multiplier = K.RowMap().MaxAllGID() + 1;
    std::vector<int> owned(K.NumMyRows());
    K.RowMap().MyGlobalElements(owned.data());
    for (int i = 0; i < G.NumMyRows(); ++i)
      if (!std::ranges::binary_search(redundant_rows, static_cast<unsigned int>(G.GRID(i)), {},
                                      &RedundantRow::row))
      {
        independent_rows.push_back(i);
        owned.push_back(first_multiplier + G.GRID(i));
      }

    auto assembled = std::make_unique<Epetra_FECrsMatrix>(Copy, make_map(owned, K.Comm()), 0);
    for (const int i : independent_rows)
    {
      const RowView row(G, i);
      const std::vector<int> columns = row.global_columns(G);
      const int size = static_cast<int>(columns.size());
      const int multiplier = first_multiplier + G.GRID(i);
      check_epetra(
        assembled->InsertGlobalValues(1, &multiplier, size, columns.data(), row.values.data()));
      check_epetra(
        assembled->InsertGlobalValues(size, columns.data(), 1, &multiplier, row.values.data()));
    }
    check_epetra(assembled->GlobalAssemble());
    border = std::move(assembled);
  }

  MatrixSum
  SaddlePointSystem::sum() const
  {
    return {border->RowMap(), {&K, border.get()}};
  }

  Epetra_Vector
  SaddlePointSystem::right_hand_side(const Epetra_Vector &r, const Epetra_Vector &c) const
  {
    Epetra_Vector both(border->RowMap());
    double *next = std::copy_n(r.Values(), r.MyLength(), both.Values());
    for (const int i : independent_rows)
      *next++ = -c[i];
    return both;
  }

  void
  SaddlePointSystem::split(const Epetra_Vector &solution,
                           Epetra_Vector &dx,
                           Epetra_Vector &df) const
  {
    std::copy_n(solution.Values(), dx.MyLength(), dx.Values());
    df.PutScalar(0);
    int next = dx.MyLength();
    for (const int i : independent_rows)
      df[i] = solution[next++];
  }
} // namespace Tenon::internal
