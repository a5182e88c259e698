#include "output/watched_joints.h"

#include <numeric>

namespace Tenon::internal
{
  std::vector<unsigned int>
  watched_joints(const Model &model, const LoadSet &loads)
  {
    const std::vector<Joint> &joints = model.joints;
    std::vector<unsigned int> chosen(joints.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    if (joints.size() <= most_watched_joints)
      return chosen;

    std::vector<bool> is_loaded(joints.size());
    for (const JointLoad &load : loads.on_joints)
      is_loaded[load.joint] = true;
    Vector3 base;
    const auto n_supports =
      static_cast<double>(std::ranges::count_if(joints, &Joint::is_supported));
    for (const Joint &joint : joints)
      if (joint.is_supported())
        base += joint.position / n_supports;

    constexpr std::size_t most_supports = 4;
    std::size_t n_seen_supports = 0;
    std::vector<std::pair<int, double>> order;
    for (const Joint &joint : joints)
    {
      const bool is_driven =
        is_loaded[order.size()] || !joint.displacement.is_zero() || !joint.rotation.is_zero();
      int kind = is_driven ? 1 : joint.has_inertia() ? 2 : 3;
      if (joint.is_supported() && n_seen_supports++ < most_supports)
        kind = 0;
      order.emplace_back(kind, -(joint.position - base).norm());
    }
    std::ranges::stable_sort(chosen, {}, [&](const unsigned int j) { return order[j]; });
    chosen.resize(most_watched_joints);
    std::ranges::sort(chosen);
    return chosen;
  }
} // namespace Tenon::internal
