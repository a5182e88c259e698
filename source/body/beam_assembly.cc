#include "body/axial_splines.h"
#include "body/beam.h"

namespace Tenon::internal
{
  namespace
  {
    struct BeamScratch
    {
      RowMajorMatrix strain_derivative;
      RowMajorMatrix resultant_derivative;
    };
  } // namespace

  const MatrixXd &
  Beam::shape_functions(const BeamCell &cell, const Index vector) const
  {
    return strains.is_derivative(vector) ? cell.derivatives : cell.values;
  }

  const StrainProjection &
  Beam::projection(const BeamCell &cell, const Index strain) const
  {
    return cell.projections[strains.is_derivative(strains.pairs[strain][1]) ? 1 : 0];
  }

  Beam::Vectors
  Beam::vectors(const BeamCell &cell, const NodalValues &nodal_values) const
  {
    Vectors result(cell.n_points(), 3 * strains.n_vectors());
    result << cell.values * nodal_values.rightCols(dofs_per_node() - 3),
      cell.derivatives * nodal_values;
    return result;
  }

  Beam::Vectors
  Beam::vectors(const BeamCell &cell, const std::span<const double> cell_values) const
  {
    return vectors(cell, RowMajorMatrix::Map(cell_values.data(), cell.n_nodes(), dofs_per_node()));
  }

  Beam::Vectors
  Beam::vectors_at_rest(const BeamCell &cell) const
  {
    return vectors(cell, at_rest.middleRows(cell.first_node, cell.n_nodes()));
  }

  MatrixXd
  Beam::strain_form(const Vectors &a, const Vectors &b) const
  {
    MatrixXd form(a.rows(), strains.size());
    for (Index k = 0; k < strains.size(); ++k)
    {
      const auto [i, j] = strains.pairs[k];
      form.col(k) = a.middleCols<3>(3 * i).cwiseProduct(b.middleCols<3>(3 * j)).rowwise().sum();
      if (i != j)
        form.col(k) += a.middleCols<3>(3 * j).cwiseProduct(b.middleCols<3>(3 * i)).rowwise().sum();
    }
    return form;
  }

  MatrixXd
  Beam::projected(const BeamCell &cell, const MatrixXd &point_strains) const
  {
    MatrixXd result(point_strains.rows(), point_strains.cols());
    for (Index k = 0; k < strains.size(); ++k)
      result.col(k).noalias() = projection(cell, k).matrix * point_strains.col(k);
    return result;
  }

  void
  Beam::strain_derivative(const BeamCell &cell,
                          const Vectors &current,
                          RowMajorMatrix &result) const
  {
    const Index n_points = cell.n_points();
    result.setZero(n_points * strains.size(), cell.n_nodes() * dofs_per_node());
    MatrixXd unprojected(n_points, 3 * cell.n_nodes());
    MatrixXd part(n_points, 3 * cell.n_nodes());
    for (Index k = 0; k < strains.size(); ++k)
    {
      // d(V_i . V_j) = V_j . dV_i + V_i . dV_j
      const auto add_variation = [&](const Index varied, const Index other)
      {
        for (Index c = 0; c < 3; ++c)
          unprojected.middleCols(c * cell.n_nodes(), cell.n_nodes()) =
            current.col(3 * other + c).asDiagonal() * shape_functions(cell, varied);
        part.noalias() = projection(cell, k).matrix * unprojected;
        for (Index q = 0; q < n_points; ++q)
          for (Index node = 0; node < cell.n_nodes(); ++node)
            for (Index c = 0; c < 3; ++c)
              result(q * strains.size() + k, node * dofs_per_node() + 3 * strains.mode_of(varied) +
                                               c) += part(q, c * cell.n_nodes() + node);
      };
      const auto [i, j] = strains.pairs[k];
      add_variation(i, j);
      if (i != j)
        add_variation(j, i);
    }
  }

  void
  Beam::add_geometric_stiffness(const BeamCell &cell,
                                const MatrixXd &weighted_resultants,
                                Eigen::Ref<RowMajorMatrix> tangent) const
  {
    for (Index k = 0; k < strains.size(); ++k)
    {
      const auto [i, j] = strains.pairs[k];
      const VectorXd resultant =
        projection(cell, k).matrix.transpose() * weighted_resultants.col(k) * (i == j ? 0.5 : 1);
      const MatrixXd block =
        shape_functions(cell, i).transpose() * (resultant.asDiagonal() * shape_functions(cell, j));
      for (Index a = 0; a < block.rows(); ++a)
        for (Index b = 0; b < block.cols(); ++b)
        {
          const Index row = a * dofs_per_node() + 3 * strains.mode_of(i);
          const Index column = b * dofs_per_node() + 3 * strains.mode_of(j);
          tangent.block<3, 3>(row, column).diagonal().array() += block(a, b);
          tangent.block<3, 3>(column, row).diagonal().array() += block(a, b);
        }
    }
  }

