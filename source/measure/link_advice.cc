// A partial clamp follows a weighted mean of the directors' turns. Under a torque it shears the
// section in its plane, and the joint turns further than the section does.

#include "base/collective.h"
#include "base/text.h"
#include "body/bar/bar.h"
#include "measure/link_advice.h"
#include "measure/section_motion.h"
#include "section/law/section_law.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    using Eigen::Vector3d;

    /// Return the work that the end torques do on the extra turns of the joints, divided by the
    /// work that the end forces do in the member itself.
    double
    share_of_links(const Structure &structure,
                   const PlacedBody &placed,
                   const State &state,
                   const std::span<const LinkResult> ends)
    {
      const MemberGeometry &geometry = structure.geometries[placed.part];
      const SectionLaws &laws = *laws_of(*geometry.section);
      const BeamStrains &strains = laws.strains.beam_strains;
      const Eigen::Vector2d centroid =
        laws.mode_products.block<2, 1>(1, 0) / laws.mode_products(0, 0);
      const MatrixXd compliance = inverse_of_definite(
        MatrixXd::Map(geometry.section->properties().stiffness[0].data(), 6, 6));
      const std::vector<double> places = {0, geometry.axis.length()};
      const std::vector<SectionMotion> motions =
        section_motions(structure, placed, state, places, Bimoments::needless);

      double in_links = 0;
      double in_member = 0;
      for (std::size_t end = 0; end < 2; ++end)
      {
        const Eigen::Matrix<double, 3, 2> at_rest =
          to_eigen(geometry.axis.frame(places[end])).topRows<2>().transpose();
        const Eigen::Matrix<double, 3, 2> change = motions[end].change.rightCols<2>();
        const Eigen::Matrix<double, 3, 2> directors =
          at_rest + (state.is_first_order() ? 0. : 1.) * change;

        // The extra turn is linear in the section's strain in its plane, which the change of the
        // directors' products gives.
        const Eigen::Matrix2d gram = at_rest.transpose() * change + change.transpose() * directors;
        const double turn = laws.link_shear[strains.between(0, 0)] * (gram(0, 0) - gram(1, 1)) / 2 +
                            laws.link_shear[strains.between(0, 1)] * gram(0, 1) / 2;
        Eigen::Matrix3d frame;
        frame << directors, directors.col(0).cross(directors.col(1));
        const Vector3d force = frame.transpose() * to_eigen(ends[end].force);
        const Vector3d moment = frame.transpose() * to_eigen(ends[end].moment);
        const double torque = moment[2] - centroid[0] * force[1] + centroid[1] * force[0];

        constexpr double round_off = 1e-12;
        in_links += std::abs(turn) > round_off ? std::abs(torque * turn) : 0;
        const VectorXd resultants = (VectorXd(6) << force, moment).finished();
        in_member += geometry.axis.length() / 2 * resultants.dot(compliance * resultants);
      }
      return in_links > 0 ? in_links / in_member : 0;
    }
  } // namespace

  void
  advise_on_links(const Structure &structure,
                  const State &state,
                  const std::vector<LinkResult> &links,
                  Log &log)
  {
    constexpr double tolerated_share = 0.04;
    std::vector<Numbered<double>> local;
    for (const PlacedBody &placed : structure.member_bodies())
      if (!structure.model.plane && !is_bar(structure.model.members[placed.part].body_type()) &&
          laws_of(*structure.geometries[placed.part].section)->link_shear.size() > 0)
      {
        const auto ends = std::span(links).subspan(
          structure.first_links[placed.part] - structure.first_links[0], 2);
        if (const double share = share_of_links(structure, placed, state, ends);
            share > tolerated_share && placed.is_owned)
          local.push_back({placed.part, share});
      }

    std::vector<Numbered<double>> soft = concatenate(structure.communicator, local);
    std::ranges::sort(soft, {}, &Numbered<double>::index);
    std::vector<std::string> names;
    double largest = 0;
    for (const auto &[member, share] : soft)
    {
      names.push_back('"' + structure.model.part_name(member) + '"');
      largest = std::max(largest, share);
    }
    if (!names.empty())
      log.warn(fmt::format(
        "partial clamps let the ends of {} shear in their plane under torque, which makes them up "
        "to {:.0f} % more flexible. Set \"Clamping = diaphragm\" in their links, or make a "
        "straight run "
        "one member with inner links.",
        join(names, 6), 100 * largest));
  }
} // namespace Tenon::internal
