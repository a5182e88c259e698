#include "algebra/solvers/panel_kernel.h"
#include "algebra/solvers/supernodes.h"
#include "base/checksum.h"
#include "base/memory.h"
#include "base/signal_shield.h"

#include <deal.II/base/exceptions.h>

#include <Eigen/CholmodSupport>

#include <algorithm>
#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// Nested dissection takes as long for an edge as a third of this many operations do. In a
    /// solid it saves about half of them.
    constexpr double operations_worth_dissection = 6e4;

    /// The graph whose vertices are runs of unknowns with the same neighbours.
    struct QuotientGraph
    {
      QuotientGraph(const int size, const int n_inner, const TrianglePattern &pattern)
      {
        // A vertex gets the edges of all its unknowns, so a false match would only cost fill.
        std::vector<std::uint64_t> signatures(size);
        pattern(
          [&](const int i, const int j)
          {
            ++n_entries;
            signatures[i] += scrambled(j);
            signatures[j] += i == j ? 0 : scrambled(i);
          });
        std::vector<int> vertex_of(size);
        for (int i = 0; i < size; ++i)
        {
          if (i == 0 || i == n_inner || signatures[i] != signatures[i - 1])
            starts.push_back(i);
          vertex_of[i] = static_cast<int>(starts.size()) - 1;
          n_inner_vertices = i < n_inner ? vertex_of[i] + 1 : n_inner_vertices;
        }
        starts.push_back(size);

        std::vector<Eigen::Triplet<double>> edges;
        std::vector<int> last_neighbours(n_vertices(), -1);
        pattern(
          [&](const int i, const int j)
          {
            if (const int a = vertex_of[i], b = vertex_of[j];
                std::exchange(last_neighbours[b], a) != a)
              edges.emplace_back(std::max(a, b), std::min(a, b), 1);
          });
        lower.resize(n_vertices(), n_vertices());
        lower.setFromTriplets(edges.begin(), edges.end());
      }

      int
      n_vertices() const
      {
        return static_cast<int>(starts.size()) - 1;
      }

      int
      size_of(const int vertex) const
      {
        return starts[vertex + 1] - starts[vertex];
      }

      /// The first unknown of each vertex, and the end.
      std::vector<int> starts;
      int n_inner_vertices = 0;
      std::size_t n_entries = 0;
      Eigen::SparseMatrix<double> lower;
    };

    /// CHOLMOD's supernodes of a QuotientGraph.
    class GraphAnalysis
    {
    public:
      enum class Ordering
      {
        minimum_degree,
        nested_dissection
      };

      GraphAnalysis(const QuotientGraph &graph, const Ordering ordering)
        : graph(graph)
      {
        cholmod_start(&common);
        common.print = 0;
        common.supernodal = CHOLMOD_SUPERNODAL;
        common.nmethods = 1;
        common.method[0].ordering = CHOLMOD_GIVEN;

        // CHOLMOD merges small supernodes up to sizes that are meant to count unknowns.
        for (std::size_t &n_columns : common.nrelax)
          n_columns = n_columns * graph.n_vertices() / graph.starts.back();

        cholmod_sparse view = Eigen::viewAsCholmod(graph.lower.selfadjointView<Eigen::Lower>());
        std::vector<int> order(graph.n_vertices());
        const SignalShield shield;
        if (find_order(view, ordering, order) != 0)
        {
          std::stable_partition(order.begin(), order.end(),
                                [&](const int v) { return v < graph.n_inner_vertices; });
          factor = cholmod_analyze_p(&view, order.data(), nullptr, 0, &common);
        }
        if (factor == nullptr)
        {
          cholmod_finish(&common);
          throw OutOfMemory();
        }
      }

      GraphAnalysis(const GraphAnalysis &) = delete;
      GraphAnalysis &operator=(const GraphAnalysis &) = delete;

      ~GraphAnalysis()
      {
        cholmod_free_factor(&factor, &common);
        cholmod_finish(&common);
      }

      /// The vertices in the order of their elimination.
      std::span<const int>
      order() const
      {
        return {static_cast<const int *>(factor->Perm), factor->n};
      }

      std::size_t
      n_supernodes() const
      {
        return factor->nsuper;
      }

      /// The rows of a supernode as places in order(). Its columns come first.
      std::span<const int>
      rows_of(const std::size_t node) const
      {
        const auto *starts = static_cast<const int *>(factor->pi);
        const auto *all = static_cast<const int *>(factor->s);
        return {all + starts[node], all + starts[node + 1]};
      }

      /// The numbers of a supernode's unknowns that are eliminated, and of its rows.
      std::array<int, 2>
      sizes_of(const std::size_t node) const
      {
        const int end = static_cast<const int *>(factor->super)[node + 1];
        std::array<int, 2> sizes = {};
        for (const int place : rows_of(node))
        {
          const int vertex = order()[place];
          sizes[0] += place < end && vertex < graph.n_inner_vertices ? graph.size_of(vertex) : 0;
          sizes[1] += graph.size_of(vertex);
        }
        return sizes;
      }

      double
      n_operations() const
      {
        double sum = 0;
        for (std::size_t node = 0; node < n_supernodes(); ++node)
        {
          const auto [n_columns, n_rows] = sizes_of(node);
          sum += (std::pow(n_rows, 3) - std::pow(n_rows - n_columns, 3)) / 3;
        }
        return sum;
      }

    private:
      /// Returns zero on failure.
      int
      find_order(cholmod_sparse &view, const Ordering ordering, std::vector<int> &order)
      {
        if (ordering == Ordering::nested_dissection)
          return cholmod_metis(&view, nullptr, 0, 0, order.data(), &common);
        if (graph.n_inner_vertices == 0 || graph.n_inner_vertices == graph.n_vertices())
          return cholmod_amd(&view, nullptr, 0, order.data(), &common);
        std::vector<int> is_kept(order.size());
        std::fill(is_kept.begin() + graph.n_inner_vertices, is_kept.end(), 1);
        return cholmod_camd(&view, nullptr, 0, is_kept.data(), order.data(), &common);
      }

      const QuotientGraph &graph;
      cholmod_common common{};
      cholmod_factor *factor = nullptr;
    };

    std::unique_ptr<const GraphAnalysis>
    cheapest_analysis(const QuotientGraph &graph)
    {
      auto best =
        std::make_unique<const GraphAnalysis>(graph, GraphAnalysis::Ordering::minimum_degree);
      const double n_operations = best->n_operations();
      if (n_operations > operations_worth_dissection * static_cast<double>(graph.lower.nonZeros()))
        if (auto other = std::make_unique<const GraphAnalysis>(
              graph, GraphAnalysis::Ordering::nested_dissection);
            other->n_operations() < n_operations)
          return other;
      return best;
    }
  } // namespace

  Supernodes::Supernodes(const int size, const int n_kept, const TrianglePattern &pattern)
    : n_eliminated(size - n_kept)
    , columns(size)
  {
    if (size == 0)
      return;
    const QuotientGraph graph(size, n_eliminated, pattern);
    const std::unique_ptr<const GraphAnalysis> analysis = cheapest_analysis(graph);

    // CHOLMOD may move kept vertices forward, but only past those that they do not depend on. So
    // they can go back to the end.
    std::iota(columns.begin(), columns.end(), 0);
    for (int next = 0; const int vertex : analysis->order())
      for (int k = 0; vertex < graph.n_inner_vertices && k < graph.size_of(vertex); ++k)
        columns[graph.starts[vertex] + k] = next++;

    for (std::size_t node = 0; node < analysis->n_supernodes(); ++node)
      if (const int n_columns = analysis->sizes_of(node)[0]; n_columns > 0)
      {
        const std::size_t start = rows.size();
        for (const int place : analysis->rows_of(node))
        {
          const int vertex = analysis->order()[place];
          for (int k = 0; k < graph.size_of(vertex); ++k)
            rows.push_back(columns[graph.starts[vertex] + k]);
        }
        if (n_kept > 0)
          std::ranges::sort(std::span(rows).subspan(start));
        add_panels(start, n_columns);
      }
    rows.insert(rows.end(), columns.end() - n_kept, columns.end());
    add_panels(rows.size() - n_kept, n_kept);
    rows.shrink_to_fit();
    n_entries = graph.n_entries;
    connect_panels();
    find_stages();
  }

  void
  Supernodes::add_panels(const std::size_t start, const int n_columns)
  {
    // Panels are about equally wide, and hold whole joints.
    constexpr int widest = PanelKernel::widest_panel;
    static_assert(widest % 6 == 0);
    for (int done = 0, n = (n_columns + widest - 1) / widest; n > 0; --n)
    {
      const int width = std::min((n_columns - done + 6 * n - 1) / (6 * n) * 6, n_columns - done);
      const auto n_rows = static_cast<int>(rows.size() - start) - done;
      Assert(rows[start + done] == std::ssize(panel_of_column), dealii::ExcInternalError());
      panel_of_column.insert(panel_of_column.end(), width, static_cast<int>(panels.size()));
      panels.push_back({rows[start + done], width, n_rows, start + done, n_values});
      n_values += static_cast<std::size_t>(width) * n_rows;
      done += width;
    }
  }

  void
  Supernodes::connect_panels()
  {
    for (int source = 0; source < std::ssize(panels); ++source)
    {
      Panel &panel = panels[source];
      const std::span<const int> own = rows_of(panel);
      if (panel.n_rows > panel.n_columns)
      {
        panel.parent = panel_of_column[own[panel.n_columns]];
        ++panels[panel.parent].n_children;
      }
      for (int i = panel.n_columns; i < panel.n_rows && panel.first_column < n_eliminated; ++i)
      {
        std::vector<Update> &updates = panels[panel_of_column[own[i]]].updates;
        if (updates.empty() || updates.back().source != source)
          updates.push_back({source, i, 0});
        ++updates.back().n_rows;
      }
    }
  }

  void
  Supernodes::find_stages()
  {
    // From the leaves on, panels join their parents until they have enough values for a branch.
    const int n = n_eliminated > 0 ? panel_of_column[n_eliminated - 1] + 1 : 0;
    const std::size_t enough = std::max(lightest_branch, n_values / 128);
    std::vector<std::size_t> weights(n);
    std::vector<std::size_t> stage_of(n);
    std::vector<bool> is_root(n);
    for (int p = 0; p < n; ++p)
    {
      const int parent = panels[p].parent;
      weights[p] += static_cast<std::size_t>(panels[p].n_columns) * panels[p].n_rows;
      is_root[p] = weights[p] >= enough || parent < 0 || parent >= n;
      if (parent < 0 || parent >= n)
        continue;
      weights[parent] += is_root[p] ? 0 : weights[p];
      stage_of[parent] = std::max(stage_of[parent], stage_of[p] + (is_root[p] ? 1 : 0));
    }

    std::vector<std::size_t> place_in_stage(n);
    for (int p = n - 1; p >= 0; --p)
      if (is_root[p])
      {
        stages.resize(std::max(stages.size(), stage_of[p] + 1));
        place_in_stage[p] = stages[stage_of[p]].size();
        stages[stage_of[p]].emplace_back();
      }
      else
      {
        stage_of[p] = stage_of[panels[p].parent];
        place_in_stage[p] = place_in_stage[panels[p].parent];
      }
    for (int p = 0; p < n; ++p)
      stages[stage_of[p]][place_in_stage[p]].push_back(p);
  }

  void
  Supernodes::find_places(const TrianglePattern &pattern,
                          const std::function<void(std::size_t)> &use) const
  {
    // An entry mostly lies in the row of the one before, or in the next.
    int place = 0;
    pattern(
      [&](const int i, const int j)
      {
        const auto [column, row] = std::minmax(columns[i], columns[j]);
        const Panel &panel = panels[panel_of_column[column]];
        const std::span<const int> own = rows_of(panel);
        const auto is_found = [&, wanted = row]
        { return place < panel.n_rows && own[place] == wanted; };
        if (!is_found())
          ++place;
        if (!is_found())
          place = static_cast<int>(std::ranges::lower_bound(own, row) - own.begin());
        Assert(is_found(), dealii::ExcMessage("The pattern has changed since its analysis."));
        use(panel.start_of_values +
            static_cast<std::size_t>(column - panel.first_column) * panel.n_rows + place);
      });
  }
} // namespace Tenon::internal
