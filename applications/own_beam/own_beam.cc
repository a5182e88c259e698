// A beam in a deal.II program of your own, with no Model and no Simulation.
//
// A force of fixed direction at its tip bends a slender cantilever until the tip has turned by 80
// degrees. This is Euler's elastica, so elliptic integrals tell where the tip must end up.
//
// The program owns the numbering, the matrices and Newton's method. Tenon supplies three things:
// the beam, as an assembler of cells; the links that tie its end sections to rigid joints, as
// equations c(x) = 0 with the Jacobian G; and the solver for each iteration,
//
//   K dx + G^T df = r,   G dx = -c.
//
// Here f holds the links' multipliers, and r is the load less the internal forces and G^T f.

#include <tenon/algebra/null_space_solver.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/joint/constraint_assembler.h>
#include <tenon/joint/link.h>

#include <deal.II/base/mpi.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cmath>
#include <cstdio>
#include <iostream>
#include <numbers>

namespace
{
  using namespace dealii;
  using Tenon::DofIndex;
  using Tenon::Vector3;

  // The cantilever lies along x, and is bent towards z.
  constexpr double length = 1;
  constexpr double bending_stiffness = 210e9 * 0.01 * 0.005 * 0.005 * 0.005 / 12;

  /// A section solves for its own stiffness, from a shape and a material. Plugins take the keys
  /// that they have in a parameter file.
  Tenon::MemberGeometry
  make_geometry()
  {
    const auto steel = Tenon::make_plugin<Tenon::Material>(
      "St. Venant-Kirchhoff", {{"Young's modulus", "210e9"}, {"Poisson's ratio", "0.3"}});
    const auto shape =
      Tenon::make_plugin<Tenon::Shape>("rectangle", {{"Width", "0.01"}, {"Height", "0.005"}});
    return {.axis = Tenon::Axis({.start = {}, .end = Vector3({length, 0., 0.})}),
            .section = std::make_shared<Tenon::Section>("strip", *shape, Tenon::Fillings{{steel}},
                                                        Tenon::Section::Settings{}),
            .degree = 3,
            .n_elements = 32};
  }

  class Cantilever
  {
  public:
    Cantilever();

    /// Find the equilibrium under a force at the tip, starting from the last one. Returns the
    /// number of iterations.
    unsigned int solve(double force);

    Tenon::JointState tip() const;

  private:
    /// A cell of the beam. The body holds no state, so the program keeps the variables on which a
    /// cell iterates besides the unknowns.
    struct Cell
    {
      unsigned int index;
      std::vector<DofIndex> dofs;
      std::vector<double> variables;
    };

    void make_links();
    void setup_system();
    void assemble_system(double force);
    void advance(const Vector<double> &dx, const Vector<double> &df);

    const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
    const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);

    const Tenon::MemberGeometry geometry;
    const std::unique_ptr<Tenon::MemberBody> beam;

    // The beam's unknowns come first, then the displacement and the rotation of the joint at the
    // tip. The joint at the root is fixed, so it needs none. Each link has six equations.
    const DofIndex first_tip_dof;
    const DofIndex n_dofs;
    static constexpr DofIndex n_rows = 12;

    // These are the cells and the links that this rank assembles.
    std::vector<Cell> cells;
    std::vector<Tenon::ConstraintAssembler> links;

    TrilinosWrappers::SparseMatrix K;
    TrilinosWrappers::SparseMatrix G;
    TrilinosWrappers::MPI::Vector r;
    TrilinosWrappers::MPI::Vector c;
    Tenon::NullSpaceSolver solver;

