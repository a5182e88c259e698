#include <tenon/base/exceptions.h>

#include "joint/chain.h"
#include "joint/chain_type.h"

namespace Tenon::internal
{
  /**
   * A link that makes the whole section move rigidly with the end of the chain. It imposes Eq. (3)
   * of the paper at every point, by three equations for each vector among the section's unknowns.
   * This is exact, whereas the paper's examples approximate it by adding much stiffer volumes.
   */
  class FullClamp : public Chain
  {
  public:
    FullClamp(const LinkGeometry &link, const Releases &releases)
      : Chain(link.arm, link.frame, releases, link.length_scale)
    {
      Layout end_layout = {static_cast<unsigned int>(3 * link.section.nodes.size()), {link.joint}};
      for (const SectionWeights::Node &node : link.section.nodes)
      {
        if (std::ranges::count(node.dofs, no_dof) > 0)
          throw InputError(
            "a full clamp cannot hold a face whose nodes are partly fixed. Use a partial one.");
        end_layout.body_vectors.push_back({{node.dofs, 1.}});
        shares_and_levers.emplace_back(node.coefficients[0],
                                       node.coefficients[1] * link.frame[0] +
                                         node.coefficients[2] * link.frame[1] +
                                         node.third_coefficient * link.frame[2]);
      }
      set_end(end_layout);
    }

    unsigned int
    n_vector_equations() const override
    {
      return n_end_equations;
    }

  private:
    void
    linearize_end(const State &state, const Pose &pose, Linearization &result) const override
    {
      for (unsigned int node = 0; node < shares_and_levers.size(); ++node)
      {
        const auto &[share, lever] = shares_and_levers[node];
        add_rigid_motion(state, pose, 3 * node, 6 + 3 * node, state.body_vectors[node], share,
                         lever, result);
      }
    }

    std::string
    end_equation_name(const unsigned int /*equation*/) const override
    {
      return "rigid section";
    }

    /// For each node, the arguments of add_rigid_motion() that give it the rigid motion of Eq. (2)
    /// of the paper.
    std::vector<std::pair<double, Vector3>> shares_and_levers;
  };

  /// The plugin that creates a FullClamp.
  class FullClamping : public ChainType
  {
  public:
    std::unique_ptr<LinkConstraint>
    create(const LinkGeometry &geometry) const override
    {
      return with_stops(
        std::make_unique<FullClamp>(geometry, releases.within(geometry.plane, geometry.frame)));
    }

    bool
    takes_curved_faces() const override
    {
      return true;
    }

    bool
    holds_warping() const override
    {
      return true;
    }

    bool
    holds_shear() const override
    {
      return true;
    }
  };

  TENON_REGISTER_PLUGIN(LinkType,
                        FullClamping,
                        "full",
                        "Makes the whole section rigid, as if welded to a thick plate. It can "
                        "neither contract nor warp there, except that a plain beam still warps.");
} // namespace Tenon::internal
