#include "algebra/dense_elimination.h"
#include "algebra/null_space.h"
#include "algebra/sparse_elimination.h"
#include "base/collective.h"

namespace Tenon::internal
{
  namespace
  {
    std::unique_ptr<GroupElimination>
    make_elimination(const RowGroup &group)
    {
      constexpr std::size_t few_rows = 32;
      constexpr std::size_t places_per_entry = 8;
      constexpr std::size_t few_wide_rows = 128;
      if (group.rows.size() <= few_rows ||
          (group.rows.size() <= few_wide_rows && group.columns.size() > 4 * group.rows.size()) ||
          group.rows.size() * group.columns.size() <=
            places_per_entry * group.matrix.entries.size())
        return std::make_unique<DenseElimination>(group);
      return std::make_unique<SparseElimination>(group);
    }

    Epetra_Vector
    imported(const Epetra_Vector &vector, const Epetra_Import &plan)
    {
      Epetra_Vector local(plan.TargetMap());
      check_epetra(local.Import(vector, plan, Insert));
      return local;
    }

    /// Add the @p local entries of all ranks to @p vector. Epetra's export overwrites the entries
    /// that stay on their rank, so it goes to a vector of its own.
    void
    add_back(const Epetra_Vector &local, const Epetra_Import &plan, Epetra_Vector &vector)
    {
      Epetra_Vector sum(plan.SourceMap());
      check_epetra(sum.Export(local, plan, Add));
      check_epetra(vector.Update(1, sum, 1));
    }
  } // namespace

  NullSpace::Stage::Stage(const Epetra_CrsMatrix &G,
                          std::vector<int> rows,
                          const Epetra_Vector &signed_scales)
    : row_groups(G, std::move(rows), signed_scales)
    , to_rows(make_map(row_groups.rows, G.Comm()), G.RowMap())
    , to_columns(make_map(row_groups.columns, G.Comm()), G.DomainMap())
  {
    collectively(communicator_of(G.RowMap()),
                 [&]
                 {
                   for (const RowGroup &group : row_groups.groups)
                     eliminations.push_back(make_elimination(group));
                 });
  }

  bool
  NullSpace::Stage::eliminate(const bool needs_basis)
  {
    for (std::size_t i = 0; i < eliminations.size(); ++i)
      if (RowGroup &group = row_groups.groups[i]; group.has_changed)
      {
        is_collected = false;
        if (!eliminations[i]->eliminate(needs_basis))
          return false;
        group.has_changed = false;
      }
    return true;
  }

  void
  NullSpace::Stage::collect(const Epetra_Map &unknowns)
  {
    MPI_Comm communicator = communicator_of(unknowns);
    if (!dealii::Utilities::MPI::logical_or(!std::exchange(is_collected, true), communicator))
      return;
    eliminated.clear();
    dependence.reset();
    std::vector<Triplet> entries;
    for (const auto &elimination : eliminations)
      elimination->append_to(eliminated, entries);
    for (Triplet &entry : entries)
      entry = {row_groups.columns[entry.row], row_groups.columns[entry.column], entry.value};
    if (dealii::Utilities::MPI::logical_or(!entries.empty(), communicator))
      dependence = assemble_matrix(std::move(entries), unknowns);
  }

  void
  NullSpace::Stage::add_dependence(Epetra_Vector &x, const bool transposed) const
  {
    if (dependence)
      check_epetra(x.Update(1, apply(*dependence, x, transposed), 1));
  }

  void
  NullSpace::Stage::add_solution(const Epetra_Vector &c, Epetra_Vector &x) const
  {
    if (to_rows.TargetMap().NumGlobalElements() == 0)
      return;
    const Epetra_Vector given = imported(c, to_rows);
    const Epetra_Vector solution(to_columns.TargetMap());
    for (const auto &elimination : eliminations)
      elimination->solve(given.Values(), solution.Values());
    add_back(solution, to_columns, x);
  }

