#include "base/collective.h"
#include "measure/measurements.h"
#include "measure/member_forces.h"
#include "measure/modal_peaks.h"

namespace Tenon::internal
{
  namespace
  {
    /// Call @p visit with each number of the results that is combined.
    void
    for_each_peak(auto &results, const auto &visit)
    {
      const auto vectors = [&](auto &...all)
      { (std::for_each(all.begin_raw(), all.end_raw(), visit), ...); };
      for (auto &joint : results.joints)
        vectors(joint.displacement, joint.rotation, joint.reaction_force, joint.reaction_moment);
      for (auto &link : results.links)
      {
        vectors(link.displacement, link.force, link.moment, link.relative.displacement,
                link.relative.rotation);
        visit(link.relative.travel);
      }
      for (auto &tie : results.ties)
        vectors(tie.force, tie.moment, tie.relative.displacement, tie.relative.rotation);
      for (auto &ground : results.foundations)
        vectors(ground.force, ground.moment);
      if (auto &base = results.base_reactions)
        vectors(base->force, base->moment);
    }

    void
    for_each_peak(std::vector<MemberForces> &members, const auto &visit)
    {
      for (MemberForces &along : members)
        for (SectionForces &section : along.sections)
        {
          for (Vector3 *vector : {&section.displacement, &section.force, &section.moment})
            std::for_each(vector->begin_raw(), vector->end_raw(), visit);
          visit(section.bimoment);
        }
    }

    BaseReactions
    sum_of_reactions(const Model &model, const Results &results)
    {
      BaseReactions sum;
      const auto add = [&](const Vector3 &point, const Vector3 &force, const Vector3 &moment)
      {
        sum.force += force;
        sum.moment += moment + cross_product_3d(point, force);
      };
      for (std::size_t j = 0; j < model.joints.size(); ++j)
        add(model.joints[j].position, results.joints[j].reaction_force,
            results.joints[j].reaction_moment);
      for (const FoundationResult &ground : results.foundations)
        add(model.origin_of(ground.member), ground.force, ground.moment);
      return sum;
    }
  } // namespace

  ModalPeaks::Sample
  ModalPeaks::sample(
    Assembler &system, State state, const Direction &step, const double square, const double share)
  {
    const Structure &structure = state.discretization();
    state.instant.acceleration_factor = 0;
    system.predict(state, step.values);
    collectively(structure.communicator, [&] { state.add(step); });
    state.accelerations = (-square * step).values;
    state.velocities.clear();
    system.finish(state);
    for (std::size_t j = 0; j < state.rotations.size(); ++j)
      for (unsigned int d = 0; d < 3; ++d)
        state.rotation_vectors[j][d] = step.values[6 * j + 3 + d];

    Results results;
    results.joints = measure_joints(structure, state);
    results.links = measure_links(structure, state);
    results.ties = measure_ties(structure, state);
    results.foundations = measure_foundations(structure, state);
    results.base_reactions = sum_of_reactions(structure.model, results);
    return {state.packed(), share, std::move(results)};
  }

  ModalPeaks::ModalPeaks(Assembler &system, const State &base, MatrixXd correlations)
    : base(sample(system, base, base.discretization().zero_direction(), 0, 0))
    , correlations(std::move(correlations))
  {
    this->base.state = this->base.state.unpacked();
  }

  void
  ModalPeaks::add(Assembler &system, const Direction &mode, const double square)
  {
    // So small a motion is linear, and still stands out from the round-off of a loaded state.
    constexpr double scaled_size = 1e-8;
    State start = base.state;
    start.accelerations.clear();
    const double size = start.discretization().largest_scaled(mode.values);
    const double share = size > 0 ? scaled_size / size : 1;
    modes.push_back(sample(system, std::move(start), share * mode, square, share));
  }

  VectorXd
  ModalPeaks::combine(const std::function<std::vector<double>(const Sample &)> &numbers_of) const
  {
    const std::vector<double> of_base = numbers_of(base);
    MatrixXd changes(length_of(of_base), length_of(modes));
    for (Index k = 0; k < changes.cols(); ++k)
    {
      const std::vector<double> moved = numbers_of(modes[k]);
      changes.col(k) = (as_vector(moved) - as_vector(of_base)) / modes[k].share;
    }
    return (changes * correlations).cwiseProduct(changes).rowwise().sum().cwiseMax(0).cwiseSqrt();
  }

  void
  ModalPeaks::measure(Results &results) const
  {
    const VectorXd peaks = combine(
      [](const Sample &own)
      {
        std::vector<double> numbers;
        for_each_peak(own.results, [&](const double number) { numbers.push_back(number); });
        return numbers;
      });
    results.base_reactions.emplace();
    const double *next = peaks.data();
    for_each_peak(results, [&](double &number) { number = *next++; });
    for (JointResult &joint : results.joints)
      joint.quaternion = Rotation(joint.rotation);
  }

  std::vector<MemberForces>
  ModalPeaks::member_forces(const unsigned int first, const unsigned int count) const
  {
    const auto forces_of = [&](const Sample &own)
    {
      return measure_member_forces(own.state.discretization(), *own.state.loads, own.state,
                                   own.results.links, first, count);
    };
    const VectorXd peaks = combine(
      [&](const Sample &own)
      {
        std::vector<double> numbers;
        std::vector<MemberForces> members = forces_of(own);
        for_each_peak(members, [&](const double number) { numbers.push_back(number); });
        return numbers;
      });
    std::vector<MemberForces> members = forces_of(base);
    const double *next = peaks.data();
    for_each_peak(members, [&](double &number) { number = *next++; });
    return members;
  }
} // namespace Tenon::internal
