#include "base/collective.h"
#include "base/threads.h"
#include "body/axial_mesh.h"
#include "body/bar/bar.h"
#include "measure/member_forces.h"
#include "measure/section_motion.h"
#include "section/law/section_law.h"
#include "structure/bedding.h"
#include "structure/masses.h"
#include "structure/section_load.h"
#include "structure/sliding.h"

namespace Tenon::internal
{
  namespace
  {
    /// The diagrams are straight, unless a load acts along the member or it bends far enough to
    /// need a high degree.
    double
    fewest_intervals(const Member &member,
                     const bool has_body_forces,
                     const bool is_in_time,
                     const std::span<const MemberLoad> loads,
                     const MemberGeometry &geometry,
                     const bool is_straight)
    {
      if (member.foundation.exists())
        return std::max(64., 8. * geometry.n_elements);
      const bool has_line_loads = !std::ranges::all_of(loads, &MemberLoad::is_concentrated);

      // Inertia varies as much as the mesh lets it, and is measured at every step.
      if (is_in_time && is_straight && !has_line_loads)
        return std::clamp(2. * geometry.degree * geometry.n_elements, 8., 32.);
      return has_body_forces || has_line_loads || !is_straight ? 16 : geometry.degree > 3 ? 8 : 4;
    }

    /// The same member with its sliding links fixed where they are now.
    MemberGeometry
    with_links_fixed(MemberGeometry geometry, const std::vector<SlidingLoad> &loads)
    {
      // The states from which the peaks of modes are taken must all have the same sections.
      const double negligible_travel = 1e-7 * geometry.axis.length();
      for (std::size_t k = 0; k < loads.size(); ++k)
        if (double &s = geometry.stations[geometry.sliding_stations[k]];
            std::abs(loads[k].s - s) > negligible_travel)
          s = std::clamp(loads[k].s, 0., geometry.axis.length());
      geometry.sliding_stations.clear();
      return geometry;
    }

    /// The ends and the middle of every element, and more where those are too far apart. Where
    /// forces jump, there is a point on either side. At least five points lie between two jumps, so
    /// that the peaks between them can be interpolated.
    std::vector<double>
    sampled_arc_lengths(const MemberGeometry &geometry, const double n_intervals)
    {
      const double length = geometry.axis.length();
      std::vector<double> all;
      all.reserve(static_cast<std::size_t>(n_intervals) + 1);
      for (const std::vector<double> &span : spans_between_stations(geometry))
      {
        const std::size_t n_elements = span.size() - 1;
        const double per_element =
          n_intervals * (span.back() - span.front()) / length / static_cast<double>(n_elements);
        const std::size_t n = std::max<std::size_t>(
          4, 2 * n_elements * static_cast<std::size_t>(std::ceil(per_element / 2 * (1 - 1e-9))));
        for (std::size_t i = 0; i <= n; ++i)
          all.push_back(std::clamp(
            std::lerp(span.front(), span.back(), static_cast<double>(i) / static_cast<double>(n)),
            span.front() + 1e-13 * length, span.back() - 1e-13 * length));
      }
      return all;
    }

    /// The accelerations of a state, if it has any, as the tiny displacements of another one.
    /// Bodies can then tell them for each section.
    struct Accelerations
    {
      Accelerations(const Structure &structure, const State &moving)
      {
        // A rank may have no unknowns at all.
        if (!dealii::Utilities::MPI::logical_or(!moving.accelerations.empty(),
                                                structure.communicator) &&
            structure.model.spin.norm() == 0)
          return;
        State &own = state.emplace(moving.positions_only());
        own.instant = {.constant_factor = 0};
        own.loads.reset();
        own.values = structure.model.spin.norm() > 0 ? structure.masses().centripetal(moving) :
                                                       std::vector<double>(moving.values.size());
        auto values = VectorXd::Map(own.values.data(), length_of(own.values));
        if (!moving.accelerations.empty())
          values += as_vector(moving.accelerations);

        const double size = structure.largest_scaled(own.values);
        factor = size > 0 ? 1e10 * size : 1;
        values /= factor;
        factor *= moving.magnification;
      }

      std::optional<State> state;

      /// What its displacements must be multiplied by.
      double factor = 0;
    };

    /// The balance of the part of a member before each section, which is exact on any mesh.
    class Statics
    {
    public:
      Statics(const Structure &structure,
              const LoadSet &load_set,
              const PlacedBody &placed,
              const State &state,
              const Accelerations &accelerations)
        : model(structure.model)
        , member(model.members[placed.part])
        , geometry(structure.geometries[placed.part])
        , slid(geometry.sliding_stations.empty() ?
                 std::nullopt :
                 std::optional(with_links_fixed(geometry, sliding_loads_on(placed, state))))

