#include "joint/chain.h"
#include "joint/chain_type.h"
#include "joint/warping_tie.h"
#include "section/law/section_law.h"
#include "system/rigid_end.h"

namespace Tenon::internal
{
  bool
  RigidEnd::describes(const Structure &structure, const MemberParts &parts, const unsigned int end)
  {
    // A plugin might hand a built-in link another frame than the section's.
    const Member &member = structure.model.members[parts.placed().part];
    const auto *chain = dynamic_cast<const Chain *>(parts.own.constraints[end].constraint.get());
    return dynamic_cast<const ChainType *>(&(end == 0 ? member.from : member.to).link_type()) !=
             nullptr &&
           chain != nullptr && chain->is_rigid();
  }

  RigidEnd::RigidEnd(const Structure &structure, const MemberParts &parts, const unsigned int end)
  {
    const PlacedBody &placed = parts.placed();
    const PlacedConstraint &link = parts.own.constraints[end];
    const MemberGeometry &geometry = structure.geometries[placed.part];
    const SectionWeights section = placed.as_member().section_weights(geometry.stations[end]);
    n_turning_modes = section.nodes.size();
    n_vector_equations = dynamic_cast<const Chain &>(*link.constraint).n_vector_equations();

    // The Jacobian at rest by the end node's unknowns, in the section's directions.
    const DofIndex first = section.nodes[0].dofs[0];
    MatrixXd G = MatrixXd::Zero(link.layout.n_equations, 3L * n_turning_modes);
    for (const auto &[row, column, value] :
         link.constraint->linearize(link.state_at_rest()).jacobian)
      if (column >= 6)
        for (const auto &[unknown, weight] : link.coordinates[column])
          G(row, unknown.global - placed.first_dof - first) += weight * value;
    const Eigen::Matrix3d frame = to_eigen(geometry.axis.frame(geometry.stations[end]));
    for (Index j = 0; j < G.cols(); j += 3)
      G.middleCols<3>(j) *= frame.transpose();
    for (Index i = 0; i < n_vector_equations; i += 3)
      G.middleRows<3>(i) = frame * G.middleRows<3>(i);

    if (parts.splices[end] != nullptr)
    {
      // The extra modes are orthogonal to the first three, so a partial clamp does not see them.
      splice = dynamic_cast<const WarpingTie &>(*parts.splices[end]->constraint).combination;
      n_turning_modes = 3;
      G = G.leftCols<9>().eval();
    }

    // With G S = R^T Q_1^T for the scales S, the columns of S Q_2 are the free shapes.
    VectorXd scales(G.cols());
    for (Index j = 0; j < scales.size(); ++j)
      scales[j] =
        j < 3 ? laws_of(*geometry.section)->gyration_radius : placed.body->dof_scale(first + j);
    const Eigen::HouseholderQR<MatrixXd> qr((G * scales.asDiagonal()).transpose());
    const MatrixXd Q = qr.householderQ();
    const Index m = G.rows();
    free_shapes = Q.rightCols(Q.cols() - m).transpose() * scales.asDiagonal();
    amplitudes = Q.rightCols(Q.cols() - m).transpose() * scales.cwiseInverse().asDiagonal();
    multipliers = qr.matrixQR().topRows(m).triangularView<Eigen::Upper>().solve(
      MatrixXd(Q.leftCols(m).transpose() * scales.asDiagonal()));
  }
} // namespace Tenon::internal