  void
  NullSpace::Stage::add_transposed_solution(const Epetra_Vector &r, Epetra_Vector &f) const
  {
    if (to_rows.TargetMap().NumGlobalElements() == 0)
      return;
    const Epetra_Vector given = imported(r, to_columns);
    const Epetra_Vector solution(to_rows.TargetMap());
    for (const auto &elimination : eliminations)
      elimination->solve_transposed(given.Values(), solution.Values());
    add_back(solution, to_rows, f);
  }

  NullSpace::NullSpace(const Epetra_CrsMatrix &G,
                       const Epetra_Vector &signed_scales,
                       const bool needs_basis)
    : unknowns(G.DomainMap())
    , equations(G.RowMap())
  {
    // Rows on shared unknowns alone belong to the core. A trial with all others as leaves shows
    // which groups lack full rank, and their rows join it.
    const Epetra_Vector column_scales = at_columns(G, signed_scales);
    std::vector<int> leaf_rows;
    std::vector<int> core_rows;
    const auto is_unshared = [&](const int column) { return column_scales[column] > 0; };
    for (int row = 0; row < G.NumMyRows(); ++row)
      (std::ranges::any_of(RowView(G, row).columns, is_unshared) ? leaf_rows : core_rows)
        .push_back(row);
    leaves = std::make_unique<Stage>(G, leaf_rows, signed_scales);

    const Epetra_Vector marks(leaves->to_rows.TargetMap());
    for (std::size_t i = 0; i < leaves->eliminations.size(); ++i)
      if (const RowGroup &group = leaves->row_groups.groups[i];
          !leaves->eliminations[i]->redundant_rows.empty())
        std::fill_n(marks.Values() + group.first_place, group.rows.size(), 1);
    Epetra_Vector is_deficient(equations);
    add_back(marks, leaves->to_rows, is_deficient);
    const auto joins_core = [&](const int row) { return is_deficient[row] > 0; };
    std::ranges::copy_if(leaf_rows, std::back_inserter(core_rows), joins_core);
    MPI_Comm communicator = communicator_of(equations);
    if (dealii::Utilities::MPI::logical_or(std::erase_if(leaf_rows, joins_core) > 0, communicator))
      leaves = std::make_unique<Stage>(G, leaf_rows, signed_scales);

    // Without the signs, the core may eliminate shared unknowns too.
    Epetra_Vector scales(signed_scales.Map());
    scales.Abs(signed_scales);
    core = std::make_unique<Stage>(G, core_rows, scales);
    std::vector<unsigned int> dropped;
    for (const auto &elimination : core->eliminations)
      dropped.insert(dropped.end(), elimination->redundant_rows.begin(),
                     elimination->redundant_rows.end());
    dropped = concatenate(communicator, dropped);
    std::ranges::sort(dropped);
    for (const unsigned int row : dropped)
      redundant_rows.push_back({row, {}});
    rank = G.NumGlobalRows() - static_cast<int>(redundant_rows.size());
    eliminate(needs_basis);
  }

  std::vector<unsigned int>
  NullSpace::sources_of(std::vector<unsigned int> rows) const
  {
    std::ranges::sort(rows);
    std::vector<unsigned int> sources;
    for (const auto &elimination : core->eliminations)
    {
      std::vector<int> positions;
      for (int i = 0; i < std::ssize(elimination->redundant_rows); ++i)
        if (std::ranges::binary_search(rows,
                                       static_cast<unsigned int>(elimination->redundant_rows[i])))
          positions.push_back(i);
      elimination->append_sources(positions, sources);
    }
    sources = concatenate(communicator_of(equations), sources);
    std::ranges::sort(sources);
    sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
    return sources;
  }

  void
  NullSpace::list_dependences()
  {
    // Each row is sent as its index, the number of its sources, and those.
    std::vector<unsigned int> numbers;
    for (const auto &elimination : core->eliminations)
      for (int i = 0; i < std::ssize(elimination->redundant_rows); ++i)
      {
        numbers.push_back(elimination->redundant_rows[i]);
        numbers.push_back(0);
        const std::size_t start = numbers.size();
        elimination->append_sources({&i, 1}, numbers);
        numbers[start - 1] = numbers.size() - start;
      }
    numbers = concatenate(communicator_of(equations), numbers);
    for (auto next = numbers.begin(); next != numbers.end(); next += 2 + next[1])
    {
      RedundantRow &row =
        *std::ranges::lower_bound(redundant_rows, next[0], {}, &RedundantRow::row);
      row.depends_on.assign(next + 2, next + 2 + next[1]);
      std::ranges::sort(row.depends_on);
    }
  }

