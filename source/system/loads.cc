#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "model/member_check.h"
#include "structure/section_load.h"
#include "structure/time_step.h"
#include "system/loads.h"

#include <fmt/format.h>

namespace Tenon::internal
{

  namespace
  {
    bool
    turns_about_one_axis(const Model &model, const unsigned int joint)
    {
      const std::array<bool, 6> &fixed = model.joints[joint].fixed;
      return model.plane || std::count(fixed.begin() + 3, fixed.end(), true) >= 2;
    }
  } // namespace

  bool
  are_conservative(const LoadSet &loads, const Model &model)
  {
    // A moment has no potential, unless the joint turns about one axis only.
    const auto at_joint = [&](const JointLoad &load)
    {
      return load.follower_force.is_zero() &&
             ((load.moment.is_zero() && load.follower_moment.is_zero()) ||
              turns_about_one_axis(model, load.joint));
    };
    return std::ranges::all_of(loads.on_joints, at_joint) &&
           std::ranges::all_of(loads.on_members,
                               [](const auto &on_member) {
                                 return std::ranges::all_of(on_member.second, SectionLoad::is_dead);
                               });
  }

  Loads::Loads(const Structure &structure, std::shared_ptr<const LoadSet> set)
    : set(std::move(set))
    , structure(structure)
  {
    check();
    for (const JointLoad &load : this->set->on_joints)
      if (std::ranges::binary_search(structure.owned_joints, load.joint))
        on_owned_joints.push_back(&load);
    collectively(structure.communicator, [&] { find_loaded_cells(); });
    number_shared_sections();
  }

  void
  Loads::check() const
  {
    const Model &model = structure.model;
    for (const JointLoad &load : set->on_joints)
      if (load.joint >= model.joints.size())
        throw InputError(
          fmt::format("A load acts on the joint number {}, which does not exist.", load.joint));
    check_truss_joints();
    const auto require_heated = [&](const unsigned int part)
    {
      if (part >= model.n_parts() || !is_heated(model, part))
        throw InputError("A temperature can be applied only to a part that has one in the model.");
    };
    for (const auto &[solid, loads] : set->on_solids)
      require_heated(model.members.size() + solid);
    for (const auto &[member, loads] : set->on_members)
    {
      if (member >= model.members.size())
        throw InputError(
          fmt::format("A load acts on the member number {}, which does not exist.", member));

      for (const MemberLoad &load : loads)
        check_load(model.members[member], load);
      if (std::ranges::any_of(loads, &MemberLoad::has_temperature))
        require_heated(member);

      // A mesh has a node at each station, where the forces may jump.
      const MemberGeometry &geometry = structure.geometries[member];
      const auto is_station = [&](const double at)
      {
        return std::ranges::any_of(geometry.stations, [&](const double s)
                                   { return std::abs(s / geometry.axis.length() - at) < 1e-12; });
      };
      for (const MemberLoad &load : loads)
        if (!is_station(load.start) || !is_station(load.end) || load.start > load.end)
          throw InputError(fmt::format("A load on \"{}\" runs from {} to {}. It must start and end "
                                       "at an end of the member, at a "
                                       "link, or where one of the model's own loads does.",
                                       model.members[member].name, load.start, load.end));
    }
  }

  void
  Loads::check_truss_joints() const
  {
    for (const JointLoad &load : set->on_joints)
    {
      const Joint &joint = structure.model.joints[load.joint];
      const bool turns = !load.follower_force.is_zero() || !load.follower_moment.is_zero() ||
                         !std::ranges::all_of(load.director_couples, &VectorSchedule::is_zero);
      for (unsigned int d = 0; d < 3 && structure.is_truss_joint[load.joint]; ++d)
        if (!joint.fixed[3 + d] && !joint.stiffness[3 + d] &&
            (turns || !(joint.support_axes.empty() ? load.moment.components[d].is_zero() :
                                                     load.moment.is_zero())))
          throw InputError(
            fmt::format("Joint {}: only bars meet here, so nothing takes a moment, or turns a "
                        "follower load. Fix its rotations, or use a beam.",
                        joint.name));
    }
  }

  void
  Loads::find_loaded_cells()
  {
    for (const PlacedCell &cell : structure.cells)
    {
      const PlacedBody &placed = *cell.placed_body;
      for (unsigned int d = 0; d < 3; ++d)
        if (!set->gravity.components[d].is_zero() ||
            !set->ground_acceleration.components[d].is_zero())
          weights[d].push_back(placed.body->weight(cell.index, dealii::Point<3>::unit_vector(d)));
      if (placed.part >= structure.model.members.size())
        continue;
      const double length = structure.geometries[placed.part].axis.length();
      for (const MemberLoad &load : set->on_member(placed.part))
        if (std::vector<LoadPoint> points =
              placed.as_member().load_points(cell.index, load.start * length, load.end * length);
            !points.empty())
          loaded_cells.push_back({&cell, &load, std::move(points)});
    }
  }

