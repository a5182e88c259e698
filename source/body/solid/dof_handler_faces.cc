// What joints and supports see of a DoFHandlerBody.

#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "body/solid/dof_handler_cells.h"

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

namespace Tenon
{
  using namespace internal;

  namespace
  {
    using Quadruple = std::array<double, 4>;

    /// The integrals over a face of one unknown's shape function times 1, x, y and z, weighted by
    /// the axial modulus.
    struct FaceWeight
    {
      DofIndex dof;
      unsigned int component;
      Quadruple integrals;
    };

    /// The three unknowns of a node on a face, and its coefficients in the functions 1, x, y and z.
    struct FaceNode
    {
      std::array<DofIndex, 3> dofs;
      Quadruple coefficients;
    };

    /// Sums this rank's part of the integrals over the faces with one boundary id. Positions are
    /// measured from the body's center.
    struct FaceIntegrals
    {
      template <typename Cells, typename Cell>
      void
      add(const Cells &body, const Cell &cell, const dealii::FEFaceValues<3> &shapes)
      {
        const double modulus = cell.material != nullptr ? cell.material->axial_modulus() : 1;
        MatrixXd integrals = MatrixXd::Zero(length_of(body.nodes), 4);
        for (const unsigned int q : shapes.quadrature_point_indices())
        {
          Eigen::Vector4d linear;
          linear << 1, to_eigen(shapes.quadrature_point(q) - body.center);
          sums.leftCols<4>() += modulus * shapes.JxW(q) * linear * linear.transpose();
          const Eigen::Vector3d normal = to_eigen(shapes.normal_vector(q));

          sums.bottomRightCorner<3, 4>() += modulus * shapes.JxW(q) * normal *
                                            Eigen::RowVector4d(1, normal[0], normal[1], normal[2]);
          for (Index i = 0; i < integrals.rows(); ++i)
            integrals.row(i) +=
              modulus * shapes.JxW(q) * shapes.shape_value(body.nodes[i][0], q) * linear;
        }

        const MatrixXd coefficients = body.linear_coefficients(cell);
        const auto row_of = [](const auto &row) {
          return Quadruple{row[0], row[1], row[2], row[3]};
        };
        for (Index i = 0; i < integrals.rows(); ++i)
        {
          // deal.II's tetrahedra say of every shape function that it has support on every face.
          const auto is_zero_at = [&](const unsigned int q)
          { return std::abs(shapes.shape_value(body.nodes[i][0], q)) < 1e-12; };
          if (const auto points = shapes.quadrature_point_indices();
              std::all_of(points.begin(), points.end(), is_zero_at))
            continue;
          FaceNode node{{}, row_of(coefficients.row(i))};
          for (unsigned int d = 0; d < 3; ++d)
            if (const auto *masters = body.constraints.get_constraint_entries(
                  node.dofs[d] = cell.element_dofs[body.nodes[i][d]]))
              for (const auto &[master, coefficient] : *masters)
                weights.push_back({master, d, row_of(coefficient * integrals.row(i))});
            else
              weights.push_back({node.dofs[d], d, row_of(integrals.row(i))});
          if (std::ranges::none_of(node.dofs, [&](const DofIndex dof)
                                   { return body.constraints.is_constrained(dof); }))
            nodes.push_back(node);
        }
      }

      /// The moments of (1, x, y, z), and beside them the integrals of the normal n and of n n^T.
      Eigen::Matrix<double, 4, 8> sums = Eigen::Matrix<double, 4, 8>::Zero();
      std::vector<FaceWeight> weights;
      std::vector<FaceNode> nodes;
    };

