#include "model/model_survey.h"
#include "section/law/section_law.h"

#include <boost/pending/disjoint_sets.hpp>

namespace Tenon::internal
{
  namespace
  {
    /**
     * These are fractions of a member's length. The first is how far rounded coordinates may be
     * off, which gives the reach as far as the section's radii of gyration allow. The second limits
     * the reach of a stubby member.
     */
    constexpr double rounding = 5e-4;
    constexpr double largest_reach = 2e-2;

    bool
    is_rigid(const Tie &tie, const Vector3 &arm)
    {
      const Constraint::Layout layout = tie.tie_type().create({tie.from, tie.to, arm})->layout();
      return layout.n_equations == 6 && layout.own_unknowns.empty();
    }
  } // namespace

  double
  extent_of_joints(const Model &model)
  {
    Vector3 diagonal;
    for (unsigned int d = 0; d < 3 && !model.joints.empty(); ++d)
    {
      const auto [lowest, highest] = std::ranges::minmax_element(
        model.joints, {}, [d](const Joint &joint) { return joint.position[d]; });
      diagonal[d] = highest->position[d] - lowest->position[d];
    }
    return diagonal.norm();
  }

  bool
  is_clamped(const Joint &joint)
  {
    return std::ranges::count(joint.fixed, true) == 6 && joint.displacement.is_zero() &&
           joint.rotation.is_zero();
  }

  bool
  is_curved(const Member &member)
  {
    return member.through || member.nurbs;
  }

  dealii::Tensor<1, 2>
  centroid_of(const Section &section)
  {
    const MatrixXd &products = laws_of(section)->mode_products;
    return dealii::Tensor<1, 2>({products(1, 0), products(2, 0)}) / products(0, 0);
  }

  ModelSurvey::ModelSurvey(const Model &model)
    : model(model)
    , extent(extent_of_joints(model))
  {
    axes.reserve(model.members.size());
    for (const Member &member : model.members)
    {
      const double length = axes.emplace_back(model.geometry_of(member).axis).length();
      auto &along = stations.emplace_back();
      along = {{0, member.from.joint}, {length, member.to.joint}};
      for (const Link &link : member.inner_links)
        along.emplace_back(link.at * length, link.joint);
      std::ranges::sort(along);
    }
    find_reaches();
    join_joints();
    for (unsigned int m = 0; m < stations.size(); ++m)
      for (const auto &[s, joint] : stations[m])
        linked_groups.emplace_back(m, groups[joint]);
    std::ranges::sort(linked_groups);
  }

  void
  ModelSurvey::find_reaches()
  {
    for (unsigned int m = 0; m < axes.size(); ++m)
    {
      const SectionLaws &laws = *laws_of(*model.members[m].section);
      const double length = axes[m].length();
      member_reaches.push_back(
        std::min(largest_reach * length,
                 std::clamp(rounding * length, laws.principal_radii[0], laws.gyration_radius)));
    }
    joint_reaches.assign(model.joints.size(),
                         axes.empty() ? rounding * extent : std::ranges::max(member_reaches));
    for (unsigned int m = 0; m < axes.size(); ++m)
      for (const auto &[s, joint] : stations[m])
        joint_reaches[joint] = std::min(joint_reaches[joint], member_reaches[m]);
  }

  void
  ModelSurvey::join_joints()
  {
    boost::disjoint_sets_with_storage<> sets(model.joints.size());
    const auto roots = [&]
    {
      std::vector<unsigned int> all(model.joints.size());
      for (unsigned int j = 0; j < all.size(); ++j)
        all[j] = sets.find_set(j);
      return all;
    };
    const auto arm = [&](const unsigned int from, const unsigned int to)
    { return model.joints[to].position - model.joints[from].position; };
    const auto are_near = [&](const unsigned int a, const unsigned int b)
    { return arm(a, b).norm() <= std::min(joint_reaches[a], joint_reaches[b]); };

    for (const Tie &tie : model.ties)
      if (are_near(tie.from, tie.to))
        sets.union_set(tie.from, tie.to);
    for (unsigned int m = 0; m < stations.size(); ++m)
      for (std::size_t i = 1; i < stations[m].size(); ++i)
      {
        // The two ends of a curved member may meet, but the member alone does not close that ring.
        const bool is_ring = stations[m].size() == 2 && is_curved(model.members[m]);
        if (!is_ring && are_near(stations[m][i].second, stations[m][i - 1].second))
          sets.union_set(stations[m][i].second, stations[m][i - 1].second);
      }
    nodes = roots();

    for (const Tie &tie : model.ties)
      if (nodes[tie.from] != nodes[tie.to] && is_rigid(tie, arm(tie.from, tie.to)))
        sets.union_set(tie.from, tie.to);
    for (const Solid &solid : model.solids)
      for (const SolidLink &link : solid.links)
        sets.union_set(solid.links[0].joint, link.joint);
    std::map<std::array<double, 3>, unsigned int> clamps;
    for (unsigned int j = 0; j < model.joints.size(); ++j)
      if (const Vector3 &x = model.joints[j].position; is_clamped(model.joints[j]))
        sets.union_set(clamps.try_emplace({x[0], x[1], x[2]}, j).first->second, j);
    groups = roots();
  }

  Vector3
  ModelSurvey::point_of(const unsigned int member, const double s) const
  {
    return model.origin_of(member) + axes[member].position(s);
  }

  Vector3
  ModelSurvey::middle_of(const unsigned int member) const
  {
    return point_of(member, axes[member].length() / 2);
  }

  double
  ModelSurvey::project(const unsigned int member, const Vector3 &point, const double guess) const
  {
    const Axis &axis = axes[member];
    double s = guess;
    for (unsigned int iteration = 0; iteration < 20; ++iteration)
    {
      const double next =
        std::clamp(s + (point - point_of(member, s)) * axis.frame(s)[2], 0., axis.length());
      if (std::abs(next - std::exchange(s, next)) < 1e-9 * axis.length())
        break;
    }
    return s;
  }

  bool
  ModelSurvey::is_linked(const unsigned int member, const unsigned int group) const
  {
    return std::ranges::binary_search(linked_groups, std::pair(member, group));
  }

  std::array<unsigned int, 2>
  ModelSurvey::joints_around(const unsigned int member, const double s) const
  {
    const auto &along = stations[member];
    const auto next = std::lower_bound(along.begin() + 1, along.end() - 1, std::pair(s, 0U));
    return {std::prev(next)->second, next->second};
  }
} // namespace Tenon::internal
