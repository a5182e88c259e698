#include "algebra/exchange.h"
#include "algebra/reduced_matrix.h"

#include <unordered_map>

namespace Tenon::internal
{
  namespace
  {
    /// Numbers for global indices: the owned ones have their local index, and others follow as they
    /// are met.
    class LocalNumbers
    {
    public:
      explicit LocalNumbers(const Epetra_Map &owned)
        : globals(owned.MyGlobalElements(), owned.MyGlobalElements() + owned.NumMyElements())
        , owned(owned)
      {
      }

      int
      operator()(const int global)
      {
        if (const int local = owned.LID(global); local >= 0)
          return local;
        const auto [place, is_new] = others.try_emplace(global, static_cast<int>(globals.size()));
        if (is_new)
          globals.push_back(global);
        return place->second;
      }

      std::vector<int> globals;

    private:
      const Epetra_Map &owned;
      std::unordered_map<int, int> others;
    };

    /// Return the rows of @p W that other ranks own and the columns of @p A refer to, with global
    /// indices.
    std::vector<Triplet>
    fetch_rows(const SparseRows &W, const Epetra_CrsMatrix &A, const LocalNumbers &numbers)
    {
      std::vector<std::vector<Triplet>> sent(A.Comm().NumProc());
      if (const Epetra_Import *plan = A.Importer())
        for (int k = 0; k < plan->NumExportIDs(); ++k)
          for (const int row = plan->ExportLIDs()[k]; const auto &[column, value] : W[row])
            sent[plan->ExportPIDs()[k]].push_back(
              {numbers.globals[row], numbers.globals[column], value});
      return send_to_ranks(communicator_of(A.RowMap()), std::move(sent));
    }

    /// Return this rank's rows of A W, to which the eliminated rows add their entries of A in the
    /// other columns. @p W holds the owned rows.
    SparseRows
    right_product(const Epetra_CrsMatrix &A, const SparseRows &W, LocalNumbers &numbers)
    {
      std::vector<Triplet> fetched = fetch_rows(W, A, numbers);
      for (Triplet &entry : fetched)
        entry = {A.LCID(entry.row), numbers(entry.column), entry.value};
      const SparseRows remote(A.NumMyCols(), fetched);
      std::vector<int> columns(A.NumMyCols());
      std::vector<std::span<const RowEntry>> substitutes(A.NumMyCols());
      for (int j = 0; j < A.NumMyCols(); ++j)
      {
        columns[j] = numbers(A.GCID(j));
        substitutes[j] = columns[j] < W.size() ? W[columns[j]] : remote[j];
      }

      // Zeros are kept, so that the pattern lasts, unless each would bring this many others.
      constexpr std::size_t long_substitute = 48;
      SparseRows product;
      RowSum sum(numbers.globals.size());
      for (int i = 0; i < A.NumMyRows(); ++i)
      {
        const RowView row(A, i);
        const bool is_eliminated = !W[i].empty();
        for (std::size_t k = 0; k < row.columns.size(); ++k)
        {
          const int j = row.columns[k];
          if (row.values[k] == 0 && std::max(substitutes[j].size(), W[i].size()) > long_substitute)
            continue;
          if (!substitutes[j].empty())
            sum.add(substitutes[j], row.values[k]);
          else if (is_eliminated)
            sum.add(columns[j], row.values[k]);
        }
        sum.move_to(product);
      }
      return product;
    }

    /// Return the correction for the sum of the @p terms.
    std::unique_ptr<Epetra_CrsMatrix>
    correction_of(const std::vector<const Epetra_CrsMatrix *> &terms,
                  const Epetra_CrsMatrix &dependence)
    {
      const Epetra_Map &unknowns = terms[0]->RowMap();
      LocalNumbers numbers(unknowns);
      std::vector<Triplet> entries;
      entries.reserve(dependence.NumMyNonzeros());
      for (int i = 0; i < dependence.NumMyRows(); ++i)
      {
        const RowView row(dependence, i);
        for (std::size_t k = 0; k < row.columns.size(); ++k)
          entries.push_back({i, numbers(dependence.GCID(row.columns[k])), row.values[k]});
      }
      const SparseRows W(unknowns.NumMyElements(), entries);
      std::vector<SparseRows> products;
      products.reserve(terms.size());
      for (const Epetra_CrsMatrix *term : terms)
        products.push_back(right_product(*term, W, numbers));

      // The left factor is W^T, with the identity on the rows that remain.
      for (Triplet &entry : entries)
        std::swap(entry.row, entry.column);
      for (int i = 0; i < W.size(); ++i)
        if (W[i].empty())
          entries.push_back({i, i, 1});
      const SparseRows left(static_cast<int>(numbers.globals.size()), entries);

      entries.clear();
      RowSum sum(numbers.globals.size());
      SparseRows row;
      for (int k = 0; k < left.size(); ++k)
      {
        for (const auto &[i, factor] : left[k])
          for (const SparseRows &product : products)
            sum.add(product[i], factor);
        row.clear();
        sum.move_to(row);
        for (const auto &[column, value] : row.entries)
          entries.push_back({numbers.globals[k], numbers.globals[column], value});
      }
      return assemble_matrix(std::move(entries), unknowns);
    }
  } // namespace

  ReducedMatrix::ReducedMatrix(const Epetra_CrsMatrix &K, const NullSpace &null_space)
    : map(null_space.kept())
    , terms{&K}
  {
    for (const Epetra_CrsMatrix *W : null_space.dependences())
      if (W != nullptr)
        terms.push_back(corrections.emplace_back(correction_of(terms, *W)).get());
  }

  MatrixSum
  ReducedMatrix::sum() const
  {
    return {map, terms};
  }
} // namespace Tenon::internal
