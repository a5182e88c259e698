#include <tenon/base/parameter_set.h>
#include <tenon/body/dof_handler_body.h>

#include "body/beam/beam.h"
#include "body/brick/brick.h"
#include "material/turned_material.h"
#include "support/models.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>

namespace Tenon::Testing::Mass
{
  using Eigen::Index;
  using Eigen::Matrix3d;
  using Eigen::MatrixXd;
  using Eigen::Vector3d;
  using Eigen::VectorXd;
  using internal::to_eigen;
  using Inertia = Eigen::Matrix<double, 6, 6>;

  MatrixXd
  matrix_of(const Body &body, const unsigned int cell)
  {
    const dealii::FullMatrix<double> mass = body.mass(cell);
    EXPECT_EQ(mass.m(), body.cell_dofs(cell).size());
    return MatrixXd::NullaryExpr(mass.m(), mass.n(), [&](Index i, Index j) { return mass(i, j); });
  }

  /// A cell's unknowns under unit translations, and unit rotations about the origin.
  MatrixXd
  rigid_motions(const Body &body, const unsigned int cell)
  {
    MatrixXd motions = MatrixXd::Zero(internal::length_of(body.cell_dofs(cell)), 6);
    for (const Body::LinearFields &field : body.linear_fields(cell))
      for (Index d = 0; d < 3; ++d)
      {
        motions(field.places[d], d) = field.in_constant;
        motions(field.places, 3 + d) = Vector3d::Unit(d).cross(to_eigen(field.in_position));
      }
    return motions;
  }

  Inertia
  inertia_of(const Body &body)
  {
    Inertia sum = Inertia::Zero();
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
      sum +=
        rigid_motions(body, cell).transpose() * matrix_of(body, cell) * rigid_motions(body, cell);
    return sum;
  }

