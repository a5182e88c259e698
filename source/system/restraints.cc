#include "body/bar/bar.h"
#include "joint/axes.h"
#include "joint/chain.h"
#include "joint/pin.h"
#include "section/law/section_law.h"
#include "structure/masses.h"
#include "system/restraints.h"

#include <Eigen/Eigenvalues>

namespace Tenon::internal
{
  namespace
  {
    void
    add_row(Restraint &restraint, const Vector3 &on_translation, const Vector3 &on_rotation)
    {
      RigidMotion::Map(restraint.rows.at(restraint.n_rows++).data()) << to_eigen(on_translation),
        to_eigen(on_rotation);
    }

    /// A bar counts as a rigid part too. Its first pin keeps it from spinning, which restrains
    /// nothing else, and its second lets a slack bar slide.
    void
    describe_pin(const PlacedConstraint &placed,
                 const Structure &structure,
                 const Holding &holding,
                 Restraint &restraint)
    {
      const unsigned int member = placed.part.value();
      const unsigned int end = placed.number - structure.first_links[member];
      const Axis &axis = structure.geometries[member].axis;
      const Vector3 chord = axis.position(axis.length()) - axis.position(0);
      const Matrix3 frame = frame_of_axes({chord, axis.frame(0)[0]});
      restraint.point = structure.model.origin_of(member) + axis.position(end * axis.length());
      const bool is_followed =
        holding.follows_bars ||
        (holding.by_pretension && structure.model.members[member].pretension > 0);
      if (!is_followed && end == 0)
        return;
      restraint.n_rows = 0;
      for (unsigned int d = 1; d < 3 && is_followed; ++d)
        add_row(restraint, frame[d], {});
      if (end == 0 || !holding.is_open || !holding.is_open(placed, 0))
        add_row(restraint, frame[0], {});
      if (end == 0)
        add_row(restraint, {}, frame[0]);
    }

    /// Tell how the ground holds a member through its foundation, or a taut bar against turning.
    void
    restrain_by_ground(const Structure &structure,
                       const Holding &holding,
                       const unsigned int member,
                       const std::function<void(const Restraint &)> &use)
    {
      const Model &model = structure.model;
      const Axis &axis = structure.geometries[member].axis;
      const auto at = [&](const double fraction) -> Restraint
      {
        return {model.origin_of(member) + axis.position(fraction * axis.length()),
                ground_of(model),
                static_cast<unsigned int>(model.joints.size()) + member,
                0,
                {}};
      };
      if (holding.by_pretension && model.members[member].pretension > 0 &&
          is_bar(model.members[member].body_type()))
      {
        Restraint restraint = at(0);
        const Matrix3 frame =
          frame_of_axes({axis.position(axis.length()) - axis.position(0), axis.frame(0)[0]});
        add_row(restraint, {}, frame[1]);
        add_row(restraint, {}, frame[2]);
        use(restraint);
      }

      // Four points do not lie in one plane unless the whole axis does.
      if (const Foundation &foundation = model.members[member].foundation; foundation.exists())
        for (const double fraction : {0., 0.29, 0.62, 1.})
        {
          Restraint restraint = at(fraction);
          for (unsigned int i = 0; i < 6; ++i)
            if (foundation.stiffness[i])
              restraint.rows[restraint.n_rows++][i] = 1;
          use(restraint);
        }
    }

    /// Tell which motions the masses resist, as if they were springs to the ground.
    void
    restrain_by_masses(const Structure &structure,
                       const std::function<void(const Restraint &)> &use)
    {
      const Model &model = structure.model;
      const Masses &masses = structure.masses();
      const auto hold_point = [&](const unsigned int part, const Vector3 &point)
      {
        Restraint restraint{point, ground_of(model), part, 0, {}};
        for (unsigned int d = 0; d < 3; ++d)
          add_row(restraint, dealii::Point<3>::unit_vector(d), {});
        use(restraint);
      };

      for (const unsigned int j : masses.heavy_joints)
      {
        const Joint &joint = model.joints[j];
        Restraint restraint{joint.position, j, ground_of(model), 0, {}};
        for (unsigned int d = 0; d < 3 && joint.mass > 0; ++d)
          add_row(restraint, dealii::Point<3>::unit_vector(d), {});
        const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> principal(to_eigen(joint.inertia));
        for (Index d = 0; d < 3; ++d)
          if (principal.eigenvalues()[d] > 1e-12 * joint.inertia.norm())
            add_row(restraint, {}, to_tensor(principal.eigenvectors().col(d)));
        use(restraint);
      }

      for (const PlacedBody &placed : structure.bodies)
      {
        if (!placed.is_owned || masses.of_parts[placed.part] == 0)
          continue;
        const unsigned int part = model.joints.size() + placed.part;
        const Member *member =
          placed.part < model.members.size() ? &model.members[placed.part] : nullptr;
        const auto point_at = [&](const double fraction)
        {
          const Axis &axis = structure.geometries[placed.part].axis;
          return model.origin_of(placed.part) + axis.position(fraction * axis.length());
        };
        if (member != nullptr && is_bar(member->body_type()))
        {
          hold_point(member->from.joint, point_at(0));
          hold_point(member->to.joint, point_at(1));
        }
        else if (member != nullptr && member->added_mass > 0 &&
                 laws_of(*member->section)->masses({})[0] == 0)
          for (const double fraction : {0., 0.29, 0.62, 1.})
            hold_point(part, point_at(fraction));
        else
          use({{}, ground_of(model), part, 6, {}});
      }
    }

