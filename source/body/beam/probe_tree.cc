#include "body/beam/probe_tree.h"
#include "body/peak_finder.h"

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// Without this, round-off would have every probe visited under a uniform stress.
    constexpr double round_off_margin = 1 + 1e-12;

    /// Return |C e| + d . |e| for the @p n columns of C, each of which is followed by its entry of
    /// d.
    double
    norm_with_spread(const double *column, const double *e, const Index n)
    {
      using Pair = Eigen::Array2d;
      Pair first = Pair::Zero();
      Pair second = Pair::Zero();
      Pair third = Pair::Zero();
      for (Index k = 0; k < n; ++k, column += 6)
      {
        first += e[k] * Pair::Map(column);
        second += e[k] * Pair::Map(column + 2);
        third += Pair(e[k], std::abs(e[k])) * Pair::Map(column + 4);
      }
      return std::sqrt((first.square() + second.square()).sum() + third[0] * third[0]) + third[1];
    }

    std::array<double, 2>
    place_of(const ProbeTree::Probe &probe)
    {
      return {probe.position[0], probe.position[1]};
    }
  } // namespace

  ProbeTree::ProbeTree(const MatrixXd &deviators, const std::vector<Probe> &given)
    : probes(given)
  {
    AssertDimension(deviators.rows(), 5 * length_of(given));
    for (Index k = 0; k < deviators.cols(); ++k)
      if (!deviators.col(k).isZero(0))
        active.push_back(k);
    const Index n = length_of(active);
    std::vector<Index> order(given.size());
    std::iota(order.begin(), order.end(), 0);
    const auto fill_tables = [&]
    {
      for (Index k = 0; k < n; ++k)
        for (Index p = 0; p < length_of(order); ++p)
          tables.col(p * n + k).head<5>() = deviators.block<5, 1>(5 * order[p], active[k]);
    };
    tables.setZero(6, n * length_of(order));
    fill_tables();
    build(0, length_of(order), order);

    // From here on, the probes are numbered as the nodes have sorted them.
    fill_tables();
    std::ranges::transform(order, probes.begin(), [&](const Index p) { return given[p]; });
  }

  void
  ProbeTree::build(const Index first, const Index last, std::vector<Index> &order)
  {
    constexpr Index most_in_leaf = 4;
    const Index n = length_of(active);
    const std::span<Index> own(&order[first], last - first);
    Node node{first, last, place_of(probes[own[0]])};
    Eigen::Matrix<double, 6, Eigen::Dynamic> mean = MatrixXd::Zero(6, n);
    Eigen::AlignedBox2d box;
    for (const Index p : own)
    {
      mean += tables.middleCols(p * n, n);
      box.extend(Eigen::Vector2d(probes[p].position[0], probes[p].position[1]));
      node.first_place = std::min(node.first_place, place_of(probes[p]));
    }
    mean /= static_cast<double>(own.size());
    for (Index k = 0; k < n; ++k)
    {
      double square = 0;
      for (const Index p : own)
        square = std::max(square, (tables.col(p * n + k) - mean.col(k)).squaredNorm());
      bounds.insert(bounds.end(), mean.col(k).begin(), mean.col(k).begin() + 5);
      bounds.push_back(std::sqrt(square));
    }

    const std::size_t index = nodes.size();
    nodes.push_back(node);
    if (last - first <= most_in_leaf)
      return;
    const unsigned int widest = box.sizes()[0] > box.sizes()[1] ? 0 : 1;
    const Index half = (last - first) / 2;
    std::ranges::nth_element(own, own.begin() + half, {},
                             [&](const Index p) { return probes[p].position[widest]; });
    build(first, first + half, order);
    nodes[index].second_child = length_of(nodes);
    build(first + half, last, order);
  }

  double
  ProbeTree::stress_at(const Index probe, const double *e) const
  {
    const Index n = length_of(active);
    return norm_with_spread(tables.data() + 6 * n * probe, e, n);
  }

  double
  ProbeTree::bound_of(const Index node, const double *e) const
  {
    const Index n = length_of(active);
    return norm_with_spread(bounds.data() + 6 * n * node, e, n);
  }

  double
  ProbeTree::climb(const Index node, const double bound, const double *e, Largest &largest) const
  {
    if (bound <= round_off_margin * largest.stress)
      return bound;
    if (nodes[node].second_child == 0)
    {
      double own = 0;
      for (Index p = nodes[node].first; p < nodes[node].last; ++p)
      {
        const double stress = stress_at(p, e);
        own = std::max(own, stress);
        if (stress > largest.stress)
          largest = {stress, p};
      }
      return own;
    }
    const auto [low, high] =
      std::minmax({std::pair(bound_of(node + 1, e), node + 1),
                   std::pair(bound_of(nodes[node].second_child, e), nodes[node].second_child)});
    const double of_high = climb(high.second, high.first, e, largest);
    return std::min(bound, std::max(of_high, climb(low.second, low.first, e, largest)));
  }

  void
  ProbeTree::find_first(const Index node,
                        const double *e,
                        const double least,
                        const Probe *&first) const
  {
    const Node &own = nodes[node];
    if ((first != nullptr && own.first_place >= place_of(*first)) || bound_of(node, e) <= least)
      return;
    if (own.second_child != 0)
    {
      const bool is_in_order = nodes[node + 1].first_place <= nodes[own.second_child].first_place;
      find_first(is_in_order ? node + 1 : own.second_child, e, least, first);
      find_first(is_in_order ? own.second_child : node + 1, e, least, first);
      return;
    }
    for (Index p = own.first; p < own.last; ++p)
      if ((first == nullptr || place_of(probes[p]) < place_of(*first)) && stress_at(p, e) > least)
        first = &probes[p];
  }

  struct ProbeTree::Search
  {
    const double *
    slice(const Index i) const
    {
      return e.data() + i * e.rows();
    }

    /// Search one slice. Its bound is made tight unless it lies well below the largest stress, so
    /// that it can rule out its neighbours.
    void
    enter(const Index i)
    {
      Largest own{0.8 * largest.stress};
      bounds[i] = tree.climb(0, bounds[i], slice(i), own);
      if (own.stress > largest.stress)
        largest = own;
    }

    /// Search the slices between two that have been entered.
    void
    bisect(const Index a, const Index b)
    {
      for (Index i = a + 1; i < b; ++i)
      {
        if (bounds[i] <= round_off_margin * largest.stress)
          continue;
        const double t = (s[i] - s[a]) / (s[b] - s[a]);
        departure = e.col(i) - (1 - t) * e.col(a) - t * e.col(b);
        bounds[i] = std::min(bounds[i], (1 - t) * bounds[a] + t * bounds[b] +
                                          tree.bound_of(0, departure.data()));
        if (bounds[i] > round_off_margin * largest.stress)
        {
          const Index middle = (a + b) / 2;
          enter(middle);
          bisect(a, middle);
          return bisect(middle, b);
        }
      }
    }

    const ProbeTree &tree;
    const std::vector<double> &s;
    MatrixXd e;

    /// No stress of a slice exceeds its bound.
    VectorXd bounds = VectorXd(e.cols());
    Largest largest = {};
    VectorXd departure = {};
  };

  std::optional<StressPeak>
  ProbeTree::peak(const MatrixXd &strains, const std::vector<double> &arc_lengths) const
  {
    AssertDimension(strains.cols(), length_of(arc_lengths));
    Search search{*this, arc_lengths, strains(active, Eigen::all)};
    const Index last = strains.cols() - 1;
    for (Index i = 0; i <= last; ++i)
      search.bounds[i] = bound_of(0, search.slice(i));
    if (!search.bounds.allFinite())
      return {};
    const Index higher_end = search.bounds[0] > search.bounds[last] ? 0 : last;
    search.enter(higher_end);
    search.enter(last - higher_end);
    search.bisect(0, last);

    const Largest &largest = search.largest;
    const double least = PeakFinder::equal_share * largest.stress;
    if (least >= probes[largest.probe].limit)
      return {};
    const Probe *first = nullptr;
    for (Index i = 0; i <= last; ++i)
    {
      if (search.bounds[i] > least)
        find_first(0, search.slice(i), least, first);
      if (first != nullptr)
        return StressPeak{largest.stress, arc_lengths[i], first->position};
    }
    return StressPeak();
  }
} // namespace Tenon::internal