  Inertia
  over_all_ranks(Inertia part)
  {
    MPI_Allreduce(MPI_IN_PLACE, part.data(), 36, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return part;
  }

  /// From the integrals of the density times 1, x and x x^T.
  Inertia
  rigid_inertia(const double mass, const Vector3d &first, const Matrix3d &second)
  {
    const Matrix3d skew = -Matrix3d::Identity().colwise().cross(first);
    Inertia inertia;
    inertia << mass * Matrix3d::Identity(), -skew, skew,
      second.trace() * Matrix3d::Identity() - second;
    return inertia;
  }

  Inertia
  box_inertia(const double density, const Vector3d &lower, const Vector3d &upper)
  {
    const double mass = density * (upper - lower).prod();
    const Vector3d center = (lower + upper) / 2;
    const Matrix3d spread = ((upper - lower).cwiseAbs2() / 12).asDiagonal();
    return rigid_inertia(mass, mass * center, mass * (center * center.transpose() + spread));
  }

  /// Twice the kinetic energy of this rank's cells.
  double
  twice_energy(const Body &body, const VectorXd &rates)
  {
    double sum = 0;
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
    {
      const VectorXd own = rates(body.cell_dofs(cell));
      sum += own.dot(matrix_of(body, cell) * own);
    }
    return sum;
  }

  void
  expect_weight_from_mass(const Body &body, const double tolerance)
  {
    const Vector3 gravity = vec(1, -2, 3);
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
    {
      const VectorXd acceleration = rigid_motions(body, cell).leftCols<3>() * to_eigen(gravity);
      const VectorXd weight = internal::as_vector(body.weight(cell, gravity));
      EXPECT_LT((matrix_of(body, cell) * acceleration - weight).norm(), tolerance * weight.norm());
    }
  }

  void
  expect_symmetric_and_definite(const Body &body)
  {
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
    {
      const MatrixXd mass = matrix_of(body, cell);
      EXPECT_TRUE(mass == mass.transpose());
      EXPECT_EQ(mass.llt().info(), Eigen::Success);
    }
  }

  /// An angle of two materials, off the axis. The densities are 2 in the leg and 7 elsewhere.
  std::shared_ptr<const Section>
  composite()
  {
    return section_of(
      "set Shape = patches\n set Origin = as drawn\n set Degree = 2\n set Elements = 2\n" +
        patch_text("corner", 0.02, 0.05, -0.01, 0.03) +
        patch_text("foot", 0.05, 0.12, -0.01, 0.03) + patch_text("leg", 0.02, 0.05, 0.03, 0.15) +
        "subsection Region leg\n set Material = soft\nend\n",
      {"Material m/Density=7", "Material soft/Young's modulus=100",
       "Material soft/Poisson's ratio=0.3", "Material soft/Density=2"});
  }

  /// That of composite() along x over the length 2, where its directions are y and z.
  Inertia
  composite_bar_inertia()
  {
    return box_inertia(7, {0, 0.02, -0.01}, {2, 0.12, 0.03}) +
           box_inertia(2, {0, 0.02, 0.03}, {2, 0.05, 0.15});
  }

  Axis
  straight_axis()
  {
    return Axis({.start = {}, .end = vec(2, 0, 0)});
  }

  Axis
  twisted_arc()
  {
    return Axis(
      {.start = {}, .end = vec(1, 0.5, 0.3), .through = vec(0.6, 0.1, 0.2), .twist = 0.7});
  }

  /// Half a ring about z, from the radius 0.7 to 1.1 and of height 0.2, with the density 3.
  MemberGeometry
  half_ring()
  {
    return {Axis({.start = vec(1, 0, 0), .end = vec(-1, 0, 0), .through = vec(0, 1, 0)}),
            section_of(
              "set Shape = patches\n set Origin = as drawn\n set Degree = 2\n set Elements = 1\n" +
                patch_text("p", -0.1, 0.3, -0.1, 0.1),
              {"Material m/Density=3"}),
            5, 16};
  }

  Inertia
  half_ring_inertia()
  {
    const auto radial = [](const int k)
    { return 3 * 0.2 * (std::pow(1.1, k) - std::pow(0.7, k)) / k; };
    const double mass = pi * radial(2);
    return rigid_inertia(
      mass, {0, 2 * radial(3), 0},
      Vector3d(pi / 2 * radial(4), pi / 2 * radial(4), mass * 0.04 / 12).asDiagonal());
  }

  internal::Beam
  beam_of(const MemberGeometry &geometry, const unsigned int n_extra_modes = 0)
  {
    const auto &laws = internal::laws_of(*geometry.section);
    return {geometry, n_extra_modes == 0 ? laws : laws->with_extra_modes(n_extra_modes)};
  }

  constexpr std::array formulations = {Formulation::locking_free, Formulation::displacement,
                                       Formulation::classical};

  /// A material with the density 3.
  std::shared_ptr<Material>
  heavy_material()
  {
    auto material = make_plugin<Material>("St. Venant-Kirchhoff",
                                          {{"Young's modulus", "1"}, {"Poisson's ratio", "0.3"}});
    material->density = 3;
    return material;
  }

  /// A box with hanging nodes, spread over all ranks.
  struct RefinedBox
  {
    RefinedBox()
      : mesh(MPI_COMM_WORLD)
      , fe(dealii::FE_Q<3>(2), 3)
      , dof_handler(mesh)
    {
      dealii::GridGenerator::subdivided_hyper_rectangle(mesh, {3, 2, 1}, {1, 0, -1}, {3, 1, 0.5});
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->center()[0] > 2.5 && cell->center()[1] > 0.5)
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
      dof_handler.distribute_dofs(fe);
      constraints.reinit(dealii::DoFTools::extract_locally_relevant_dofs(dof_handler));
      dealii::DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      constraints.close();
    }

    dealii::parallel::distributed::Triangulation<3> mesh;
    dealii::FESystem<3> fe;
    dealii::DoFHandler<3> dof_handler;
    dealii::AffineConstraints<double> constraints;
  };

