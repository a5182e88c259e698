#include "body/beam/split_element.h"
#include "section/taper.h"

namespace Tenon::internal
{
  namespace
  {
    /// The member keeps its length, on which the stiffness of what is rigid depends, and its first
    /// directions, which tell how it lies in a plane.
    MemberGeometry
    straightened(const MemberGeometry &member, const double s)
    {
      const double length = member.axis.length();
      const Matrix3 frame = member.axis.frame(0);
      MemberGeometry straight{Axis({.start = {}, .end = length * frame[2], .up = frame[1]}),
                              member.end_section ?
                                Taper::between(member.section, member.end_section)->at(s / length) :
                                member.section,
                              member.degree, 1, member.formulation};
      straight.is_stabilized = member.is_stabilized;
      straight.has_shear_deformation = member.has_shear_deformation;
      straight.plane = member.plane;
      return straight;
    }
  } // namespace

  Eigen::Matrix<double, 9, 6>
  unit_loads(const Eigen::Matrix3d &directions)
  {
    Eigen::Matrix<double, 9, 6> forces = Eigen::Matrix<double, 9, 6>::Zero();
    forces.topLeftCorner<3, 3>() = directions;
    forces.col(3).tail<3>() = directions.col(2);
    forces.col(4).segment<3>(3) = -directions.col(2);
    forces.col(5).tail<6>() << directions.col(1) / 2, -directions.col(0) / 2;
    return forces;
  }

  SplitElement::SplitElement(const MemberGeometry &member,
                             const BeamLaws &sections,
                             const double start,
                             const double end)
    : straight(straightened(member, std::midpoint(start, end)))
    , laws(sections.laws_at(std::midpoint(start, end)))
    , length(end - start)
  {
  }

  SplitElement::Response
  SplitElement::respond(const double fraction, const bool is_split) const
  {
    MemberGeometry geometry = straight;
    geometry.stations = {length, is_split ? fraction * length : 0};
    Response response{Beam(geometry, laws), {}, {}};
    const Beam &beam = response.beam;
    const SplineBasis &basis = beam.splines();
    const Index per_node = beam.n_dofs() / basis.n_functions();
    const unsigned int n_cells = is_split ? 2 : 1;
    const Index n = per_node * (n_cells * basis.degree() + 1);

    MatrixXd tangent = MatrixXd::Zero(n, n);
    for (unsigned int cell = 0; cell < n_cells; ++cell)
    {
      const std::vector<DofIndex> dofs = beam.cell_dofs(cell);
      const Index size = length_of(dofs);
      Body::CopyData copy{dealii::FullMatrix<double>(size), dealii::Vector<double>(size)};
      std::vector<double> variables(beam.n_cell_variables(cell));
      std::any scratch;
      beam.assemble_cell(cell, std::vector<double>(size), variables, scratch, copy);
      tangent.block(dofs[0], dofs[0], size, size) += MatrixXd::Map(&copy.tangent(0, 0), size, size);
    }

    const std::vector<double> shapes = basis.evaluate(0, fraction * length).values;
    response.forces.setZero(n, 6);
    for (Index node = 0; node < length_of(shapes); ++node)
      response.forces.middleRows<9>(node * per_node) =
        shapes[node] * unit_loads(to_eigen(straight.axis.frame(0)).transpose());

    const auto inner = Eigen::seqN(per_node, n - 2 * per_node);
    response.displacements.setZero(beam.n_dofs(), 6);
    response.displacements(inner, Eigen::all) =
      inverse_of_definite(tangent(inner, inner)) * response.forces(inner, Eigen::all);
    return response;
  }

  SectionMatrix
  SplitElement::compliance(const double fraction) const
  {
    const auto of_mesh = [&](const bool is_split) -> SectionMatrix
    {
      const Response response = respond(fraction, is_split);
      return response.forces.transpose() * response.displacements.topRows(response.forces.rows());
    };
    const SectionMatrix missed = of_mesh(true) - of_mesh(false);
    return (missed + missed.transpose()) / 2;
  }

  MatrixXd
  SplitElement::strains(const double fraction,
                        const SectionVector &load,
                        const std::vector<double> &places) const
  {
    // Under this share of the load, the strains have no terms of second order.
    constexpr double share = 0x1p-60;
    std::vector<double> arc_lengths;
    arc_lengths.reserve(places.size());
    for (const double place : places)
      arc_lengths.push_back(std::clamp(place, 0., 1 - 1e-12) * length);
    const auto of_mesh = [&](const bool is_split)
    {
      const Response response = respond(fraction, is_split);
      const VectorXd values = share * response.displacements * load;
      return response.beam.strains_at(arc_lengths, [&](const DofIndex dof) { return values[dof]; });
    };
    return (of_mesh(true) - of_mesh(false)) / share;
  }
} // namespace Tenon::internal