        , has_body_forces(load_set.has_field() || accelerations.state)
        , loads(load_set.on_member(placed.part))
        , beam(dynamic_cast<const Beam *>(placed.body.get()))
        , instant{.load_factor = state.load_factor(),
                  .time = state.instant.time,
                  .constant_factor = state.magnification * state.instant.constant_factor}
        , share_of_motion(state.is_first_order() ? 0 : 1)
        , is_straight(geometry.axis.is_uniform() && geometry.axis.curvature(0).norm() == 0)
        , sections(sampled_arc_lengths(
            slid ? *slid : geometry,
            fewest_intervals(
              member, has_body_forces, instant.time.has_value(), loads, geometry, is_straight)))
      {
        if (is_straight && !member.imperfection)
          constant_directors = directors_at(0);
        if (!has_body_forces)
          constant_masses = Eigen::Matrix3d::Zero();
        else if (is_straight && !geometry.end_section)
          constant_masses = masses_at(0);
        field = to_eigen(load_set.field(instant));

        // Besides the reported sections: the concentrated loads, and Gauss points for the others.
        std::vector<double> all = sections;
        const bool is_loaded = !loads.empty() || has_body_forces || member.foundation.exists();
        for (std::size_t i = 1; i < sections.size() && is_loaded; ++i)
          for (const double side : {-1., 1.})
            all.push_back(std::lerp(sections[i - 1], sections[i], 0.5 + side * std::sqrt(3.) / 6));
        for (const MemberLoad &load : loads)
          all.push_back(load.start * geometry.axis.length());
        motions = section_motions(structure, placed, state, all, Bimoments::needed);
        std::vector<SectionMotion> rates(all.size(), {Eigen::Matrix3d::Zero(), 0});
        if (accelerations.state)
          rates =
            section_motions(structure, placed, *accelerations.state, all, Bimoments::needless);

        actions.reserve(all.size() - sections.size() + 2 + member.inner_links.size());
        for (std::size_t k = sections.size(); k + loads.size() < all.size(); ++k)
        {
          const std::size_t i = (k - sections.size()) / 2;
          add(all[k], motions[k],
              (sections[i + 1] - sections[i]) / 2 *
                distributed_forces(all[k], motions[k], accelerations.factor * rates[k].change));
        }
        for (std::size_t l = 0, k = all.size() - loads.size(); k < all.size(); ++l, ++k)
          if (loads[l].is_concentrated())
            add(all[k], motions[k],
                SectionLoad(loads[l], geometry, all[k], instant)
                  .forces(share_of_motion * motions[k].change.rightCols<2>()));
      }

      std::vector<SectionForces>
      forces(const LinkResult *links)
      {
        const Axis &axis = geometry.axis;
        for (std::size_t l = 0; l < 2 + member.inner_links.size(); ++l)
          actions.push_back(
            {(slid ? *slid : geometry).stations[l], links[l].force,
             links[l].moment + cross_product_3d(axis.position(geometry.stations[l]) +
                                                  share_of_motion * links[l].displacement,
                                                links[l].force)});
        std::ranges::sort(actions, {}, &Action::s);

        std::vector<SectionForces> along;
        along.reserve(sections.size());
        Action sum{};
        auto next = actions.begin();
        for (std::size_t i = 0; i < sections.size(); ++i)
        {
          for (; next != actions.end() && next->s < sections[i]; ++next)
            sum = {0, sum.force - next->force, sum.moment - next->moment};
          const Eigen::Matrix3d modes = present(sections[i], motions[i]);
          const Eigen::Matrix3d directions = frame_of<double>(modes.rightCols<2>());
          Matrix3 frame;
          for (unsigned int d = 0; d < 3; ++d)
            frame[d] = to_tensor(directions.col(d));
          const Vector3 point = to_tensor(modes.col(0));
          along.push_back({std::round(1e11 * sections[i] / axis.length()) / 1e11,
                           model.joints[member.from.joint].position + point +
                             (1 - share_of_motion) * to_tensor(motions[i].change.col(0)),
                           to_tensor(motions[i].change.col(0)), frame, frame * sum.force,
                           frame * (sum.moment - cross_product_3d(point, sum.force)),
                           motions[i].bimoment});
          if (is_bar(member.body_type()))
          {
            along.back().force[0] = along.back().force[1] = 0;
            along.back().moment = {};
          }
        }
        return along;
      }

    private:
      /// A force at an arc length, with its moment about the member's origin.
      struct Action
      {
        double s;
        Vector3 force;
        Vector3 moment;
      };

