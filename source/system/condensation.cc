#include <tenon/base/exceptions.h>

#include "base/threads.h"
#include "system/condensation.h"
#include "system/energy.h"

namespace Tenon::internal
{
  namespace
  {
    /// The blocks of this many units are made at a time. They then still lie in the cache when
    /// added.
    constexpr std::size_t units_per_round = 256;

    /// Passes over batches that take a microsecond each go to the threads in ranges of this size.
    constexpr std::size_t light_grain = 32;
  } // namespace

  Condensation::Condensation(const Structure &structure,
                             const SystemLayout &layout,
                             const dealii::TrilinosWrappers::SparseMatrix &K,
                             const BatchKernel *kernel)
    : kernel(kernel)
    , batched(structure, layout.condensed, kernel)
    , scatter(layout, batched.order, K)
  {
    singles.reserve(batched.order.size() - n_batched());
    for (const MemberParts *parts : std::span(batched.order).subspan(n_batched()))
      singles.emplace_back(structure, *parts);
  }

  std::size_t
  Condensation::n_batched() const
  {
    return batched.members.size();
  }

  std::size_t
  Condensation::n_units() const
  {
    return batched.batches.size() + singles.size();
  }

  std::size_t
  Condensation::first_member_of(const std::size_t unit) const
  {
    return unit < batched.batches.size() ?
             batched.batches[unit].members.data() - batched.members.data() :
             n_batched() + unit - batched.batches.size();
  }

  unsigned int
  Condensation::eliminate_all(const std::function<bool(std::size_t, CondensedBlock *)> &eliminate,
                              DistributedSink &sink)
  {
    unsigned int n_negative_pivots = 0;
    std::vector<double> entries;
    std::vector<CondensedBlock> blocks;
    for (std::size_t first = 0; first < n_units(); first += units_per_round)
    {
      const std::size_t n = std::min(units_per_round, n_units() - first);
      const std::size_t first_member = first_member_of(first);
      const std::size_t n_members = first_member_of(first + n) - first_member;
      std::size_t size = 0;
      for (std::size_t m = 0; m < n_members; ++m)
        size += scatter.n_entries(first_member + m);
      entries.resize(std::max(size, entries.size()));
      blocks.clear();
      for (double *next = entries.data(); blocks.size() < n_members;
           next += scatter.n_entries(first_member + blocks.size() - 1))
        blocks.push_back({next});

      for_each_index(n, 1,
                     [&](const std::size_t k)
                     {
                       const std::size_t begin = first_member_of(first + k) - first_member;
                       const std::size_t end = first_member_of(first + k + 1) - first_member;
                       if (!eliminate(first + k, &blocks[begin]))
                         std::fill(&blocks[begin], blocks.data() + end, CondensedBlock{nullptr});
                     });
      for (const CondensedBlock &block : blocks)
      {
        if (block.is_singular)
          throw StepFailure("the tangent matrix is singular");
        n_negative_pivots += block.n_negative_pivots;
      }
      scatter.add(first_member, blocks, sink);
    }
    return n_negative_pivots;
  }

  unsigned int
  Condensation::assemble(State &state, const double *loads, DistributedSink &sink)
  {
    return eliminate_all(
      [&](const std::size_t unit, CondensedBlock *blocks)
      {
        if (unit < batched.batches.size())
          kernel->eliminate(batched.batches[unit], state, loads, nullptr, blocks);
        else
          singles[unit - batched.batches.size()].assemble(state, loads, *blocks);
        return true;
      },
      sink);
  }

  void
  Condensation::condense(const State &state,
                         const double *loads,
                         const CondensedMember::RightHandSide &given,
                         DistributedSink &sink)
  {
    eliminate_all(
      [&](const std::size_t unit, CondensedBlock *blocks)
      {
        if (unit >= batched.batches.size())
          return singles[unit - batched.batches.size()].condense(state, given, *blocks);
        MemberBatch &batch = batched.batches[unit];
        const Index n_dofs = 3L * batch.kind->beam.n_modes * batch.kind->beam.n_nodes;
        batch.has_right_hand_side = std::ranges::any_of(
          batch.members, [&](const BatchedMember &member)
          { return !VectorXd::Map(given.forces + member.first_owned, n_dofs).isZero(0); });
        if (batch.has_right_hand_side && !batch.factors.empty())
          kernel->substitute(batch, state, given.forces, blocks);
        else if (batch.has_right_hand_side)
          kernel->eliminate(batch, state, loads, given.forces, blocks);
        return batch.has_right_hand_side;
      },
      sink);
  }

  void
  Condensation::recover(const State &state, Direction &solution) const
  {
    for_each_index(batched.batches.size(), light_grain,
                   [&](const std::size_t b)
                   { kernel->recover(batched.batches[b], state, solution.values.data()); });
    for_each_index(singles.size(), light_grain,
                   [&](const std::size_t s) { singles[s].recover(solution); });
  }

  void
  Condensation::predict(State &state, const std::span<const double> increment) const
  {
    for_each_index(batched.batches.size(), light_grain,
                   [&](const std::size_t b)
                   { kernel->predict(batched.batches[b], state, increment.data()); });
    for_each_index(singles.size(), light_grain,
                   [&](const std::size_t s)
                   { state.predict_variables(increment, singles[s].parts.own.cells); });
  }

  std::vector<Contributors>
  Condensation::finish(State &state, const double *loads, std::vector<unsigned int> &coarse) const
  {
    std::vector<MemberCheck> checks(n_batched());
    for_each_index(batched.batches.size(), light_grain,
                   [&](const std::size_t b) {
                     kernel->finish(batched.batches[b], state, loads, &checks[first_member_of(b)]);
                   });

    std::vector<Contributors> uninspected;
    for (std::size_t m = 0; m < batched.order.size(); ++m)
      if (const MemberParts &parts = *batched.order[m]; m >= n_batched() || checks[m].is_suspect)
        uninspected.push_back(parts.own);
      else if (dynamic_cast<const Beam &>(*parts.placed().body).judge_turn(0, checks[m].turn) !=
               Body::Condition::sound)
        coarse.push_back(parts.placed().part);
    return uninspected;
  }

  EnergyTerms
  Condensation::energy(const State &state) const
  {
    std::vector<EnergyTerms> shares(n_units());
    for_each_index(n_units(), light_grain,
                   [&](const std::size_t unit)
                   {
                     shares[unit] =
                       unit < batched.batches.size() ?
                         kernel->energy(batched.batches[unit], state) :
                         energy_of(singles[unit - batched.batches.size()].parts.own, state);
                   });
    EnergyTerms sum;
    for (const EnergyTerms &share : shares)
      sum += share;
    return sum;
  }

  void
  Condensation::keep_factors(const bool keeps)
  {
    for (MemberBatch &batch : batched.batches)
    {
      const std::size_t n = batch.kind->n_eliminated();
      batch.factors.clear();
      batch.factors.resize_fast(keeps ? (9 * n * (n + 1) / 2 + 3 * n) * kernel->width : 0);
    }
    for (CondensedMember &single : singles)
      single.keep_factors(keeps);
  }
} // namespace Tenon::internal
