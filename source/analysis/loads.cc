#include "analysis/loads.h"
#include "analysis/section_load.h"
#include "analysis/tangent_pattern.h"
#include "base/collective.h"

namespace Tenon::internal
{
  using dealii::TrilinosWrappers::SparseMatrix;
  using dealii::TrilinosWrappers::MPI::Vector;

  namespace
  {
    bool
    turns_about_one_axis(const Joint &joint)
    {
      return std::count(joint.fixed.begin() + 3, joint.fixed.end(), true) >= 2;
    }
  } // namespace

  Loads::Loads(const Structure &structure, const SystemLayout &layout)
    : structure(structure)
    , layout(layout)
  {
    collectively(structure.communicator, [&] { find_loaded_cells(); });
    number_shared_sections();
  }

  void
  Loads::find_loaded_cells()
  {
    for (const PlacedCell &cell : structure.cells)
    {
      const PlacedBody &placed = *cell.placed_body;
      for (unsigned int d = 0; d < 3; ++d)
        if (!structure.model.gravity.components[d].is_zero())
          weights[d].push_back(placed.body->weight(cell.index, dealii::Point<3>::unit_vector(d)));
      if (placed.part >= structure.model.members.size())
        continue;
      const double length = structure.geometries[placed.part].axis.length();
      for (const MemberLoad &load : structure.model.members[placed.part].loads)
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
      return std::array<double, 3>{
        static_cast<double>(member),
        static_cast<double>(loaded.load - structure.model.members[member].loads.data()), point.s};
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
    // The shares of a force on a director are its coefficients too, but for the point's length.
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

  bool
  Loads::are_conservative(const Model &model)
  {
    // A moment has no potential, unless the joint turns about one axis only.
    const auto at_joint = [](const Joint &joint)
    {
      return joint.follower_force.is_zero() &&
             ((joint.moment.is_zero() && joint.follower_moment.is_zero()) ||
              turns_about_one_axis(joint));
    };
    return std::ranges::all_of(model.joints, at_joint) &&
           std::ranges::all_of(model.members, [](const Member &member)
                               { return std::ranges::all_of(member.loads, SectionLoad::is_dead); });
  }

  void
  Loads::add(const State &state, const double load_factor, Vector &r, SparseMatrix *K) const
  {
    const std::vector<double> directors = shared_directors(state);
    for (const unsigned int joint : structure.owned_joints)
      add_joint_loads(joint, state, load_factor, r, K);
    for (const LoadedCell &loaded : loaded_cells)
      add_member_load(loaded, state, directors, load_factor, r, K);

    const Vector3 gravity = structure.model.gravity(load_factor);
    for (unsigned int d = 0; d < 3; ++d)
      for (std::size_t c = 0; c < weights[d].size(); ++c)
      {
        const VectorXd forces = gravity[d] * as_vector(weights[d][c]);
        r.add(forces.size(), structure.cells[c].dofs.data(), forces.data());
      }
  }

  void
  Loads::add_joint_loads(const unsigned int j,
                         const State &state,
                         const double load_factor,
                         Vector &r,
                         SparseMatrix *K) const
  {
    const Joint &joint = structure.model.joints[j];
    if (!joint.is_loaded())
      return;
    const Rotation R = state.of_joint(j).rotation;
    const Vector3 follower_force = R(joint.follower_force(load_factor));
    const Vector3 follower_moment = R(joint.follower_moment(load_factor));
    const Vector3 force = joint.force(load_factor) + follower_force;
    Vector3 moment = joint.moment(load_factor) + follower_moment;

    // In exp(theta) R, a change of theta turns the joint by (I + [theta]_x / 2) d theta.
    Matrix3 stiffness = cross_product_matrix((follower_moment - joint.moment(load_factor)) / 2);
    if (turns_about_one_axis(joint))
      stiffness = 0;
    for (unsigned int i = 0; i < 3; ++i)
    {
      const Vector3 t = R(dealii::Point<3>::unit_vector(i));
      const Vector3 couple = joint.director_couples[i](load_factor);
      moment += cross_product_3d(t, couple);
      stiffness += Matrix3((t * couple) * dealii::unit_symmetric_tensor<3>() -
                           symmetrize(outer_product(t, couple)));
    }

    for (unsigned int d = 0; d < 3; ++d)
    {
      r(6 * j + d) += force[d];
      r(6 * j + 3 + d) += moment[d];
      for (unsigned int e = 0; e < 3 && K != nullptr; ++e)
      {
        K->add(6 * j + d, 6 * j + 3 + e, cross_product_matrix(follower_force)[d][e]);
        K->add(6 * j + 3 + d, 6 * j + 3 + e, stiffness[d][e]);
      }
    }
  }

  void
  Loads::add_member_load(const LoadedCell &loaded,
                         const State &state,
                         const std::vector<double> &directors,
                         const double load_factor,
                         Vector &r,
                         SparseMatrix *K) const
  {
    const std::vector<double> values = state.values_on(*loaded.cell);
    const Index n = length_of(values) / 3;
    const bool with_stiffness = K != nullptr && !SectionLoad::is_dead(*loaded.load);
    Eigen::Matrix3Xd forces = Eigen::Matrix3Xd::Zero(3, n);
    dealii::FullMatrix<double> stiffness(with_stiffness ? values.size() : 0);
    for (const LoadPoint &point : loaded.points)
    {
      const SectionLoad load(*loaded.load, structure.geometries[loaded.cell->placed_body->part],
                             point.s, load_factor);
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

      const Eigen::Matrix<double, 9, 6> D = load.derivative(change);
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
    r.add(forces.size(), loaded.cell->dofs.data(), forces.data());
    if (with_stiffness)
      add_cell_matrix(layout.system_dofs(loaded.cell->dofs), stiffness, *K);
  }
} // namespace Tenon::internal
