#include "base/collective.h"
#include "base/threads.h"
#include "run/member_superposition.h"
#include "run/superposition.h"

namespace Tenon::internal
{
  Superposition::Superposition(const Model &model,
                               std::vector<unsigned int> chosen_combinations,
                               MPI_Comm communicator)
    : model(model)
    , chosen(std::move(chosen_combinations))
    , communicator(communicator)
    , loadings(1)
  {
    std::map<std::string, std::size_t> columns;
    for (const unsigned int c : chosen)
      for (const auto &[name, factor] : model.combinations[c].factors)
        if (factor != 0)
        {
          const auto [column, is_new] = columns.try_emplace(name, loadings.size());
          if (is_new)
            loadings.push_back({name, {{name, 0}}});
          double &largest = loadings[column->second].factors[0].second;
          largest = std::abs(factor) > std::abs(largest) ? factor : largest;
        }

    factors.setZero(length_of(chosen), length_of(loadings));
    for (Index row = 0; row < factors.rows(); ++row)
    {
      for (const auto &[name, factor] : model.combinations[chosen[row]].factors)
        if (factor != 0)
          factors(row, static_cast<Index>(columns[name])) +=
            factor / loadings[columns[name]].factors[0].second;

      // Each loading contains the first, which must count once in all.
      factors(row, 0) = 1 - factors.row(row).sum();
    }
  }

  const std::vector<Combination> &
  Superposition::basis() const
  {
    return loadings;
  }

  void
  Superposition::add(const Simulation &simulation)
  {
    cases.emplace_back(simulation);
  }

  VectorXd
  Superposition::member_round_off() const
  {
    VectorXd sizes = VectorXd::Zero(CaseSamples::n_columns);
    for (const CaseSamples &samples : cases)
      for (const CaseSamples::AlongMember &along : samples.members)
        sizes = sizes.cwiseMax(along.values.cwiseAbs().colwise().maxCoeff().transpose());
    MPI_Allreduce(MPI_IN_PLACE, sizes.data(), CaseSamples::n_columns, MPI_DOUBLE, MPI_MAX,
                  communicator);

    // The forces, the moments and the deflections are each judged together.
    for (const Index first : {Index(0), Index(3), CaseSamples::first_of_deflection})
      sizes.segment<3>(first).setConstant(sizes.segment<3>(first).maxCoeff());
    return 1e-9 * sizes;
  }

  void
  Superposition::combine_joints(Envelope &envelope) const
  {
    constexpr std::size_t n = Envelope::n_joint_quantities;
    std::array<double, n / 3> round_off = {};
    for (const CaseSamples &samples : cases)
      for (std::size_t i = 0; i < samples.joints.size(); ++i)
        round_off[i % n / 3] = std::max(round_off[i % n / 3], 1e-9 * std::abs(samples.joints[i]));

    const auto combine = [&](const std::size_t begin, const std::size_t end)
    {
      VectorXd values(factors.rows());
      for (std::size_t i = n * begin; i < n * end; ++i)
      {
        values.setZero();
        for (Index k = 0; k < factors.cols(); ++k)
          values += cases[k].joints[i] * factors.col(k);
        for (const Envelope::Side side : Envelope::sides)
        {
          const double bound = side == Envelope::least ? values.minCoeff() : values.maxCoeff();
          Index first = 0;
          while (std::abs(values[first] - bound) > round_off[i % n / 3])
            ++first;
          envelope.set_joint(i / n, i % n, side, {bound, 0, chosen[first]});
        }
      }
    };
    for_ranges(model.joints.size(), 64, combine);
  }

  std::vector<LargestDisplacement>
  Superposition::farthest_joints() const
  {
    std::vector<LargestDisplacement> farthest(chosen.size(), {.distance = -1});
    for_each_index(chosen.size(), 8,
                   [&](const Index row)
                   {
                     for (unsigned int j = 0; j < model.joints.size(); ++j)
                     {
                       Eigen::Vector3d sum = Eigen::Vector3d::Zero();
                       for (Index k = 0; k < factors.cols(); ++k)
                         sum +=
                           factors(row, k) *
                           Eigen::Vector3d::Map(&cases[k].joints[Envelope::n_joint_quantities * j]);
                       if (clearly_exceeds(sum.norm(), farthest[row].distance))
                         farthest[row] = {sum.norm(), j, true, 0, model.joints[j].position};
                     }
                   });
    return farthest;
  }

