#include "joint/chain_type.h"
#include "joint/sliding_link.h"

#include <boost/container/static_vector.hpp>

namespace Tenon::internal
{
  /**
   * The link of the paper, which ties only the rigid part of a section's motion to the end of the
   * chain, and leaves the section free to warp and to contract.
   *
   * The end carries the frame t_i = R Q T_i, where T_i is the section's frame at rest, and with it
   * the rigid section x_r = (position of the end) + zeta^a t_a of Eq. (2) of the paper. Eqs. (8a)
   * and (8b) demand that x - x_r have no mean (phi) and no moment (psi) over the section.
   *
   * Let x_c + (zeta - centroid)^a d_a be the best linear fit to x. Its vectors x_c, d_1 and d_2 are
   * the three body vectors. Then phi = psi = 0 is equivalent to
   *
   *   x_c - x_r(centroid) = 0,   t_3 . d_2 = 0,   -t_3 . d_1 = 0,   t_2 . m_1 - t_1 . m_2 = 0,
   *
   * where m_a = I^ab d_b / I^cc, with the second moments I about the centroid. This form is used
   * because it stays well scaled for any unit, origin and slenderness of the section. The
   * derivatives are taken from it directly, since appendix B of the paper drops terms in the first
   * moments.
   *
   * The last equation passes a torque on as two couples in the ratio of the second moments, while a
   * twisted bar carries two equal ones. The difference shears the section in its plane. A
   * diaphragm, which the paper does not have, avoids that by these two equations instead:
   *
   *   (t_2 . d_1 - t_1 . d_2) / 2 = 0,   (t_2 . d_1 + t_1 . d_2) / 2 = 0.
   *
   * The second is left out if another link already holds the shear of the same section.
   *
   * A curved face has three coordinates about its centroid, and psi is the sum of t_i x m_i with
   * m_i = (integral of zeta_i x) / I^cc. Its body vectors are x_c and these three.
   */
  class PartialClamp : public Chain
  {
  public:
    PartialClamp(const LinkGeometry &link, const Releases &releases, const bool is_diaphragm)
      : Chain(link.arm, link.frame, releases, link.length_scale)
    {
      if (link.section.third_moments)
        link_curved_face(link, *link.section.third_moments);
      else
        link_plane_section(link, is_diaphragm);
    }

  private:
    /// A node's factor in a body vector is round-off if it is this small against its other two.
    static constexpr double negligible_factor = 1e-13;

    void
    link_plane_section(const LinkGeometry &link, const bool is_diaphragm)
    {
      directors = {frame[0], frame[1]};
      Layout end_layout = {
        is_diaphragm && !link.is_shear_held ? 7U : 6U, {link.joint}, std::vector<BodyVector>(3)};
      std::vector<BodyVector> &body_vectors = end_layout.body_vectors;
      const Matrix3 &moments = link.section.moments;
      Assert(moments[0][0] > 0, dealii::ExcMessage("A linked section must have an area."));
      const dealii::Tensor<1, 2> centroid(
        {moments[0][1] / moments[0][0], moments[0][2] / moments[0][0]});
      to_centroid = centroid[0] * frame[0] + centroid[1] * frame[1];
      dealii::Tensor<2, 2> inertia;
      for (unsigned int a = 0; a < 2; ++a)
        for (unsigned int b = 0; b < 2; ++b)
          inertia[a][b] = moments[1 + a][1 + b] - moments[0][0] * centroid[a] * centroid[b];

      const dealii::Tensor<2, 2> inverse_inertia = invert(inertia);
      const double radius = std::sqrt(trace(inertia) / moments[0][0]);
      couples = is_diaphragm ? dealii::Tensor<2, 2>(dealii::unit_symmetric_tensor<2>()) : inertia;
      couples /= trace(couples);
      for (const SectionWeights::Node &node : link.section.nodes)
      {
        // The fit is x_c = (integral of x) / A and d_a = (I^-1)_ab (integral of (zeta - centroid)^b
        // x).
        const auto fit =
          inverse_inertia *
          (dealii::Tensor<1, 2>({node.weights[1], node.weights[2]}) - node.weights[0] * centroid);

        // On a beam, many of these factors are zero but for round-off. They are dropped to keep the
        // equations sparse.
        const Vector3 factors({node.weights[0] / moments[0][0], fit[0], fit[1]});
        const Vector3 sizes(
          {std::abs(factors[0]) / radius, std::abs(factors[1]), std::abs(factors[2])});
        for (unsigned int a = 0; a < 3; ++a)
          if (sizes[a] > negligible_factor * sizes.norm())
            body_vectors[a].emplace_back(node.dofs, factors[a]);
      }
      set_end(end_layout);
    }

    void
    link_curved_face(const LinkGeometry &link, const Vector3 &third_moments)
    {
      const Matrix3 &moments = link.section.moments;
      const double polar = moments[1][1] + moments[2][2] + third_moments[2];
      for (unsigned int a = 0; a < 2; ++a)
        directors.push_back((moments[1 + a][1] * frame[0] + moments[1 + a][2] * frame[1] +
                             third_moments[a] * frame[2]) /
                            polar);
      directors.push_back(third_moments * frame / polar);
      Layout end_layout = {6, {link.joint}, std::vector<BodyVector>(4)};
      for (const SectionWeights::Node &node : link.section.nodes)
        for (unsigned int i = 0; i < 4; ++i)
          end_layout.body_vectors[i].emplace_back(node.dofs,
                                                  (i < 3 ? node.weights[i] : node.third_weight) /
                                                    (i == 0 ? moments[0][0] : polar));
      set_end(end_layout);
    }

