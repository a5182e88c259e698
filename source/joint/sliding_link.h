#pragma once

#include <tenon/joint/link.h>

/// What partial and full clamping have in common.
namespace Tenon::internal
{
  /// A link whose section follows the joint on a rigid arm, and may slide along its own directions.
  class SlidingLink : public LinkConstraint
  {
  public:
    Motion motion(const State &state) const override;

  protected:
    SlidingLink(const LinkGeometry &link, const std::array<bool, 3> &released);

    /// For one joint, these body vectors, and the slides as own unknowns.
    Layout layout_with(unsigned int n_equations) const;

    /**
     * Add three equations that make a body vector move rigidly with the section. At rest it is
     * @p coefficients times the axis point and the section's directions 1 and 2.
     */
    void add_rigid_motion(const State &state,
                          unsigned int first_equation,
                          unsigned int body_vector,
                          const Vector3 &coefficients,
                          Linearization &result) const;

    /// Add the second derivative of v . exp(theta) t by theta.
    static void add_turning(const Vector3 &v, const Vector3 &t, Linearization &result);

    /// The first local coordinates.
    static constexpr unsigned int translation = 0;
    static constexpr unsigned int theta = 3;
    static constexpr unsigned int body = 6;

    Matrix3 frame;
    std::vector<BodyVector> body_vectors;

  private:
    /// The own unknowns are the changes of s. This is what they add to the arm, before it turns.
    Vector3 slide(const State &state) const;

    unsigned int joint;
    Vector3 arm;
    std::vector<unsigned int> slides;
  };

  /// The keys of a SlidingLink.
  class SlidingLinkType : public LinkType
  {
  public:
    void declare_parameters(ParameterSet &parameters) override;
    bool has_releases() const override;

  protected:
    std::array<bool, 3> released = {};
  };
} // namespace Tenon::internal