    /// The state at rest of a constraint, with its gaps as the holding has them.
    Constraint::State
    rest_under(const Holding &holding,
               const PlacedConstraint &placed,
               const Constraint::Layout &layout)
    {
      Constraint::State state = layout.state_at_rest();
      if (const auto *gapped = dynamic_cast<const Gapped *>(placed.constraint.get()))
        for (unsigned int k = 0; k < gapped->gaps.size(); ++k)
          gapped->set(state.variables, k, {holding.is_open && holding.is_open(placed, k)});
      return state;
    }
  } // namespace

  Restraint
  restraint_of(const PlacedConstraint &placed, const Structure &structure, const Holding &holding)
  {
    // A constraint does not change under a common rigid motion, so it is enough to move its first
    // joint and to hold whatever lies on its other side.
    const auto first_part = static_cast<unsigned int>(structure.model.joints.size());
    const auto joint = [&](const unsigned int j)
    { return placed.coordinates[6UL * j][0].unknown.global / 6; };
    Restraint restraint{structure.model.joints[joint(0)].position,
                        joint(0),
                        placed.part                ? first_part + *placed.part :
                        placed.layout.n_joints > 1 ? joint(1) :
                                                     ground_of(structure.model),
                        6,
                        {}};

    if (dynamic_cast<const Pin *>(placed.constraint.get()) != nullptr)
    {
      describe_pin(placed, structure, holding, restraint);
      return restraint;
    }

    // A chain without releases is rigid.
    if (placed.layout.own_unknowns.empty() &&
        dynamic_cast<const Chain *>(placed.constraint.get()) != nullptr)
      return restraint;

    // Split the Jacobian into the columns of the joint and those of the own unknowns. Whatever
    // resists counts as rigid: a spring on the joint adds a row, and a resisted own unknown loses
    // its column.
    const Constraint::Layout layout = placed.constraint->layout();
    const auto first_own = static_cast<Index>(placed.first_own_column());
    MatrixXd by_joint = MatrixXd::Zero(layout.n_equations + 6, 6);
    MatrixXd by_own = MatrixXd::Zero(by_joint.rows(), length_of(layout.own_unknowns));
    for (const auto &entry :
         placed.constraint->linearize(rest_under(holding, placed, layout)).jacobian)
      if (entry.column < 6)
        by_joint(entry.row, entry.column) +=
          entry.value * (entry.column < 3 ? structure.typical_length : 1);
      else if (entry.column >= first_own)
        by_own(entry.row, entry.column - first_own) += entry.value;
    const Matrix3 spring_axes = frame_of_axes(placed.role == PlacedConstraint::Role::support ?
                                                structure.model.joints[placed.joint].support_axes :
                                                std::vector<Vector3>());
    std::vector<Index> free;
    for (unsigned int column = 0; column < placed.coordinates.size(); ++column)
    {
      const bool is_resisted = std::ranges::count(layout.resisted_coordinates, column) > 0;
      if (column < 6 && is_resisted)
        by_joint.row(layout.n_equations + column).segment<3>(column - column % 3) =
          to_eigen(spring_axes[column % 3]);
      if (column >= first_own && !is_resisted &&
          (placed.layout.has_gaps ?
             !by_own.col(column - first_own).isZero(0) :
             layout.own_unknowns[column - first_own] != Constraint::Quantity::force))
        free.push_back(column - first_own);
    }
    by_own = by_own(Eigen::all, free).eval();

    // To remove the units, each own unknown is scaled to match the joint's columns in the rows
    // that have both, and then the rows are normalized.
    const VectorXd joint_norms = by_joint.rowwise().norm();
    const VectorXd row_factors = (joint_norms.array() > 0).select(joint_norms.cwiseInverse(), 0);
    by_own *= (row_factors.asDiagonal() * by_own)
                .colwise()
                .norm()
                .cwiseMax(1e-100)
                .cwiseInverse()
                .asDiagonal();
    const VectorXd scaling = (joint_norms.array() > 0)
                               .select(joint_norms.cwiseMax(1e-6 * by_joint.norm()),
                                       by_own.rowwise().norm().cwiseMax(1e-100))
                               .cwiseInverse();
    by_joint = scaling.asDiagonal() * by_joint;
    by_own = scaling.asDiagonal() * by_own;

    // What the free own unknowns can make up for does not restrain the joint, and is projected
    // out.
    if (!free.empty())
      by_joint -= by_own * solve_dense(by_own.transpose() * by_own, by_own.transpose() * by_joint);

    // Keep the independent rows, and make them orthonormal by Gram and Schmidt's method.
    const std::vector<Index> independent = independent_columns(by_joint.transpose(), 1e-10);
    MatrixXd rows = by_joint(independent, Eigen::all);
    restraint.n_rows = rows.rows();
    for (Index i = 0; i < rows.rows(); ++i)
    {
      rows.row(i) -= rows.row(i) * rows.topRows(i).transpose() * rows.topRows(i);
      RigidMotion::Map(restraint.rows[i].data()) = rows.row(i) /= rows.row(i).norm();
    }
    return restraint;
  }