  bool
  NullSpace::update(const Epetra_CrsMatrix &G, const bool needs_basis)
  {
    if (!equations.SameAs(G.RowMap()) || !unknowns.SameAs(G.DomainMap()) ||
        !leaves->row_groups.update(G) || !core->row_groups.update(G))
      return false;
    if (needs_basis || !is_given_up)
      eliminate(needs_basis);
    return true;
  }

  void
  NullSpace::eliminate(const bool needs_basis)
  {
    MPI_Comm communicator = communicator_of(equations);
    bool succeeds = false;
    collectively(communicator, [&]
                 { succeeds = leaves->eliminate(needs_basis) && core->eliminate(needs_basis); });
    is_given_up = dealii::Utilities::MPI::logical_or(!succeeds, communicator);
    if (is_given_up)
      return;
    leaves->collect(unknowns);
    core->collect(unknowns);
    if (dealii::Utilities::MPI::logical_or(!kept_map || known_eliminated[0] != leaves->eliminated ||
                                             known_eliminated[1] != core->eliminated,
                                           communicator))
      find_kept();
  }

  void
  NullSpace::find_kept()
  {
    Epetra_Vector is_eliminated(unknowns);
    for (const Stage *stage : {leaves.get(), core.get()})
    {
      Epetra_Vector marks(stage->to_columns.TargetMap());
      for (const int place : stage->eliminated)
        marks[place] = 1;
      add_back(marks, stage->to_columns, is_eliminated);
    }
    std::vector<int> indices;
    kept_places.clear();
    for (int i = 0; i < unknowns.NumMyElements(); ++i)
      if (is_eliminated[i] == 0)
      {
        kept_places.push_back(i);
        indices.push_back(unknowns.GID(i));
      }
    kept_map = std::make_unique<Epetra_Map>(make_map(indices, unknowns.Comm()));
    known_eliminated = {leaves->eliminated, core->eliminated};
  }

  bool
  NullSpace::has_basis() const
  {
    return !is_given_up;
  }

  const Epetra_Map &
  NullSpace::kept() const
  {
    return *kept_map;
  }

  std::array<const Epetra_CrsMatrix *, 2>
  NullSpace::dependences() const
  {
    return {leaves->dependence.get(), core->dependence.get()};
  }

  Epetra_Vector
  NullSpace::apply_basis(const Epetra_Vector &y) const
  {
    Epetra_Vector x(unknowns);
    for (std::size_t i = 0; i < kept_places.size(); ++i)
      x.Values()[kept_places[i]] = y.Values()[i];
    core->add_dependence(x, false);
    leaves->add_dependence(x, false);
    return x;
  }

  Epetra_Vector
  NullSpace::apply_transposed_basis(Epetra_Vector r) const
  {
    leaves->add_dependence(r, true);
    core->add_dependence(r, true);
    Epetra_Vector y(*kept_map);
    for (std::size_t i = 0; i < kept_places.size(); ++i)
      y.Values()[i] = r.Values()[kept_places[i]];
    return y;
  }

  Epetra_Vector
  NullSpace::apply_right_inverse(const Epetra_Vector &c) const
  {
    Epetra_Vector x(unknowns);
    core->add_solution(c, x);
    leaves->add_dependence(x, false);
    leaves->add_solution(c, x);
    return x;
  }

  Epetra_Vector
  NullSpace::apply_transposed_right_inverse(Epetra_Vector r) const
  {
    Epetra_Vector f(equations);
    leaves->add_transposed_solution(r, f);
    leaves->add_dependence(r, true);
    core->add_transposed_solution(r, f);
    return f;
  }
} // namespace Tenon::internal