    // One beam is small, so every rank keeps all of its unknowns.
    Vector<double> displacement;
  };

  /// Every rank builds the beam, and takes its share of the cells.
  Cantilever::Cantilever()
    : geometry(make_geometry())
    , beam(Tenon::make_plugin<Tenon::BodyType>("beam")->create(geometry, MPI_COMM_SELF))
    , first_tip_dof(beam->n_dofs())
    , n_dofs(first_tip_dof + 6)
    , solver({.symmetric = true})
    , displacement(beam->n_dofs())
  {
    for (unsigned int i = rank; i < beam->n_cells(); i += n_ranks)
      cells.push_back({i, beam->cell_dofs(i), std::vector<double>(beam->n_cell_variables(i))});
    if (rank == 0)
      make_links();
    setup_system();
  }

  /// A link sees the beam only through the weights of one section. A partial one holds the mean
  /// position and orientation of that section, and leaves it free to contract. The assembler
  /// translates the link's equations into the numbering of this program.
  void
  Cantilever::make_links()
  {
    const auto partial = Tenon::make_plugin<Tenon::LinkType>("partial");
    const auto add_link = [&](const double s, const DofIndex first_row, const DofIndex joint_dof)
    {
      links.push_back({partial->create({.joint = 0,
                                        .arm = {},
                                        .frame = geometry.axis.frame(s),
                                        .section = beam->section_weights(s)}),
                       {.first_row = first_row, .first_joint_dofs = {joint_dof}}});
    };
    add_link(0, 0, Tenon::no_dof);
    add_link(geometry.axis.length(), 6, first_tip_dof);
  }

  /// The rows may be dealt out in any way, since Trilinos sends each entry to its owner. The
  /// entries of a link keep their places, so those at rest give its part of the patterns.
  void
  Cantilever::setup_system()
  {
    const IndexSet dofs =
      Utilities::MPI::create_evenly_distributed_partitioning(MPI_COMM_WORLD, n_dofs);
    const IndexSet rows =
      Utilities::MPI::create_evenly_distributed_partitioning(MPI_COMM_WORLD, n_rows);
    TrilinosWrappers::SparsityPattern K_pattern(dofs, MPI_COMM_WORLD);
    TrilinosWrappers::SparsityPattern G_pattern(rows, dofs, MPI_COMM_WORLD);
    for (const Cell &cell : cells)
      for (const DofIndex dof : cell.dofs)
        K_pattern.add_entries(dof, cell.dofs.begin(), cell.dofs.end());
    for (const Tenon::ConstraintAssembler &link : links)
    {
      const Tenon::ConstraintAssembler::Contribution at_rest = link.assemble();
      for (const auto &[row, column, value] : at_rest.tangent)
        K_pattern.add(row, column);
      for (const auto &[row, column, value] : at_rest.jacobian)
        G_pattern.add(row, column);
    }
    K_pattern.compress();
    G_pattern.compress();

    K.reinit(K_pattern);
    G.reinit(G_pattern);
    r.reinit(dofs, MPI_COMM_WORLD);
    c.reinit(rows, MPI_COMM_WORLD);
  }

  std::vector<double>
  values_at(const std::vector<DofIndex> &dofs, const Vector<double> &vector)
  {
    std::vector<double> values(dofs.size());
    vector.extract_subvector_to(dofs, values);
    return values;
  }

  /// This is the usual loop over cells, with the beam in the place of FEValues. Cells of your own
  /// elements would go into the same matrix.
  void
  Cantilever::assemble_system(const double force)
  {
    K = 0;
    G = 0;
    r = 0;
    c = 0;

    std::any scratch;
    Tenon::Body::CopyData copy;
    for (Cell &cell : cells)
    {
      copy.tangent.reinit(cell.dofs.size(), cell.dofs.size());
      copy.internal_force.reinit(cell.dofs.size());
      beam->assemble_cell(cell.index, values_at(cell.dofs, displacement), cell.variables, scratch,
                          copy);
      K.add(cell.dofs, copy.tangent);
      copy.internal_force *= -1;
      r.add(cell.dofs, copy.internal_force);
    }

    // The links are nonlinear, so their forces have a tangent too.
    for (const Tenon::ConstraintAssembler &link : links)
    {
      const Tenon::ConstraintAssembler::Contribution terms = link.assemble();
      for (const auto &[row, value] : terms.values)
        c(row) += value;
      for (const auto &[row, column, value] : terms.jacobian)
        G.add(row, column, value);
      for (const auto &[dof, value] : terms.internal_force)
        r(dof) -= value;
      for (const auto &[row, column, value] : terms.tangent)
        K.add(row, column, value);
    }

    if (rank == 0)
      r(first_tip_dof + 2) += force;

    K.compress(VectorOperation::add);
    G.compress(VectorOperation::add);
    r.compress(VectorOperation::add);
    c.compress(VectorOperation::add);
  }

  /// The beam's unknowns simply add up, however far it turns, because they are the changes of its
  /// axis and of two directors. Only joints have rotations, and the links compose those.
  void
  Cantilever::advance(const Vector<double> &dx, const Vector<double> &df)
  {
    // The cells must see the increment before it is added.
    for (Cell &cell : cells)
      beam->predict_variables(cell.index, values_at(cell.dofs, displacement),
                              values_at(cell.dofs, dx), cell.variables);
    for (DofIndex dof = 0; dof < displacement.size(); ++dof)
      displacement[dof] += dx[dof];
    for (Tenon::ConstraintAssembler &link : links)
      link.advance([&](const DofIndex dof) { return dx[dof]; },
                   [&](const DofIndex row) { return df[row]; });
  }

  /// K alone is singular, since only the links hold the beam. The solver eliminates their rows
  /// exactly, and factorizes what is left, which is positive definite at a stable equilibrium.
  unsigned int
  Cantilever::solve(const double force)
  {
    for (unsigned int iteration = 1; iteration <= 20; ++iteration)
    {
      assemble_system(force);
      TrilinosWrappers::MPI::Vector dx;
      TrilinosWrappers::MPI::Vector df;
      solver.factorize(K, G);
      solver.solve(r, c, dx, df);
      advance(Vector<double>(dx), Vector<double>(df));
      if (dx.linfty_norm() < 1e-9)
        return iteration;
    }
    throw Tenon::AnalysisError("Newton's method does not converge. Take smaller steps.");
  }

  /// Only the rank that holds the links may ask.
  Tenon::JointState
  Cantilever::tip() const
  {
    return links.back().state.joints[0];
  }

  /// The force that turns the tip of an inextensible cantilever by an angle, and where the tip then
  /// lies. With k^2 = (1 + sin angle) / 2 and sin phi = 1 / (k sqrt 2), the load parameter
  /// alpha = L sqrt(P / EI) is K(k) - F(k, phi).
  struct Elastica
  {
    explicit Elastica(const double angle)
    {
      const double k = std::sqrt((1 + std::sin(angle)) / 2);
      const double phi = std::asin(1 / (k * std::numbers::sqrt2));
      const double alpha = std::comp_ellint_1(k) - std::ellint_1(k, phi);
      force = bending_stiffness * std::pow(alpha / length, 2);
      x = length * std::sqrt(2 * std::sin(angle)) / alpha;
      z = length * (1 - 2 * (std::comp_ellint_2(k) - std::ellint_2(k, phi)) / alpha);
    }

    double force;
    double x;
    double z;
  };
} // namespace

int
main(int argc, char **argv)
try
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const bool is_first_rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  constexpr double degree = std::numbers::pi / 180;

  Cantilever cantilever;
  if (is_first_rank)
    std::printf("%10s %10s %10s %10s %10s %10s %10s %10s\n", "force", "iterations", "angle",
                "exact", "x", "exact", "z", "exact");
  for (int angle = 10; angle <= 80; angle += 10)
  {
    const Elastica exact(angle * degree);
    const unsigned int n_iterations = cantilever.solve(exact.force);
    if (is_first_rank)
    {
      const auto [shift, rotation] = cantilever.tip();
      std::printf("%10.5f %10u %10.4f %10d %10.6f %10.6f %10.6f %10.6f\n", exact.force,
                  n_iterations, rotation.rotation_vector().norm() / degree, angle,
                  length + shift[0], exact.x, shift[2], exact.z);
    }
  }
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
