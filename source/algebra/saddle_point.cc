#include "algebra/saddle_point.h"

namespace Tenon::internal
{
  SaddlePointSystem::SaddlePointSystem(const Epetra_CrsMatrix &K,
                                       const Epetra_CrsMatrix &G,
                                       const std::vector<RedundantRow> &redundant_rows)
    : K(K)
  {
    Assert(std::ranges::is_sorted(redundant_rows, {}, &RedundantRow::row),
           dealii::ExcInternalError());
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

    std::vector<Triplet> entries;
    for (const int i : independent_rows)
    {
      const RowView row(G, i);
      const int multiplier = first_multiplier + G.GRID(i);
      for (std::size_t k = 0; k < row.columns.size(); ++k)
      {
        entries.push_back({multiplier, G.GCID(row.columns[k]), row.values[k]});
        entries.push_back({G.GCID(row.columns[k]), multiplier, row.values[k]});
      }
    }
    border = assemble_matrix(std::move(entries), make_map(owned, K.Comm()));
  }

  MatrixSum
  SaddlePointSystem::sum() const
  {
    return {border->RowMap(), {&K, border.get()}};
  }

  Epetra_Vector
  SaddlePointSystem::right_hand_side(const Epetra_Vector &r, const Epetra_Vector &c) const
  {
    AssertDimension(r.MyLength(), K.NumMyRows());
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