    /**
     * Sum the parts of all cells, in the section's coordinates. Where the three components of a
     * node have the same weights, they become one entry. What constraints make different becomes
     * entries of a single component.
     */
    std::vector<SectionWeights::Node>
    merge_nodes(const std::vector<FaceWeight> &parts,
                const std::vector<FaceNode> &nodes,
                const Eigen::Matrix4d &to_section)
    {
      using Eigen::Vector4d;
      std::map<std::pair<DofIndex, unsigned int>, Vector4d> weights;
      const auto weight_of = [&](const DofIndex dof, const unsigned int d) -> Vector4d & {
        return weights.try_emplace({dof, d}, Vector4d::Zero()).first->second;
      };
      for (const FaceWeight &part : parts)
        weight_of(part.dof, part.component) += to_section * Vector4d::Map(part.integrals.data());
      std::map<std::array<DofIndex, 3>, Vector4d> coefficients;
      for (const FaceNode &node : nodes)
        coefficients[node.dofs] = to_section * Vector4d::Map(node.coefficients.data());

      std::vector<SectionWeights::Node> merged;
      for (const auto &[dofs, in_linear] : coefficients)
      {
        const Vector4d common = weight_of(dofs[0], 0);
        merged.push_back({dofs, to_tensor(common.head<3>()), to_tensor(in_linear.head<3>()),
                          common[3], in_linear[3]});
        for (unsigned int d = 0; d < 3; ++d)
          if ((weight_of(dofs[d], d) -= common).norm() <= 1e-12 * common.norm())
            weights.erase({dofs[d], d});
      }
      for (const auto &[key, weight] : weights)
      {
        std::array<DofIndex, 3> dofs = {no_dof, no_dof, no_dof};
        dofs[key.second] = key.first;
        merged.push_back({dofs, to_tensor(weight.head<3>()), {}, weight[3]});
      }
      return merged;
    }

    /// Direction 3 of a curved face, from the means of its normal n and of n n^T.
    Eigen::Vector3d
    third_direction(const Eigen::Vector3d &normal, const Eigen::Matrix3d &squares)
    {
      // All normals of a cylinder are square to its axis.
      const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> modes(squares);
      const bool is_cylinder =
        modes.eigenvalues()[1] > 1e-3 && modes.eigenvalues()[0] < 0.02 * modes.eigenvalues()[1];
      if (!is_cylinder && normal.norm() > 1e-3)
        return normal;
      const Eigen::Vector3d axis = modes.eigenvectors().col(is_cylinder ? 0 : 2);
      Index largest = 0;
      axis.cwiseAbs().maxCoeff(&largest);
      return axis[largest] > 0 ? axis : Eigen::Vector3d(-axis);
    }
  } // namespace

