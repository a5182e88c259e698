#include "analysis/member_forces.h"
#include "base/collective.h"
#include "body/axial_mesh.h"
#include "section/section_law.h"

namespace Tenon::internal
{
  namespace
  {
    /// The ends and the middle of every element. Where forces jump, there is a point on either
    /// side.
    std::vector<double>
    sampled_arc_lengths(const MemberGeometry &geometry)
    {
      const double length = geometry.axis.length();
      std::vector<double> all;
      for (const std::vector<double> &span : spans_between_stations(geometry))
      {
        const std::size_t n = 2 * (span.size() - 1);
        for (std::size_t i = 0; i <= n; ++i)
          all.push_back(std::clamp(
            std::lerp(span.front(), span.back(), static_cast<double>(i) / static_cast<double>(n)),
            span.front() + 1e-13 * length, span.back() - 1e-13 * length));
      }
      return all;
    }

    std::vector<SectionIntegrals>
    whole_sections(const Structure &structure,
                   const PlacedBody &placed,
                   const State &state,
                   const std::vector<double> &arc_lengths)
    {
      std::vector<SectionIntegrals> integrals;
      const auto integrate = [&]
      { integrals = placed.body->integrate_sections(arc_lengths, state.values_of(placed)); };
      if (!structure.model.members[placed.member].body_type().is_distributed())
      {
        integrate();
        return integrals;
      }
      collectively(structure.communicator, integrate);
      static_assert(sizeof(SectionIntegrals) == 10 * sizeof(double));
      MPI_Allreduce(MPI_IN_PLACE, integrals.data(), static_cast<int>(10 * integrals.size()),
                    MPI_DOUBLE, MPI_SUM, structure.communicator);
      return integrals;
    }

    /// The orthonormal frame nearest to two directors.
    Matrix3
    frame_of(const Vector3 &d_1, const Vector3 &d_2)
    {
      Matrix3 frame;
      frame[2] = cross_product_3d(d_1, d_2);
      frame[2] /= frame[2].norm();
      frame[0] = d_1 + cross_product_3d(d_2, frame[2]);
      frame[0] /= frame[0].norm();
      frame[1] = cross_product_3d(frame[2], frame[0]);
      return frame;
    }

    /// From the balance of the part of the member before each section, which is exact on any mesh.
    MemberForces
    forces_by_statics(const Structure &structure,
                      const unsigned int member,
                      const std::vector<double> &arc_lengths,
                      const std::vector<SectionIntegrals> &integrals,
                      const LinkResult *links)
    {
      const MemberGeometry &geometry = structure.geometries[member];
      const Axis &axis = geometry.axis;
      const Eigen::Matrix3d fit =
        geometry.section->laws->mode_products.topLeftCorner<3, 3>().inverse();
      const Vector3 &origin =
        structure.model.joints[structure.model.members[member].from.joint].position;

      MemberForces along{member, {}};
      for (std::size_t i = 0; i < arc_lengths.size(); ++i)
      {
        const double s = arc_lengths[i];
        std::array<Vector3, 3> change = {};
        for (Index a = 0; a < 3; ++a)
          for (Index b = 0; b < 3; ++b)
            change[a] += fit(a, b) * integrals[i].displacement[b];
        const Vector3 point = axis.position(s) + change[0];

        Vector3 force;
        Vector3 moment;
        for (std::size_t l = 0; l < geometry.stations.size(); ++l)
          if (geometry.stations[l] < s)
          {
            force -= links[l].force;
            moment -= links[l].moment + cross_product_3d(axis.position(geometry.stations[l]) +
                                                           links[l].displacement - point,
                                                         links[l].force);
          }
        const Matrix3 at_rest = axis.frame(s);
        const Matrix3 frame = frame_of(at_rest[0] + change[1], at_rest[1] + change[2]);
        along.sections.push_back({std::round(1e11 * s / axis.length()) / 1e11, origin + point,
                                  change[0], frame, frame * force, frame * moment,
                                  integrals[i].bimoment});
      }
      return along;
    }
  } // namespace

  std::vector<MemberForces>
  measure_member_forces(const Structure &structure,
                        const State &state,
                        const std::vector<LinkResult> &links)
  {
    std::vector<MemberForces> all;
    for (const PlacedBody &placed : structure.bodies)
    {
      const std::vector<double> arc_lengths =
        sampled_arc_lengths(structure.geometries[placed.member]);
      const std::vector<SectionIntegrals> integrals =
        whole_sections(structure, placed, state, arc_lengths);
      if (placed.is_owned)
        all.push_back(forces_by_statics(
          structure, placed.member, arc_lengths, integrals,
          &*std::ranges::lower_bound(links, placed.member, {}, &LinkResult::member)));
    }
    return all;
  }

  std::vector<LargestStress>
  measure_largest_stresses(const Structure &structure, const State &state)
  {
    std::vector<Numbered<LargestStress>> local;
    collectively(
      structure.communicator,
      [&]
      {
        for (const PlacedBody &placed : structure.bodies)
        {
          const StressPeak peak = placed.body->largest_stress(state.values_of(placed));
          const MemberGeometry &geometry = structure.geometries[placed.member];
          const Matrix3 frame = geometry.axis.frame(peak.s);
          const Vector3 &origin =
            structure.model.joints[structure.model.members[placed.member].from.joint].position;
          local.push_back({placed.member,
                           {peak.von_mises, std::round(1e9 * peak.s / geometry.axis.length()) / 1e9,
                            geometry.section->origin + peak.zeta,
                            origin + geometry.axis.position(peak.s) + peak.zeta[0] * frame[0] +
                              peak.zeta[1] * frame[1]}});
        }
      });

    std::vector<LargestStress> largest(structure.model.members.size());
    for (const auto &[member, stress] : concatenate(structure.communicator, local))
      if (stress.von_mises >= largest[member].von_mises)
        largest[member] = stress;
    return largest;
  }
} // namespace Tenon::internal
