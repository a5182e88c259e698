#include "algebra/exchange.h"
#include "algebra/reduced_matrix.h"

#include <deal.II/base/mpi.h>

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

    /// A row of W that is longer than this would add more entries than its unknowns have in K, many
    /// times over.
    int
    longest_substituted_row(const Epetra_CrsMatrix &K)
    {
      constexpr long long always_substituted = 200;
      return static_cast<int>(
        std::max(always_substituted, 4 * K.NumGlobalNonzeros64() / std::max(K.NumGlobalRows(), 1)));
    }
  } // namespace

  ReducedMatrix::ReducedMatrix(const Epetra_CrsMatrix &K, const NullSpace &null_space)
    : map(null_space.kept())
    , terms{&K}
  {
    for (const Epetra_CrsMatrix *W : null_space.dependences())
      correct_for(W);
  }

  ReducedMatrix::ReducedMatrix(const Epetra_CrsMatrix &K,
                               const NullSpace &null_space,
                               const std::function<bool(int)> &is_shared)
    : map(null_space.kept())
    , terms{&K}
  {
    const auto [of_leaves, of_core] = null_space.dependences();
    const int longest = longest_substituted_row(K);
    if (of_leaves == nullptr || of_leaves->GlobalMaxNumEntries() <= longest)
    {
      correct_for(of_leaves);
      correct_for(of_core);
      return;
    }

    // Each constraint is multiplied by the stiffness of its unknown, so that pivots compare.
    Epetra_Vector stiffnesses(K.RowMap());
    check_epetra(K.ExtractDiagonalCopy(stiffnesses));
    std::vector<Triplet> substituted;
    std::vector<Triplet> constrained;
    for (int i = 0; i < of_leaves->NumMyRows(); ++i)
    {
      const RowView row(*of_leaves, i);
      const int unknown = of_leaves->GRID(i);
      const bool is_long = std::ssize(row.columns) > longest;
      const double factor = is_long && stiffnesses[i] != 0 ? std::abs(stiffnesses[i]) : 1;
      for (std::size_t k = 0; k < row.columns.size(); ++k)
        (is_long ? constrained : substituted)
          .push_back({unknown, of_leaves->GCID(row.columns[k]), factor * row.values[k]});
      if (is_long)
        constrained.push_back({unknown, unknown, -factor});
    }
    if (dealii::Utilities::MPI::logical_or(!substituted.empty(), communicator_of(map)))
      correct_for(assemble_matrix(std::move(substituted), K.RowMap()).get());
    correct_for(of_core);

    // The core may eliminate unknowns that the constraints refer to.
    const auto constraints = assemble_matrix(std::move(constrained), K.RowMap());
    if (of_core == nullptr)
      add_border({constraints.get()}, is_shared);
    else
      add_border({constraints.get(), correction_of({constraints.get()}, *of_core).get()},
                 is_shared);
  }

  void
  ReducedMatrix::correct_for(const Epetra_CrsMatrix *W)
  {
    if (W != nullptr)
      terms.push_back(corrections.emplace_back(correction_of(terms, *W)).get());
  }

  void
  ReducedMatrix::add_border(const std::vector<const Epetra_CrsMatrix *> &constraints,
                            const std::function<bool(int)> &is_shared)
  {
    const Epetra_Map &unknowns = terms[0]->RowMap();
    const int first_multiplier = unknowns.MaxAllGID() + 1;
    std::vector<Triplet> entries;
    for (const Epetra_CrsMatrix *term : constraints)
      for (int i = 0; i < term->NumMyRows(); ++i)
      {
        const RowView row(*term, i);
        const int multiplier = first_multiplier + term->GRID(i);
        for (std::size_t k = 0; k < row.columns.size(); ++k)
        {
          entries.push_back({multiplier, term->GCID(row.columns[k]), row.values[k]});
          entries.push_back({term->GCID(row.columns[k]), multiplier, row.values[k]});
        }
      }

    const auto is_constrained = [&](const int i) { return constraints[0]->NumMyEntries(i) > 0; };
    std::vector<int> all(unknowns.NumMyElements());
    unknowns.MyGlobalElements(all.data());
    for (int i = 0; i < unknowns.NumMyElements(); ++i)
      if (is_constrained(i))
        all.push_back(first_multiplier + all[i]);
    const Epetra_CrsMatrix &matrix =
      *corrections.emplace_back(assemble_matrix(std::move(entries), make_map(all, map.Comm())));
    terms.push_back(&matrix);
    border.n_constraints = matrix.NumGlobalRows() - unknowns.NumGlobalElements();

    std::vector<int> remaining;
    for (int i = 0; i < std::ssize(all); ++i)
      if (const bool is_added = all[i] >= first_multiplier || is_constrained(i);
          is_added || map.MyGID(all[i]))
      {
        remaining.push_back(all[i]);
        if (is_added || (matrix.NumMyEntries(i) > 0 && is_shared(all[i])))
          border.rows.push_back(all[i]);
      }
    map = make_map(remaining, map.Comm());
  }

  MatrixSum
  ReducedMatrix::sum() const
  {
    return {map, terms};
  }
} // namespace Tenon::internal