  void
  Loads::number_shared_sections()
  {
    const auto key_of = [&](const LoadedCell &loaded, const LoadPoint &point)
    {
      const unsigned int member = loaded.cell->placed_body->part;
      return std::array<double, 3>{static_cast<double>(member),
                                   static_cast<double>(loaded.load - set->on_member(member).data()),
                                   point.s};
    };
    const auto is_shared = [&](const LoadedCell &loaded)
    {
      return !SectionLoad::is_dead(*loaded.load) &&
             structure.model.members[loaded.cell->placed_body->part].body_type().is_distributed();
    };

    std::vector<std::array<double, 3>> keys;
    for (const LoadedCell &loaded : loaded_cells)
      for (std::size_t q = 0; q < loaded.points.size() && is_shared(loaded); ++q)
        keys.push_back(key_of(loaded, loaded.points[q]));
    keys = concatenate(structure.communicator, keys);
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    n_shared_sections = keys.size();
    for (LoadedCell &loaded : loaded_cells)
      for (std::size_t q = 0; q < loaded.points.size() && is_shared(loaded); ++q)
        loaded.sections.push_back(std::ranges::lower_bound(keys, key_of(loaded, loaded.points[q])) -
                                  keys.begin());
  }

  std::vector<double>
  Loads::shared_directors(const State &state) const
  {
    // A term's shares of the forces on the directors are also its weights in their motion, up to
    // the
    // length that the point stands for. The seventh sum is that length.
    std::vector<double> sums(7 * n_shared_sections);
    for (const LoadedCell &loaded : loaded_cells)
      for (std::size_t q = 0; q < loaded.sections.size(); ++q)
        for (const LoadPoint::Term &term : loaded.points[q].terms)
        {
          for (unsigned int k = 0; k < 6; ++k)
            sums[7 * loaded.sections[q] + k] +=
              term.shares[1 + k / 3] *
              state.values[loaded.cell->local_dofs[3 * term.vector + k % 3]];
          sums[7 * loaded.sections[q] + 6] += term.shares[0];
        }
    if (!sums.empty())
      dealii::Utilities::MPI::sum(sums, structure.communicator, sums);
    std::vector<double> directors(6 * n_shared_sections);
    for (std::size_t i = 0; i < directors.size(); ++i)
      directors[i] = sums[i / 6 * 7 + i % 6] / sums[i / 6 * 7 + 6];
    return directors;
  }

  void
  Loads::add_live(const State &state, const Instant &instant, DistributedSink &sink) const
  {
    const std::optional<State> middle =
      state.step ? std::optional(state.step->middle_of(state)) : std::nullopt;
    const State &loaded_state = middle ? *middle : state;
    const double share = middle ? 0.5 : 1;
    const std::vector<double> directors = shared_directors(loaded_state);
    for (const JointLoad *load : on_owned_joints)
      add_joint_load(*load, loaded_state, instant, sink, share);
    for (const LoadedCell &loaded : loaded_cells)
      if (!SectionLoad::is_dead(*loaded.load))
        add_member_load(loaded, loaded_state.values_on(*loaded.cell), directors, instant, sink,
                        share);
  }

  bool
  Loads::has_dead_loads() const
  {
    return set->has_field() || !set->on_members.empty();
  }

  void
  Loads::add_dead(const Instant &instant, DistributedSink &sink) const
  {
    for (const LoadedCell &loaded : loaded_cells)
      if (SectionLoad::is_dead(*loaded.load))
        add_member_load(loaded, std::vector<double>(loaded.cell->dofs.size()), {}, instant, sink);

    const Vector3 gravity = set->field(instant);
    const dealii::FullMatrix<double> no_stiffness;
    for (const unsigned int j : structure.owned_joints)
      if (const Vector3 weight = structure.model.joints[j].mass * gravity; weight.norm() > 0)
        sink.add_block({6 * j, 6 * j + 1, 6 * j + 2}, {weight.begin_raw(), 3}, no_stiffness);
    for (unsigned int d = 0; d < 3; ++d)
      for (std::size_t c = 0; c < weights[d].size(); ++c)
      {
        const VectorXd forces = gravity[d] * as_vector(weights[d][c]);
        sink.add_block(structure.cells[c].dofs, {forces.data(), weights[d][c].size()},
                       no_stiffness);
      }
  }

