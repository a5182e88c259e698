// Linear elasticity assembled as in deal.II's step-8, with Tenon's link and null-space solver.
//
// Both ends of a bar are linked to joints, which turn against each other about y. The ends stay
// free to contract, so the bending is pure, and the moment is E I angle / L.

#include <tenon/algebra/null_space_solver.h>
#include <tenon/tenon.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iostream>

namespace
{
  using namespace dealii;
  using Matrix = TrilinosWrappers::SparseMatrix;

  void
  assemble(const DoFHandler<3> &dof_handler,
           const AffineConstraints<double> &constraints,
           const SymmetricTensor<4, 3> &hooke,
           Matrix &K)
  {
    TrilinosWrappers::SparsityPattern pattern(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints);
    pattern.compress();
    K.reinit(pattern);

    FEValues<3> values(dof_handler.get_fe(), QGauss<3>(3), update_gradients | update_JxW_values);
    const auto &u = values[FEValuesExtractors::Vector(0)];
    FullMatrix<double> cell_matrix(values.dofs_per_cell);
    std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        values.reinit(cell);
        cell_matrix = 0;
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              cell_matrix(i, j) +=
                u.symmetric_gradient(i, q) * hooke * u.symmetric_gradient(j, q) * values.JxW(q);
        cell->get_dof_indices(dofs);
        constraints.distribute_local_to_global(cell_matrix, dofs, K);
      }
    K.compress(VectorOperation::add);
  }

  /// Six rows of G dx = -c, for a joint with a given small rotation.
  void
  add_link(const Tenon::Face &face,
           const Tenon::Vector3 &rotation,
           const unsigned int first_row,
           Matrix &G,
           TrilinosWrappers::MPI::Vector &c)
  {
    const auto link =
      Tenon::make_plugin<Tenon::LinkType>("partial")->create({0, {}, face.frame, face.section});
    const Tenon::Constraint::Layout layout = link->layout();

    // The link's coordinates are the joint's displacement and rotation, then vectors of the body.
    for (const auto &[row, column, value] : link->linearize(layout.state_at_rest()).jacobian)
      if (column >= 6)
        for (const auto &[dofs, weight] : layout.body_vectors[column / 3 - 2])
          G.set(first_row + row, dofs[column % 3], value * weight);
      else if (column >= 3)
        c(first_row + row) += value * rotation[column - 3];
  }
} // namespace

int
main(int argc, char **argv)
try
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const bool is_first_rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;

  parallel::distributed::Triangulation<3> mesh(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(mesh, {6, 2, 2}, {0, 0, 0}, {1, 0.1, 0.2}, true);
  const FESystem<3> fe(FE_Q<3>(2), 3);
  DoFHandler<3> dof_handler(mesh);
  dof_handler.distribute_dofs(fe);
  AffineConstraints<double> constraints;
  constraints.close();

  const auto steel = Tenon::make_plugin<Tenon::Material>(
    "St. Venant-Kirchhoff", {{"Young's modulus", "210e9"}, {"Poisson's ratio", "0.3"}});
  Matrix K;
  assemble(dof_handler, constraints, steel->respond({}).tangent, K);

  // All ranks find the faces together. The first one holds the twelve rows.
  const Tenon::DoFHandlerBody body(dof_handler, constraints, steel);
  const std::array<Tenon::Face, 2> ends = {body.face(0), body.face(1)};
  IndexSet rows(12);
  rows.add_range(0, is_first_rank ? 12 : 0);
  Matrix G(rows, dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  TrilinosWrappers::MPI::Vector c(rows, MPI_COMM_WORLD);
  if (is_first_rank)
  {
    add_link(ends[0], Tenon::Vector3({0., -0.5e-3, 0.}), 0, G, c);
    add_link(ends[1], Tenon::Vector3({0., 0.5e-3, 0.}), 6, G, c);
  }
  G.compress(VectorOperation::insert);
  c.compress(VectorOperation::add);

  const TrilinosWrappers::MPI::Vector load(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  TrilinosWrappers::MPI::Vector displacement;
  TrilinosWrappers::MPI::Vector multipliers;
  Tenon::NullSpaceSolver solver({.symmetric = true});
  solver.factorize(K, G);
  solver.solve(load, c, displacement, multipliers);

  // The multipliers' work on c is that of the moment on the angle.
  const double moment = multipliers * c / 1e-3;
  if (is_first_rank)
    std::cout << "Moment: " << moment << '\n';
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
catch (...)
{
  // Epetra throws plain numbers.
  return 1;
}