    void
    linearize_end(const State &state, const Pose &pose, Linearization &result) const override
    {
      add_rigid_motion(state, pose, 0, 6, state.body_vectors[0], 1, to_centroid, result);
      if (directors.size() == 3)
      {
        for (unsigned int k = 0; k < 3; ++k)
        {
          add_projection(state, pose, 3 + k, frame[(k + 2) % 3], (k + 1) % 3, result);
          add_projection(state, pose, 3 + k, -frame[(k + 1) % 3], (k + 2) % 3, result);
        }
        return;
      }
      add_projection(state, pose, 3, frame[2], 1, result);
      add_projection(state, pose, 4, -frame[2], 0, result);
      for (unsigned int a = 0; a < 2; ++a)
      {
        add_projection(state, pose, 5, couples[0][a] * frame[1] - couples[1][a] * frame[0], a,
                       result);
        if (n_end_equations == 7)
          add_projection(state, pose, 6, frame[1 - a] / 2, a, result);
      }
    }

    /// The equations also hold for a section that is half a turn off about any of its axes. At
    /// least one director then points against its t_a.
    bool
    is_end_flipped(const State &state, const Pose &pose) const override
    {
      for (unsigned int a = 0; a < directors.size(); ++a)
        if (directors[a] * frame[a] > 1e-3 &&
            !(pose.of_end(frame[a]) * (directors[a] + state.body_vectors[1 + a]) > 0))
          return true;
      return false;
    }

    /// Add to an equation the change since rest of t . d_a, where t = R Q T, with its derivatives.
    /// The index @p a counts from 0.
    void
    add_projection(const State &state,
                   const Pose &pose,
                   const unsigned int equation,
                   const Vector3 &T,
                   const unsigned int a,
                   Linearization &result) const
    {
      AssertIndexRange(a, directors.size());
      AssertIndexRange(equation, n_end_equations);
      const unsigned int director = 9 + 3 * a;
      const Vector3 t_change = pose.of_end.change_of(T);
      const Vector3 t = T + t_change;
      const Vector3 &d_change = state.body_vectors[1 + a];
      const Vector3 d = directors[a] + d_change;
      const double multiplier = state.multipliers[equation];

      result.values[equation] += t_change * directors[a] + t * d_change;
      result.add_gradient(equation, director, t);
      pose.end_turns.add_gradient(equation, d, t, result);
      if (!state.needs_hessian)
        return;
      pose.end_turns.add_hessian(multiplier * d, t, result);

      // A turn about w changes t by w x t, which gives the mixed derivative with the director.
      for (const Turns::Turn &turn : pose.end_turns.all)
        result.add_symmetric_pair(turn.column, director,
                                  Vector3(multiplier * cross_product_3d(turn.direction, t)));
    }

    /// The body vectors after the first, at rest.
    boost::container::static_vector<Vector3, 3> directors;

    /// The vector from the axis point to the centroid, at rest.
    Vector3 to_centroid;

    /// The shares in which a torque goes to the directors: I^ab / I^cc, or one half each for a
    /// diaphragm.
    dealii::Tensor<2, 2> couples;
  };

  /// The plugin that creates the paper's PartialClamp.
  class PartialClamping : public SlidingType
  {
  public:
    std::unique_ptr<LinkConstraint>
    create(const LinkGeometry &geometry) const override
    {
      return with_stops(std::make_unique<PartialClamp>(
        geometry, releases.within(geometry.plane, geometry.frame), holds_shear()));
    }

    /// The section passes as it is, so no diaphragm keeps it from shearing.
    std::unique_ptr<LinkConstraint>
    create_sliding(LinkGeometry geometry,
                   std::shared_ptr<const Track> track,
                   const double start) const override
    {
      geometry.section = SlidingLink::plain_section();
      const Releases own = releases.within(geometry.plane, geometry.frame);
      return SlidingLink::create(std::make_unique<PartialClamp>(geometry, own, false), own,
                                 std::move(track), start);
    }

    bool
    takes_curved_faces() const override
    {
      return !holds_shear();
    }
  };

  TENON_REGISTER_PLUGIN(LinkType,
                        PartialClamping,
                        "partial",
                        "Ties the mean position and orientation of the section to the joint, and "
                        "leaves the section free to warp and contract.");

  /// The plugin that creates a PartialClamp with the equations of a diaphragm.
  class DiaphragmClamping : public PartialClamping
  {
  public:
    bool
    holds_shear() const override
    {
      return true;
    }
  };

  TENON_REGISTER_PLUGIN(LinkType,
                        DiaphragmClamping,
                        "diaphragm",
                        "Like a thin plate welded in: the section does not shear in its plane, but "
                        "may contract and warp.");
} // namespace Tenon::internal