  /// The unknowns of Lagrange elements for a field, on all ranks. Constrained ones are zero.
  VectorXd
  interpolated(const DoFHandlerBody &body,
               const dealii::AffineConstraints<double> &constraints,
               const std::function<Vector3(const Vector3 &)> &field)
  {
    VectorXd values = VectorXd::Zero(body.n_dofs());
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
      for (const Body::LinearFields &node : body.linear_fields(cell))
        for (unsigned int d = 0; d < 3; ++d)
          if (const DofIndex dof = body.cell_dofs(cell)[node.places[d]];
              !constraints.is_constrained(dof) && body.locally_owned_dofs().is_element(dof))
            values[dof] = field(node.in_position)[d];

    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                  body.communicator());
    return values;
  }

  TEST(BeamMass, GivesTheInertiaOfACompositeBarOffItsAxis)
  {
    const auto section = composite();
    for (const Formulation formulation : formulations)
      for (const unsigned int n_extra_modes : {0, 1, 6})
        for (const unsigned int degree : {1, 3})
        {
          const internal::Beam beam =
            beam_of({straight_axis(), section, degree, 12, formulation, {0.7}}, n_extra_modes);
          EXPECT_TRUE(inertia_of(beam).isApprox(composite_bar_inertia(), 1e-12));
          expect_weight_from_mass(beam, 1e-12);
          expect_symmetric_and_definite(beam);
        }
  }

  TEST(BeamMass, GivesTheInertiaOfHalfARing)
  {
    MemberGeometry geometry = half_ring();
    for (const Formulation formulation : formulations)
    {
      geometry.formulation = formulation;
      EXPECT_TRUE(inertia_of(beam_of(geometry)).isApprox(half_ring_inertia(), 1e-7));
      expect_weight_from_mass(beam_of(geometry, 1), 1e-10);
    }
  }

  TEST(BeamMass, AgreesWithTheWeightWhereTheCurvatureVaries)
  {
    // A classical beam takes its weight at other points, so the two differ as their rules do.
    const auto section = composite();
    for (const Formulation formulation : formulations)
      expect_weight_from_mass(beam_of({twisted_arc(), section, 3, 4, formulation}, 1),
                              formulation == Formulation::classical ? 1e-6 : 1e-10);
  }

  TEST(BeamMass, HasTheWarpingInertiaOfAThinWalledI)
  {
    constexpr double b = 0.1;
    constexpr double h = 0.2;
    constexpr double t = 0.002;
    const auto section =
      section_of(fmt::format("set Shape = I\n set Width = {}\n set Height = {}\n set Thickness = "
                             "{}\n set Degree = 2\n set Elements = 2",
                             b, h + t, t),
                 {"Material m/Density=3"});
    const internal::Beam beam = beam_of({straight_axis(), section, 2, 2}, 1);
    VectorXd rates = VectorXd::Zero(beam.n_dofs());
    rates(Eigen::seq(9, Eigen::last, 12)).setOnes();

    // In a flange, Vlasov's warping function is the distance from the web times h / 2.
    double along = 0;
    double square = 0;
    for (const auto &point : beam.sample_section(1, section->mesh->lattice_on_patches(2),
                                                 [&](DofIndex i) { return rates[i]; }))
    {
      const double warping =
        point.value().position[1] * std::copysign(h / 2, point.value().position[2]);
      along += warping * point.value().displacement[0];
      square += warping * warping;
    }
    const double warping_constant = t * b * b * b * h * h / 24;
    EXPECT_THAT(twice_energy(beam, rates),
                Within(0.005, 3 * warping_constant * 2 * std::pow(along / square, 2)));
  }

  TEST(BeamMass, IsEmptyUntilADensityIsSet)
  {
    const auto material = heavy_material();
    material->density = 0;
    const auto section = std::make_shared<Section>(
      "s", *make_plugin<Shape>("rectangle", {{"Width", "1"}, {"Height", "2"}}),
      Fillings{{material}}, Section::Settings{.degree = 1, .n_elements = 1});
    const MemberGeometry geometry{straight_axis(), section, 2, 1};
    const internal::Beam beam = beam_of(geometry);
    const internal::Brick brick(geometry, MPI_COMM_SELF);
    EXPECT_TRUE(beam.mass(0).empty());
    EXPECT_TRUE(brick.mass(0).empty());
    material->density = 5;
    EXPECT_TRUE(inertia_of(beam).isApprox(box_inertia(5, {0, -0.5, -1}, {2, 0.5, 1}), 1e-12));
    EXPECT_TRUE(inertia_of(brick).isApprox(inertia_of(beam), 1e-12));
  }

  TEST(ParallelBrickMass, GivesTheInertiaOfACompositeBarAndOfHalfARing)
  {
    const internal::Brick bar({straight_axis(), composite(), 2, 3}, MPI_COMM_WORLD);
    EXPECT_TRUE(over_all_ranks(inertia_of(bar)).isApprox(composite_bar_inertia(), 1e-12));
    const internal::Brick ring(half_ring(), MPI_COMM_WORLD);
    EXPECT_TRUE(over_all_ranks(inertia_of(ring)).isApprox(half_ring_inertia(), 1e-7));
    for (const internal::Brick *brick : {&bar, &ring})
    {
      expect_weight_from_mass(*brick, 1e-12);
      expect_symmetric_and_definite(*brick);
    }
  }

  TEST(ParallelBrickMass, GivesEveryMotionOfABeamTheSameEnergy)
  {
    // A curved brick has the volume of its splines, and a beam that of the exact axis.
    const auto section = composite();
    const MatrixXd modes = internal::laws_of(*section)->with_extra_modes(6)->strains.nodal_modes();
    for (const auto &[axis, tolerance] :
         {std::pair(straight_axis(), 1e-12), std::pair(twisted_arc(), 1e-5)})
      for (const Formulation formulation : formulations)
      {
        const MemberGeometry geometry{axis, section, 4, 5, formulation};
        const internal::Beam beam = beam_of(geometry, 6);
        const internal::Brick brick(geometry, MPI_COMM_WORLD);
        const VectorXd of_beam = internal::as_vector(Random(5).numbers(beam.n_dofs()));
        MatrixXd of_brick(3 * modes.rows(), 9);
        for (Index layer = 0; layer < 9; ++layer)
          of_brick.col(layer) =
            MatrixXd(MatrixXd::Map(&of_beam[3 * modes.cols() * layer], 3, modes.cols()) *
                     modes.transpose())
              .reshaped();
        EXPECT_THAT(
          dealii::Utilities::MPI::sum(twice_energy(brick, of_brick.reshaped()), MPI_COMM_WORLD),
          Within(tolerance, twice_energy(beam, of_beam)));
      }
  }

  TEST(ParallelSolidMass, GivesTheInertiaOfABoxWithHangingNodes)
  {
    const RefinedBox box;
    const DoFHandlerBody body(box.dof_handler, box.constraints, heavy_material());
    EXPECT_LT(body.n_reported_dofs(), body.n_dofs());

    Inertia inertia = Inertia::Zero();
    MatrixXd motions(body.n_dofs(), 6);
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Vector3 unit = dealii::Point<3>::unit_vector(d);
      motions.col(d) = interpolated(body, box.constraints, [&](const Vector3 &) { return unit; });
      motions.col(3 + d) = interpolated(
        body, box.constraints, [&](const Vector3 &x) { return cross_product_3d(unit, x); });
    }
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
    {
      const MatrixXd mass = matrix_of(body, cell);
      const MatrixXd own = motions(body.cell_dofs(cell), Eigen::all);
      inertia += own.transpose() * mass * own;
      EXPECT_TRUE(mass == mass.transpose());
      EXPECT_TRUE(
        (mass * own.col(1)).isApprox(internal::as_vector(body.weight(cell, vec(0, 1, 0))), 1e-10));
    }
    EXPECT_TRUE(over_all_ranks(inertia).isApprox(box_inertia(3, {1, 0, -1}, {3, 1, 0.5}), 1e-10));

    const VectorXd quadratic =
      interpolated(body, box.constraints, [](const Vector3 &x) { return vec(0, 0, x[0] * x[0]); });
    EXPECT_THAT(dealii::Utilities::MPI::sum(twice_energy(body, quadratic), MPI_COMM_WORLD),
                Within(1e-10, 3 * 1.5 * (243 - 1) / 5));
  }

  TEST(SolidMass, IsExactForQuadraticTetrahedra)
  {
    dealii::Triangulation<3> mesh;
    dealii::GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 1);
    const dealii::FESystem<3> fe(dealii::FE_SimplexP<3>(2), 3);
    dealii::DoFHandler<3> dof_handler(mesh);
    dof_handler.distribute_dofs(fe);
    dealii::AffineConstraints<double> none;
    none.close();
    const auto material = heavy_material();
    const DoFHandlerBody body(dof_handler, none, material);
    expect_symmetric_and_definite(body);
    EXPECT_THAT(twice_energy(body, interpolated(body, none,
                                                [](const Vector3 &x)
                                                { return vec(x[0] * x[0], x[1] * x[2], 0); })),
                Within(1e-10, 3 * (1. / 5 + 1. / 9)));
    material->density = 0;
    EXPECT_TRUE(body.mass(0).empty());
  }

  TEST(ParallelSolidMass, KeepsTheDensityOfATurnedMaterial)
  {
    const RefinedBox box;
    const DoFHandlerBody body(
      box.dof_handler, box.constraints,
      internal::turned(heavy_material(), Fibres{.direction = vec(1, 1, 0)}.axes()));
    double weight = 0;
    for (unsigned int cell = 0; cell < body.n_cells(); ++cell)
      weight += internal::as_vector(body.weight(cell, vec(0, 0, 10))).sum();
    EXPECT_THAT(dealii::Utilities::MPI::sum(weight, MPI_COMM_WORLD), Within(1e-12, 10 * 3 * 3));
  }
} // namespace Tenon::Testing::Mass
