#include "base/threads.h"
#include "base/vector_at.h"
#include "structure/masses.h"
#include "structure/part_creation.h"

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  Matrix3
  centripetal_matrix(const Model &model, const double load_factor)
  {
    const Matrix3 turning = cross_product_matrix(model.spin);
    return load_factor * turning * turning;
  }

  Matrix3
  turned_inertia(const Joint &joint, const Rotation &rotation)
  {
    Matrix3 axes;
    for (unsigned int d = 0; d < 3; ++d)
      axes[d] = rotation(dealii::Point<3>::unit_vector(d));
    return transpose(axes) * joint.inertia * axes;
  }

  void
  // NOLINTNEXTLINE(readability-non-const-parameter): the generic lambda writes to it.
  Masses::OfCell::multiply(const double *values, double *result, const auto &place) const
  {
    const auto for_components = [&]<Index n>()
    {
      for (Index i = 0; i < matrix.rows(); ++i)
      {
        std::array<double, n> sum = {};
        for (Matrix::InnerIterator entry(matrix, i); entry; ++entry)
#pragma GCC unroll 3
          for (Index d = 0; d < n; ++d)
            sum[d] += entry.value() * values[place(n * entry.col() + d)];
        for (Index d = 0; d < n; ++d)
          result[place(n * i + d)] += sum[d];
      }
    };
    if (n_components == 1)
      for_components.template operator()<1>();
    else
      for_components.template operator()<3>();
  }

  Masses::OfCell
  Masses::describe(const Structure &structure, const PlacedCell &cell)
  {
    const Body &body = *cell.placed_body->body;
    OfCell own{{}, 1, body.linear_fields(cell.index)};
    for (Body::LinearFields &field : own.fields)
      field.in_position += field.in_constant * structure.model.origin_of(cell.placed_body->part);

    const dealii::FullMatrix<double> given = body.mass(cell.index);
    if (given.empty())
      return own;
    AssertDimension(given.m(), cell.dofs.size());
    const Index n = length_of(cell.dofs);
    const auto all = RowMajorMatrix::Map(&given(0, 0), n, n);

    bool is_isotropic = n % 3 == 0;
    for (Index i = 0; i < n && is_isotropic; ++i)
      for (Index j = 0; j < n; ++j)
        is_isotropic =
          is_isotropic && all(i, j) == (i % 3 == j % 3 ? all(i - i % 3, j - j % 3) : 0);
    const Index k = own.n_components = is_isotropic ? 3 : 1;

    // In a symmetric section, the modes are coupled by round-off only.
    own.matrix = all(Eigen::seqN(0, n / k, k), Eigen::seqN(0, n / k, k)).sparseView();
    own.matrix.prune([&](const Index i, const Index j, const double mass)
                     { return mass * mass > 1e-26 * all(k * i, k * i) * all(k * j, k * j); });
    own.matrix.data().squeeze();
    return own;
  }

  Masses::Masses(const Structure &structure)
    : of_parts(structure.model.n_parts())
    , structure(structure)
    , cells(structure.cells.size())
  {
    for_each_index_where_safe(
      cells.size(),
      [&](const std::size_t c)
      { return as_linear_beam(*structure.cells[c].placed_body) != nullptr; },
      [&](const std::size_t c) { cells[c] = describe(structure, structure.cells[c]); });

    for (std::size_t c = 0; c < cells.size(); ++c)
      if (cells[c].matrix.size() > 0)
      {
        VectorXd along_x = VectorXd::Zero(length_of(structure.cells[c].dofs));
        VectorXd forces = along_x;
        for (const Body::LinearFields &field : cells[c].fields)
          along_x[field.places[0]] = field.in_constant;
        cells[c].multiply(along_x.data(), forces.data(), std::identity());
        of_parts[structure.cells[c].placed_body->part] += along_x.dot(forces);
      }
    MPI::sum(of_parts, structure.communicator, of_parts);
    total = as_vector(of_parts).sum();

    for (const Joint &joint : structure.model.joints)
      total += joint.mass;
    std::ranges::copy_if(structure.owned_joints, std::back_inserter(heavy_joints),
                         [&](const unsigned int j)
                         { return structure.model.joints[j].has_inertia(); });
  }

  std::vector<double>
  Masses::times(const std::span<const double> x, const State *turned) const
  {
    AssertDimension(x.size(), structure.relevant_dofs.n_elements());
    std::vector<double> product(x.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      const unsigned int *places = structure.cells[c].local_dofs.data();
      cells[c].multiply(x.data(), product.data(), [=](const Index i) { return places[i]; });
    }

    for (const unsigned int j : heavy_joints)
    {
      const Joint &joint = structure.model.joints[j];
      const unsigned int first = structure.first_local_dof(j);
      const Vector3 moment =
        (turned != nullptr ? turned_inertia(joint, turned->rotations[first / 6]) : joint.inertia) *
        vector_at(x, first + 3);
      for (unsigned int d = 0; d < 3; ++d)
      {
        product[first + d] = joint.mass * x[first + d];
        product[first + 3 + d] = moment[d];
      }
    }
    return product;
  }

  double
  Masses::dot(const std::span<const double> a,
              const std::span<const double> b,
              const State *turned) const
  {
    const std::vector<double> product = times(b, turned);
    return MPI::sum(as_vector(a).dot(as_vector(product)), structure.communicator);
  }

  void
  Masses::for_each_vector(const auto &visit) const
  {
    for (unsigned int i = 0; i < structure.relevant_joints.size(); ++i)
    {
      const Joint &joint = structure.model.joints[structure.relevant_joints[i]];
      visit(std::array{6 * i, 6 * i + 1, 6 * i + 2}, 1., joint.position + joint.imperfection);
    }
    for (std::size_t c = 0; c < cells.size(); ++c)
      for (const auto &[places, share, position] : cells[c].fields)
      {
        const std::vector<unsigned int> &all = structure.cells[c].local_dofs;
        visit(std::array{all[places[0]], all[places[1]], all[places[2]]}, share, position);
      }
  }

  std::vector<double>
  Masses::translation(const Vector3 &by) const
  {
    std::vector<double> values(structure.relevant_dofs.n_elements());
    for_each_vector(
      [&](const std::array<unsigned int, 3> &places, const double share, const Vector3 &)
      {
        for (unsigned int d = 0; d < 3; ++d)
          values[places[d]] = share * by[d];
      });
    return values;
  }

  std::array<Vector3, 2>
  Masses::resultant(const std::span<const double> forces, const State &state) const
  {
    Vector3 sum;
    Vector3 moment;
    std::vector<double> left(forces.begin(), forces.end());
    for_each_vector(
      [&](const std::array<unsigned int, 3> &places, const double share, Vector3 position)
      {
        Vector3 force;
        for (unsigned int d = 0; d < 3; ++d)
        {
          force[d] = std::exchange(left[places[d]], 0);
          position[d] += state.values[places[d]];
        }
        sum += share * force;
        moment += cross_product_3d(position, force);
      });
    for (std::size_t i = 0; i < state.rotations.size(); ++i)
      moment += state.rotations[i](vector_at(forces, 6 * i + 3));
    return {MPI::sum(sum, structure.communicator), MPI::sum(moment, structure.communicator)};
  }

  std::vector<double>
  Masses::centripetal(const State &state) const
  {
    const Matrix3 matrix = centripetal_matrix(structure.model, state.instant.load_factor);
    std::vector<double> values(state.values.size());
    for_each_vector(
      [&](const std::array<unsigned int, 3> &places, double, Vector3 position)
      {
        for (unsigned int d = 0; d < 3; ++d)
          position[d] += state.values[places[d]];
        for (unsigned int d = 0; d < 3; ++d)
          values[places[d]] = matrix[d] * position;
      });
    return values;
  }

  std::vector<double>
  Masses::coriolis(const std::span<const double> velocities, const State &state) const
  {
    const Matrix3 spin = cross_product_matrix(structure.model.spin);
    std::vector<double> accelerations(velocities.size());
    for_each_vector(
      [&](const std::array<unsigned int, 3> &places, double, const Vector3 &)
      {
        const Vector3 velocity(
          {velocities[places[0]], velocities[places[1]], velocities[places[2]]});
        for (unsigned int d = 0; d < 3; ++d)
          accelerations[places[d]] = 2 * spin[d] * velocity;
      });

    std::vector<double> forces = times(accelerations);
    for (const unsigned int j : heavy_joints)
    {
      const unsigned int first = structure.first_local_dof(j) + 3;
      const Matrix3 J = turned_inertia(structure.model.joints[j], state.rotations[first / 6]);
      const Vector3 moment =
        (J * spin + spin * J - cross_product_matrix(J * structure.model.spin)) *
        vector_at(velocities, first);
      std::copy_n(moment.begin_raw(), 3, &forces[first]);
    }
    return forces;
  }

  void
  Masses::add_inertia(const State &state, const PlacedCell &cell, Body::CopyData &system) const
  {
    const OfCell &own = cells[&cell - structure.cells.data()];
    if (own.matrix.size() == 0)
      return;
    const Index n = length_of(cell.dofs);
    const Index k = own.n_components;

    // The matrix is symmetric, so a row of it serves as the column.
    const auto add_to_tangent = [&](const Index of_mass, const double factor, const Index column)
    {
      if (!system.tangent.empty())
        for (OfCell::Matrix::InnerIterator entry(own.matrix, of_mass / k); entry; ++entry)
          system.tangent(k * entry.col() + of_mass % k, column) += factor * entry.value();
    };

    VectorXd accelerations = VectorXd::Zero(n);
    for (Index i = 0; i < n; ++i)
    {
      accelerations[i] = state.accelerations.empty() ? 0 : state.accelerations[cell.local_dofs[i]];
      add_to_tangent(i, state.instant.acceleration_factor, i);
    }

    const Matrix3 matrix = centripetal_matrix(structure.model, state.instant.load_factor);
    for (const auto &[places, share, position] :
         std::span(own.fields).first(matrix.norm() > 0 ? own.fields.size() : 0))
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int e = 0; e < 3; ++e)
        {
          accelerations[places[d]] +=
            matrix[d][e] * (position[e] + state.values[cell.local_dofs[places[e]]]);
          add_to_tangent(places[d], matrix[d][e], places[e]);
        }
    own.multiply(accelerations.data(), system.internal_force.data(), std::identity());
  }
} // namespace Tenon::internal