  double
  Beam::squared_spreading_length(const BeamCell &cell) const
  {
    const double element_length = (cell.end - cell.start) / cell.n_elements;
    return std::max(0., std::pow(laws->gyration_radius, 2) - std::pow(element_length, 2)) / 100;
  }

  void
  Beam::assemble_cell(const unsigned int index,
                      const std::span<const double> displacement,
                      const std::span<double> variables,
                      std::any &scratch,
                      CopyData &copy) const
  {
    if (scratch.type() != typeid(BeamScratch))
      scratch = BeamScratch();
    auto &[B, DB] = std::any_cast<BeamScratch &>(scratch);
    const BeamCell &cell = cells[index];
    const Index n_strains = strains.size();

    // From displacements, not positions, so that small strains keep their digits.
    const Vectors initial = vectors_at_rest(cell);
    const Vectors change = vectors(cell, displacement);
    const MatrixXd actual = projected(cell, strain_form(initial + change / 2, change));
    const auto predicted = MatrixXd::Map(variables.data(), cell.n_points(), n_strains);
    strain_derivative(cell, initial + change, B);

    const MatrixXd spreading = squared_spreading_length(cell) * laws->gradient_stiffness;
    DB.resizeLike(B);
    MatrixXd predicted_resultants(cell.n_points(), n_strains);
    VectorXd resultants(B.rows());
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      const SectionLaw &law = *point_laws[index][q];
      const SectionLaw::Response response = law.respond(
        predicted.row(q),
        variables.subspan(predicted.size() + q * law.n_stored_values(), law.n_stored_values()));
      const MatrixXd D = cell.weights[q] * (response.tangent + spreading);
      const VectorXd r =
        cell.weights[q] * (response.resultants + spreading * predicted.row(q).transpose());
      const VectorXd lag = actual.row(q) - predicted.row(q);
      predicted_resultants.row(q) = r;
      resultants.segment(q * n_strains, n_strains) = r + D * lag;
      DB.middleRows(q * n_strains, n_strains).noalias() =
        D * B.middleRows(q * n_strains, n_strains);
    }

    VectorXd::Map(copy.internal_force.data(), B.cols()).noalias() = B.transpose() * resultants;
    if (copy.tangent.empty())
      return;
    auto tangent = RowMajorMatrix::Map(&copy.tangent(0, 0), B.cols(), B.cols());
    tangent.noalias() = B.transpose() * DB;
    add_geometric_stiffness(cell, predicted_resultants, tangent);
  }

  void
  Beam::predict_variables(const unsigned int index,
                          const std::span<const double> displacement,
                          const std::span<const double> increment,
                          const std::span<double> variables) const
  {
    const BeamCell &cell = cells[index];
    const Vectors initial = vectors_at_rest(cell);
    const Vectors change = vectors(cell, displacement);
    MatrixXd::Map(variables.data(), cell.n_points(), strains.size()) =
      projected(cell, strain_form(initial + change / 2, change) +
                        strain_form(initial + change, vectors(cell, increment)));
  }

  Body::Condition
  Beam::inspect_cell(const unsigned int index, const std::span<const double> displacement) const
  {
    const BeamCell &cell = cells[index];
    const Vectors current = vectors_at_rest(cell) + vectors(cell, displacement);
    double curvature = 0;
    for (Index q = 0; q < cell.n_points(); ++q)
    {
      // The volume ratio is linear over the section, so the outermost points decide.
      const auto vector = [&](const Index i) -> Eigen::Vector3d
      { return current.row(q).segment<3>(3 * i); };
      const Eigen::Vector3d normal =
        vector(BeamStrains::director(1)).cross(vector(BeamStrains::director(2)));
      const auto along_normal = [&](const Index mode)
      { return normal.dot(vector(strains.derivative(mode))); };
      const dealii::Point<2> slope(along_normal(1), along_normal(2));
      for (const dealii::Point<2> &zeta : laws->outermost_points)
        if (!(along_normal(0) + slope * zeta > 0))
          return Condition::inverted;
      curvature = std::max(
        {curvature, vector(strains.derivative(1)).norm(), vector(strains.derivative(2)).norm()});
    }

    const double length = (cell.end - cell.start) / cell.n_elements;
    return ElementResolution{
      basis.degree(), curvature * length, length / axis.length(),
      formulation == Formulation::displacement ? length / laws->principal_radii[0] : 0}
      .judge();
  }
} // namespace Tenon::internal
