#pragma once

#include <functional>
#include <span>
#include <vector>

namespace Tenon::internal
{
  /// A function that hands the row and the column of each entry in one triangle of a symmetric
  /// matrix to its argument. Entries may repeat, and must come in the same order in every call.
  using TrianglePattern = std::function<void(const std::function<void(int, int)> &)>;

  /**
   * The pattern of a sparse Cholesky factor, as dense panels of columns that have the same rows.
   *
   * Unknowns that follow each other and have the same neighbours, such as the six of a joint, are
   * one vertex of the graph that CHOLMOD orders and analyzes. That makes the analysis cheap beside
   * one factorization.
   *
   * The last unknowns may be kept. They stay last and in their order, and their panels are full, so
   * that those can hold the Schur complement.
   */
  struct Supernodes
  {
    /// Some rows of an earlier panel, which are columns of a later one.
    struct Update
    {
      int source;
      int first_row;
      int n_rows;
    };

    /// A panel is stored by columns. Its first rows are its own columns.
    struct Panel
    {
      int first_column;
      int n_columns;
      int n_rows;
      std::size_t start_of_rows;
      std::size_t start_of_values = 0;

      /// The panel that holds its first row below the diagonal block, or -1.
      int parent = -1;
      int n_children = 0;
      std::vector<Update> updates = {};
    };

    /// Panels that hang together in the elimination tree, in ascending order. The last is their
    /// root.
    using Branch = std::vector<int>;

    /// A branch with fewer values than this is not worth a thread.
    static constexpr std::size_t lightest_branch = 50000;

    Supernodes() = default;
    Supernodes(int size, int n_kept, const TrianglePattern &pattern);

    std::span<const int>
    rows_of(const Panel &panel) const
    {
      return std::span(rows).subspan(panel.start_of_rows, panel.n_rows);
    }

    std::span<const int>
    rows_below(const Panel &panel) const
    {
      return rows_of(panel).subspan(panel.n_columns);
    }

    /// Call @p use with the place among the values of each entry of the @p pattern in turn.
    void find_places(const TrianglePattern &pattern,
                     const std::function<void(std::size_t)> &use) const;

    std::vector<Panel> panels;
    std::size_t n_values = 0;

    /// The count of the pattern's entries, with those that repeat.
    std::size_t n_entries = 0;

    /// The panels that are eliminated. A branch depends only on branches of earlier stages.
    std::vector<std::vector<Branch>> stages;

    /// The columns before those of the kept unknowns.
    int n_eliminated = 0;

    /// For each unknown, its column of the factor.
    std::vector<int> columns;

  private:
    /// Append the panels for the first @p n_columns of the rows from @p start on.
    void add_panels(std::size_t start, int n_columns);
    void connect_panels();
    void find_stages();

    std::vector<int> rows;
    std::vector<int> panel_of_column;
  };
} // namespace Tenon::internal