  std::vector<LargestDisplacement>
  Superposition::combine_members(const std::vector<LargestDisplacement> &joints,
                                 Envelope &envelope) const
  {
    const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(communicator);
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(communicator);
    const VectorXd round_off = member_round_off();
    constexpr double nearly = 1 - 1e-5;
    constexpr std::size_t grain = 256;
    const std::size_t n_own = cases[0].members.size();
    const std::size_t n = chosen.size();

    // Each range of members has its own list, so that the threads do not decide what is named.
    std::vector<LargestDisplacement> found((1 + n_own / grain) * n, {.distance = -1});
    const auto combine = [&](const std::size_t begin, const std::size_t end)
    {
      MemberSuperposition sum(factors, cases);
      VectorXd floor = VectorXd::NullaryExpr(factors.rows(), [&](const Index row)
                                             { return nearly * joints[row].distance; });
      for (std::size_t index = begin; index < end; ++index)
      {
        const unsigned int m = rank + n_ranks * index;
        const auto set = [&](const std::size_t quantity, const Envelope::Side side,
                             const MemberSuperposition::Peak &peak)
        {
          envelope.set_member(m, quantity, side,
                              {peak.extreme.value, peak.extreme.at, chosen[peak.row]});
        };
        sum.take(index);
        for (Index r = 0; r < CaseSamples::first_of_deflection; ++r)
          for (const Envelope::Side side : Envelope::sides)
            set(r, side, sum.resultant_peak(r, side, round_off[r]));
        set(Envelope::deflection, Envelope::greatest,
            sum.deflection_peak(round_off[CaseSamples::first_of_deflection]));
        envelope.set_lines(m, sum.places(), std::bind_front(&MemberSuperposition::bound_at, &sum));
        sum.find_displacements(
          floor,
          [&](const Index row, const Extreme &peak)
          {
            keep_farther(found[begin / grain * n + row], {peak.value, m, false, peak.at});
            floor[row] = std::max(floor[row], nearly * peak.value);
          });
      }
    };
    collectively(communicator, [&] { for_ranges(n_own, grain, combine); });
    envelope.collect(communicator);

    const auto fold = [n](std::vector<LargestDisplacement> lists)
    {
      for (std::size_t i = n; i < lists.size(); ++i)
        if (lists[i].distance >= 0)
          keep_farther(lists[i % n], lists[i]);
      lists.resize(n);
      return lists;
    };
    return fold(concatenate(communicator, fold(std::move(found))));
  }

  std::optional<Totals>
  Superposition::totals_in(const Index row) const
  {
    if (!cases[0].totals)
      return {};
    Totals sum = {{}, {}, cases[0].totals->mass};
    for (Index k = 0; k < factors.cols(); ++k)
    {
      sum.load += factors(row, k) * cases[k].totals.value().load;
      sum.reaction += factors(row, k) * cases[k].totals.value().reaction;
    }
    return sum;
  }

  void
  Superposition::evaluate(CombinedResults &results) const
  {
    AssertDimension(cases.size(), loadings.size());
    Envelope envelope(model);
    const std::vector<LargestDisplacement> joints = farthest_joints();
    const std::vector<LargestDisplacement> members = combine_members(joints, envelope);
    combine_joints(envelope);
    results.envelope.merge(envelope);

    for (Index row = 0; row < factors.rows(); ++row)
    {
      LargestDisplacement largest = members[row];
      if (clearly_exceeds(joints[row].distance, largest.distance))
        largest = joints[row];
      else
      {
        const Axis axis = model.geometry_of(model.members[largest.index]).axis;
        largest.position =
          model.origin_of(largest.index) + axis.position(largest.at * axis.length());
      }
      results.loadings[chosen[row]].outcome = {.has_ended = true,
                                               .is_superposed = true,
                                               .load_factor = 1,
                                               .steps = 1,
                                               .displacement = largest,
                                               .totals = totals_in(row)};
    }
  }
} // namespace Tenon::internal
