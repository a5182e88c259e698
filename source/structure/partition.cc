#include "base/signal_shield.h"
#include "structure/partition.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// Assign the members in order of falling cost, each to the rank with the least load so far.
    std::vector<unsigned int>
    deal_out(const std::vector<double> &costs, const unsigned int n_ranks)
    {
      std::vector<unsigned int> order(costs.size());
      std::iota(order.begin(), order.end(), 0);
      std::ranges::stable_sort(order, std::greater(),
                               [&](const unsigned int m) { return costs[m]; });

      std::vector<double> loads(n_ranks);
      std::vector<unsigned int> owners(costs.size());
      for (const unsigned int m : order)
      {
        owners[m] = std::ranges::min_element(loads) - loads.begin();
        loads[owners[m]] += costs[m];
      }
      return owners;
    }

    /// Assign the members by METIS. Joints are vertices of the graph too, so that it stays sparse
    /// however many members meet at one.
    std::vector<unsigned int>
    partition_graph(const Model &model,
                    const std::vector<double> &costs,
                    const unsigned int n_ranks)
    {
      const unsigned int n_members = costs.size();
      dealii::DynamicSparsityPattern links(n_members + model.joints.size());
      for (unsigned int m = 0; m < n_members; ++m)
        for (const Link *link : model.members[m].links())
        {
          links.add(m, n_members + link->joint);
          links.add(n_members + link->joint, m);
        }
      dealii::SparsityPattern graph;
      graph.copy_from(links);

      // METIS takes whole numbers as weights, whose sum must fit into 32 bits.
      const double unit = std::reduce(costs.begin(), costs.end()) / 1e8;
      std::vector<unsigned int> weights(graph.n_rows(), 1);
      for (unsigned int m = 0; m < n_members; ++m)
        weights[m] += std::lround(costs[m] / unit);

      std::vector<unsigned int> owners(graph.n_rows());
      const SignalShield shield;
      dealii::SparsityTools::partition(graph, weights, n_ranks, owners);
      owners.resize(n_members);
      return owners;
    }
  } // namespace

  Partition::Partition(const Model &model,
                       const std::vector<double> &member_costs,
                       const unsigned int n_ranks)
    : joint_owners(model.joints.size(), 0)
  {
    AssertDimension(member_costs.size(), model.members.size());
    Assert(n_ranks > 0, dealii::ExcInternalError());

    // METIS balances well only if each rank gets many light vertices. It is used if no member costs
    // as much as a quarter of a rank's share.
    const double total = std::reduce(member_costs.begin(), member_costs.end());
    const bool fine_grained =
      !member_costs.empty() && 4. * n_ranks * std::ranges::max(member_costs) < total;
    member_owners = n_ranks > 1 && fine_grained ? partition_graph(model, member_costs, n_ranks) :
                                                  deal_out(member_costs, n_ranks);

    for (std::size_t m = 0; m < model.members.size(); ++m)
      for (const Link *link : model.members[m].links())
        joint_owners[link->joint] = member_owners[m];

    // A joint without members goes with one that it is tied to.
    std::vector<bool> has_member(model.joints.size());
    for (const Member &member : model.members)
      for (const Link *link : member.links())
        has_member[link->joint] = true;
    for (const Tie &tie : model.ties)
      if (!has_member[tie.to])
        joint_owners[tie.to] = joint_owners[tie.from];
  }
} // namespace Tenon::internal
