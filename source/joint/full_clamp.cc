#include "joint/sliding_link.h"

namespace Tenon::internal
{
  /// Every unknown of the section follows the rigid motion x_r = joint - s^i t_i + zeta^a t_a.
  class FullClamp : public SlidingLink
  {
  public:
    FullClamp(const LinkGeometry &link, const std::array<bool, 3> &released)
      : SlidingLink(link, released)
    {
      for (const SectionWeights::Node &node : link.section.nodes)
      {
        body_vectors.push_back({{node.dofs, 1.}});
        coefficients.push_back(node.coefficients);
      }
    }

    Layout
    layout() const override
    {
      return layout_with(3 * coefficients.size());
    }

    Linearization
    linearize(const State &state) const override
    {
      Linearization result;
      result.values.resize(3 * coefficients.size());
      for (unsigned int node = 0; node < coefficients.size(); ++node)
        add_rigid_motion(state, 3 * node, node, coefficients[node], result);
      return result;
    }

    std::string
    equation_name(const unsigned int /*equation*/) const override
    {
      return "rigid section";
    }

  private:
    std::vector<Vector3> coefficients;
  };

  class FullClamping : public SlidingLinkType
  {
  public:
    std::unique_ptr<LinkConstraint>
    create(const LinkGeometry &geometry) const override
    {
      return std::make_unique<FullClamp>(geometry, released);
    }

    bool
    holds_warping() const override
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