      Eigen::Matrix<double, 3, 2>
      directors_at(const double s) const
      {
        return to_eigen(geometry.axis.frame(s)).topRows<2>().transpose();
      }

      Eigen::Matrix3d
      masses_at(const double s) const
      {
        const Vector3 curvature = geometry.axis.curvature(s);
        Eigen::Matrix3d masses =
          (beam != nullptr ? beam->section_laws().mass_products(s, curvature) :
                             laws_of(*geometry.section)->mass_products(curvature))
            .topLeftCorner<3, 3>();

        // A bar has all its mass on its axis.
        if (is_bar(member.body_type()))
          masses = Eigen::Vector3d(masses(0, 0) + member.added_mass, 0, 0).asDiagonal();
        return masses;
      }

      Eigen::Matrix3d
      present(const double s, const SectionMotion &motion) const
      {
        Eigen::Matrix3d at_rest;
        at_rest.col(0) = to_eigen(geometry.axis.position(s));
        at_rest.rightCols<2>() = constant_directors ? *constant_directors : directors_at(s);
        return at_rest + share_of_motion * motion.change;
      }

      Eigen::Matrix3d
      distributed_forces(const double s,
                         const SectionMotion &motion,
                         Eigen::Matrix3d acceleration) const
      {
        acceleration.col(0) -= field;
        Eigen::Matrix3d sum = -acceleration * (constant_masses ? *constant_masses : masses_at(s));
        if (member.foundation.exists())
          sum += Bedding::forces_on(member.foundation, geometry.axis.frame(s), motion.change);
        for (const MemberLoad &load : loads)
          if (const double at = s / geometry.axis.length(); load.start < at && at < load.end)
            sum += SectionLoad(load, geometry, s, instant)
                     .forces(share_of_motion * motion.change.rightCols<2>());
        return sum;
      }

      void
      add(const double s, const SectionMotion &motion, const Eigen::Matrix3d &on_modes)
      {
        const Eigen::Matrix3d modes = present(s, motion);
        Action &action = actions.emplace_back(Action{s, to_tensor(on_modes.col(0)), {}});
        for (Index a = 0; a < 3; ++a)
          action.moment += to_tensor(modes.col(a).cross(on_modes.col(a)));
      }

      const Model &model;
      const Member &member;
      const MemberGeometry &geometry;

      /// It is set if links slide, and has them where they are now.
      std::optional<MemberGeometry> slid;
      bool has_body_forces;
      Eigen::Vector3d field;
      std::span<const MemberLoad> loads;

      /// It is null for other members.
      const Beam *beam;
      Instant instant;

      /// It is 0 in first order, where forces act on the shape at rest, and 1 otherwise.
      double share_of_motion;
      bool is_straight;

      /// These are set if they are the same all along the member.
      std::optional<Eigen::Matrix<double, 3, 2>> constant_directors;
      std::optional<Eigen::Matrix3d> constant_masses;
      std::vector<double> sections;
      std::vector<SectionMotion> motions;
      std::vector<Action> actions;
    };
  } // namespace

  std::vector<MemberForces>
  measure_member_forces(const Structure &structure,
                        const LoadSet &loads,
                        const State &state,
                        const std::vector<LinkResult> &links,
                        const unsigned int first,
                        const unsigned int count)
  {
    const auto body_from = [&](const unsigned int member)
    { return std::ranges::lower_bound(structure.member_bodies(), member, {}, &PlacedBody::part); };
    const std::span<const PlacedBody> bodies(body_from(first), body_from(first + count));
    const Accelerations accelerations(structure, state);
    std::vector<MemberForces> all(bodies.size());
    const auto measure = [&](const std::size_t i)
    {
      const PlacedBody &placed = bodies[i];
      Statics statics(structure, loads, placed, state, accelerations);
      if (placed.is_owned)
        all[i] = {placed.part, statics.forces(&*std::ranges::lower_bound(links, placed.part, {},
                                                                         &LinkResult::part))};
    };
    std::vector<std::size_t> on_threads;
    std::vector<std::size_t> in_turn;
    for (std::size_t i = 0; i < bodies.size(); ++i)
      if (as_linear_beam(bodies[i]) != nullptr)
        on_threads.push_back(i);
      else if (structure.model.members[bodies[i].part].body_type().is_distributed())
        measure(i);
      else
        in_turn.push_back(i);
    collectively(structure.communicator,
                 [&]
                 {
                   std::ranges::for_each(in_turn, measure);
                   for_each_index(on_threads.size(), 32,
                                  [&](const std::size_t k) { measure(on_threads[k]); });
                 });
    std::erase_if(all, [](const MemberForces &along) { return along.sections.empty(); });
    return all;
  }
} // namespace Tenon::internal