  void
  Loads::add_joint_load(const JointLoad &load,
                        const State &state,
                        const Instant &instant,
                        DistributedSink &sink,
                        const double share_of_stiffness) const
  {
    // Most loads are plain forces, which have no stiffness.
    const auto is_absent = [&](const VectorSchedule &part) { return part(instant) == Vector3(); };
    if (is_absent(load.moment) && is_absent(load.follower_force) &&
        is_absent(load.follower_moment) && std::ranges::all_of(load.director_couples, is_absent))
    {
      const Vector3 force = load.force(instant);
      const DofIndex first = 6 * load.joint;
      return sink.add_block({first, first + 1, first + 2}, std::array{force[0], force[1], force[2]},
                            dealii::FullMatrix<double>(0));
    }

    const Rotation R = state.of_joint(load.joint).rotation;
    const Vector3 follower_force = R(load.follower_force(instant));
    const Vector3 follower_moment = R(load.follower_moment(instant));
    const Vector3 force = load.force(instant) + follower_force;
    Vector3 moment = load.moment(instant) + follower_moment;

    // In exp(theta) R, a change of theta turns the joint by (I + [theta]_x / 2) d theta. So a
    // moment m of fixed direction has the stiffness -[m]_x / 2, and one that turns along has +[m]_x
    // / 2.
    Matrix3 of_moments = cross_product_matrix((follower_moment - load.moment(instant)) / 2);
    if (turns_about_one_axis(structure.model, load.joint))
      of_moments = 0;

    // A couple c on the turned axis t has the potential -c . t.
    for (unsigned int i = 0; i < 3; ++i)
    {
      const Vector3 t = R(dealii::Point<3>::unit_vector(i));
      const Vector3 couple = load.director_couples[i](instant);
      moment += cross_product_3d(t, couple);
      of_moments += Matrix3((t * couple) * dealii::unit_symmetric_tensor<3>() -
                            symmetrize(outer_product(t, couple)));
    }

    std::vector<DofIndex> dofs(6);
    std::iota(dofs.begin(), dofs.end(), 6 * load.joint);
    dealii::FullMatrix<double> stiffness(6);
    const Matrix3 of_force = cross_product_matrix(follower_force);
    for (unsigned int d = 0; d < 3; ++d)
      for (unsigned int e = 0; e < 3; ++e)
      {
        stiffness(d, 3 + e) = share_of_stiffness * of_force[d][e];
        stiffness(3 + d, 3 + e) = share_of_stiffness * of_moments[d][e];
      }
    sink.add_block(dofs, std::array{force[0], force[1], force[2], moment[0], moment[1], moment[2]},
                   stiffness);
  }

  void
  Loads::add_member_load(const LoadedCell &loaded,
                         const std::vector<double> &values,
                         const std::vector<double> &directors,
                         const Instant &instant,
                         DistributedSink &sink,
                         const double share_of_stiffness) const
  {
    const Index n = length_of(values) / 3;
    const bool with_stiffness = sink.wants_tangent() && !SectionLoad::is_dead(*loaded.load);
    Eigen::Matrix3Xd forces = Eigen::Matrix3Xd::Zero(3, n);
    dealii::FullMatrix<double> stiffness(with_stiffness ? values.size() : 0);
    for (const LoadPoint &point : loaded.points)
    {
      const SectionLoad load(*loaded.load, structure.geometries[loaded.cell->placed_body->part],
                             point.s, instant);
      SectionLoad::Directors change = SectionLoad::Directors::Zero();
      for (const LoadPoint::Term &term : point.terms)
        change += Eigen::Vector3d::Map(&values[3UL * term.vector]) *
                  Eigen::RowVector2d(term.in_directors[0], term.in_directors[1]);
      if (!loaded.sections.empty())
        change = SectionLoad::Directors::Map(
          &directors[6 * loaded.sections[&point - loaded.points.data()]]);
      const Eigen::Matrix3d on_section = load.forces(change);
      for (const LoadPoint::Term &term : point.terms)
        forces.col(term.vector) += on_section * to_eigen(term.shares);
      if (!with_stiffness)
        continue;

      const Eigen::Matrix<double, 9, 6> D = share_of_stiffness * load.derivative(change);
      auto matrix = RowMajorMatrix::Map(&stiffness(0, 0), 3 * n, 3 * n);
      for (const LoadPoint::Term &row : point.terms)
      {
        const Eigen::Matrix<double, 3, 6> part = row.shares[0] * D.topRows<3>() +
                                                 row.shares[1] * D.middleRows<3>(3) +
                                                 row.shares[2] * D.bottomRows<3>();
        for (const LoadPoint::Term &column : point.terms)
          matrix.block<3, 3>(3L * row.vector, 3L * column.vector) -=
            column.in_directors[0] * part.leftCols<3>() +
            column.in_directors[1] * part.rightCols<3>();
      }
    }
    sink.add_block(loaded.cell->dofs, {forces.data(), values.size()}, stiffness);
  }
} // namespace Tenon::internal