  void
  for_each_restraint(const Structure &structure,
                     const Holding &holding,
                     const std::function<void(const Restraint &)> &use)
  {
    const unsigned int ground = ground_of(structure.model);
    for (unsigned int i = 0; i < structure.solids.size(); ++i)
    {
      const DoFHandlerBody &solid = *structure.solids[i];
      const auto rows = solid.held_motions(solid.center(), structure.typical_length);
      Restraint restraint{solid.center(),
                          static_cast<unsigned int>(ground - structure.solids.size() + i),
                          ground,
                          static_cast<unsigned int>(rows.size()),
                          {}};
      std::ranges::copy(rows, restraint.rows.begin());
      if (dealii::Utilities::MPI::this_mpi_process(structure.communicator) == 0)
        use(restraint);
    }
    for (const PlacedConstraint &placed : structure.constraints)
      if (placed.layout.n_joints > 0)
        use(restraint_of(placed, structure, holding));
    for (const PlacedBody &placed : structure.member_bodies())
      if (placed.is_owned)
        restrain_by_ground(structure, holding, placed.part, use);
    if (holding.by_inertia)
      restrain_by_masses(structure, use);
  }

  RigidMotion
  row_at(const Restraint &restraint,
         const unsigned int row,
         const Vector3 &point,
         const double length)
  {
    RigidMotion shifted = RigidMotion::Map(restraint.rows[row].data());
    shifted.tail<3>() +=
      to_eigen((restraint.point - point) / length).cross(Eigen::Vector3d(shifted.head<3>()));
    return shifted;
  }

  FreeMotions::Matrix
  restraint_matrix(const std::vector<Restraint> &restraints,
                   const std::vector<Index> &cluster_of,
                   const std::vector<Vector3> &centers,
                   const double length)
  {
    std::vector<Eigen::Triplet<double, Index>> entries;
    Index row = 0;
    for (const Restraint &restraint : restraints)
      for (unsigned int i = 0;
           i < restraint.n_rows && cluster_of[restraint.part] != cluster_of[restraint.other_part];
           ++i, ++row)
        for (const auto &[part, sign] :
             {std::pair(restraint.part, 1.), std::pair(restraint.other_part, -1.)})
          if (const Index cluster = cluster_of[part]; cluster >= 0)
          {
            const RigidMotion shifted = row_at(restraint, i, centers[cluster], length);
            for (Index k = 0; k < 6; ++k)
              if (shifted[k] != 0)
                entries.emplace_back(row, 6 * cluster + k, sign * shifted[k]);
          }

    // Eigen's wrapper of SPQR wants no fewer rows than columns.
    FreeMotions::Matrix matrix(std::max(row, 6 * length_of(centers)), 6 * length_of(centers));
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }
} // namespace Tenon::internal