  Face
  DoFHandlerBody::face(const dealii::types::boundary_id boundary,
                       const std::optional<Vector3> &up,
                       const double vertical_tolerance) const
  {
    const Implementation &self = *implementation;
    const dealii::FiniteElement<3> &fe = self.dof_handler.get_fe();
    dealii::FEFaceValues<3> shapes(
      *self.data.mapping, fe,
      fe.reference_cell().face_reference_cell(0).get_gauss_type_quadrature<2>(fe.degree + 1),
      dealii::update_values | dealii::update_quadrature_points | dealii::update_normal_vectors |
        dealii::update_JxW_values);
    FaceIntegrals local;
    for (const Implementation::ResolvedCell &cell : self.cells)
      for (const unsigned int f : cell.iterator->face_indices())
        if (cell.iterator->at_boundary(f) && cell.iterator->face(f)->boundary_id() == boundary)
        {
          shapes.reinit(cell.iterator, f);
          local.add(self, cell, shapes);
        }
    auto &sums = local.sums;
    MPI_Allreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()), MPI_DOUBLE, MPI_SUM,
                  self.communicator);
    if (sums(0, 0) == 0)
      throw InputError(fmt::format("no face has the boundary id {}.", boundary));

    const Eigen::Vector3d centroid = sums.col(0).tail<3>() / sums(0, 0);
    const Eigen::Vector3d normal = sums.col(4).tail<3>() / sums(0, 0);
    const Eigen::Matrix3d spread =
      sums.block<3, 3>(1, 1) / sums(0, 0) - centroid * centroid.transpose();
    // The mean normal is shorter than 1 if the face is bent, and the points spread along it if the
    // face has steps.
    const bool is_bent = normal.norm() < 1 - 1e-8;
    const bool has_steps = normal.dot(spread * normal) > 1e-10 * spread.trace();
    const bool is_curved = is_bent || has_steps;
    const Eigen::Vector3d third =
      is_curved ? third_direction(normal, sums.bottomRightCorner<3, 3>() / sums(0, 0)) : normal;

    Face result{
      self.center + to_tensor(centroid),
      Axis(
        {.start = {}, .end = to_tensor(third), .up = up, .vertical_tolerance = vertical_tolerance})
        .frame(0),
      {}};
    Eigen::Matrix4d to_section = Eigen::Vector4d::UnitX().asDiagonal();
    for (unsigned int a = 0; a < (is_curved ? 3 : 2); ++a)
      to_section.row(1 + a) << -to_eigen(result.frame[a]).dot(centroid),
        to_eigen(result.frame[a]).transpose();
    const Eigen::Matrix4d moments = to_section * sums.leftCols<4>() * to_section.transpose();
    for (unsigned int a = 0; a < 3; ++a)
      result.section.moments[a] = to_tensor(moments.row(a).head<3>());
    if (is_curved)
      result.section.third_moments = to_tensor(moments.row(3).tail<3>());
    result.section.nodes = merge_nodes(concatenate(self.communicator, local.weights),
                                       concatenate(self.communicator, local.nodes), to_section);

    // A full clamp has multipliers for each node, and a checkpoint stores them in this order. So
    // the order must not depend on the number of ranks.
    const std::vector<DofIndex> numbers = lasting_numbers();
    std::ranges::stable_sort(result.section.nodes, {},
                             [&](const SectionWeights::Node &node)
                             { return numbers[std::ranges::min(node.dofs)]; });
    return result;
  }

  std::vector<std::array<double, 6>>
  DoFHandlerBody::held_motions(const Vector3 &point, const double length) const
  {
    // A constraint among the components of one node holds that node in some direction. Each gives a
    // row of what the six rigid motions do to it, and the result spans these rows. A constraint
    // that refers to other nodes, as at a hanging node, holds nothing.

    const Implementation &self = *implementation;
    Eigen::Matrix<double, 6, 6> products = Eigen::Matrix<double, 6, 6>::Zero();
    for (const Implementation::ResolvedCell &cell : self.cells)
    {
      MatrixXd coefficients;
      for (Index i = 0; i < length_of(self.nodes) && cell.expansion.size() > 0; ++i)
      {
        const std::array<unsigned int, 3> &node = self.nodes[i];
        const Eigen::Matrix3d at_node = cell.expansion(node, node);
        for (Index d = 0; d < 3; ++d)
        {
          if (at_node(d, d) != 0 || cell.expansion.row(node[d]).cwiseAbs().sum() >
                                      at_node.row(d).cwiseAbs().sum() + 1e-12)
            continue;
          if (coefficients.size() == 0)
            coefficients = self.linear_coefficients(cell);
          const Eigen::Vector3d direction = Eigen::Vector3d::Unit(d) - at_node.row(d).transpose();
          const Eigen::Vector3d lever = coefficients.row(i).tail<3>().transpose() +
                                        coefficients(i, 0) * to_eigen(self.center - point);
          Eigen::Vector<double, 6> row;
          row << coefficients(i, 0) * direction, lever.cross(direction) / length;
          products += row * row.transpose();
        }
      }
    }
    MPI_Allreduce(MPI_IN_PLACE, products.data(), 36, MPI_DOUBLE, MPI_SUM, self.communicator);

    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix<double, 6, 6>> modes(products);
    std::vector<std::array<double, 6>> rows;
    for (Index i = 0; i < 6; ++i)
      if (modes.eigenvalues()[i] > 1e-12 * modes.eigenvalues()[5])
        Eigen::Vector<double, 6>::Map(rows.emplace_back().data()) = modes.eigenvectors().col(i);
    return rows;
  }
} // namespace Tenon
