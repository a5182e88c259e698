#include <tenon/base/parameter_set.h>

#include "support/gmsh_files.h"
#include "support/motions.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>

#include <gmsh.h>

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    /// The bar of cantilever() as a user's discretization, refined at one corner of its tip.
    struct UsersBar
    {
      UsersBar(const dealii::FiniteElement<3> &scalar,
               const bool with_hanging_nodes,
               const std::vector<bool> &fixed_at_root = {})
        : mesh(MPI_COMM_WORLD)
        , fe(scalar, 3)
        , dof_handler(mesh)
      {
        dealii::GridGenerator::subdivided_hyper_rectangle(mesh, {8, 2, 1}, {0, -0.01, -0.015},
                                                          {1, 0.01, 0.015}, true);
        for (const auto &cell : mesh.active_cell_iterators())
          if (with_hanging_nodes && cell->center()[0] > 0.8 && cell->center()[1] > 0)
            cell->set_refine_flag();
        mesh.execute_coarsening_and_refinement();
        dof_handler.distribute_dofs(fe);
        constraints.reinit(dealii::DoFTools::extract_locally_relevant_dofs(dof_handler));
        dealii::DoFTools::make_hanging_node_constraints(dof_handler, constraints);
        if (!fixed_at_root.empty())
          dealii::DoFTools::make_zero_boundary_constraints(dof_handler, 0, constraints,
                                                           fixed_at_root);
        constraints.close();
        data.material = [](dealii::types::material_id)
        {
          return section_of("set Shape = circle\n set Diameter = 1\n set Elements = 1",
                            {"Material m/Density=1"})
            ->mesh->regions[0]
            ->material;
        };
      }

      Results
      solve(const Overrides &overrides, const std::vector<SolidLink> &links)
      {
        Job job = job_of(cantilever(), overrides);
        job.model.members.clear();
        job.model.solids = {
          {"bar",
           [&](MPI_Comm)
           { return std::make_shared<DoFHandlerBody>(dof_handler, constraints, data); },
           links}};
        Log log;
        Simulation simulation(job.model, {}, log, MPI_COMM_WORLD);
        simulation.run(*job.analysis);
        return simulation.results();
      }

      dealii::parallel::distributed::Triangulation<3> mesh;
      dealii::FESystem<3> fe;
      dealii::DoFHandler<3> dof_handler;
      dealii::AffineConstraints<double> constraints;
      DoFHandlerBody::AdditionalData data;
    };

    const std::vector<SolidLink> both_ends = {{0, 0}, {1, 1}};

    /// A round bar along z of length 4 and radius 1, with the faces "root", "tip" and "side".
    void
    draw_round_bar()
    {
      namespace occ = gmsh::model::occ;
      gmsh::vectorpair made;
      occ::extrude({{2, occ::addDisk(0, 0, 0, 1, 1)}}, 0, 0, 4, made, {2}, {}, true);
      occ::synchronize();
      gmsh::model::addPhysicalGroup(3, {made[1].second});
      for (const auto &[name, tag] : {std::pair("root", 1), std::pair("tip", made[0].second),
                                      std::pair("side", made[2].second)})
        gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {tag}), name);
    }

    std::string
    twisted_bar(const std::filesystem::path &mesh)
    {
      return section_text("set Shape = circle\n set Diameter = 1\n set Elements = 1") +
             "subsection Joint A\n set Position = 0,0,0\n set Fixed = all\nend\n"
             "subsection Joint B\n set Position = 0,0,4\n set Moment = 0,0,1e-6\nend\n"
             "subsection Analysis\n set Steps = 1\nend\n"
             "subsection Solid bar\n set Material = m\n subsection Link B\n set Face = tip\n end\n"
             " set File = " +
             mesh.string() + "\nend\n";
    }
  } // namespace

  TEST(ParallelDoFHandlerBody, BendsPurelyWithHangingNodesAndAnyBasis)
  {
    const Overrides bent = {"Joint B/Moment=0,1e-11,0", "Joint B/Force=1e-9,0,0",
                            "Analysis/Steps=1"};
    const Vector3 expected = Solution(cantilever(), bent).joint("B").displacement;
    EXPECT_THAT(UsersBar(dealii::FE_Q<3>(2), true).solve(bent, both_ends).joints[1].displacement,
                Near(expected, 1e-6 * expected.norm()));
    EXPECT_THAT(
      UsersBar(dealii::FE_Bernstein<3>(2), false).solve(bent, both_ends).joints[1].displacement,
      Near(expected, 1e-6 * expected.norm()));
  }

  TEST(ParallelDoFHandlerBody, TurnsRigidlyThroughAFullClampWithHangingNodes)
  {
    const Results turned = UsersBar(dealii::FE_Q<3>(2), true)
                             .solve({"Joint A/Fixed=none", "Joint B/Fixed=all",
                                     "Joint B/Rotation=1,2,0", "Analysis/Steps=3"},
                                    {{0, 0}, {1, 1, make_plugin<LinkType>("full")}});
    EXPECT_THAT(turned.joints[0].displacement,
                Near(Rotation(vec(1, 2, 0)).change_of(vec(-1, 0, 0)), 1e-9));
    EXPECT_LT(turned.largest_stresses[0].von_mises, 1e-8 * youngs_modulus);
  }

  TEST(ParallelDoFHandlerBody, VibratesAndFliesWithHangingNodes)
  {
    const Results modes = UsersBar(dealii::FE_Q<3>(2), true).solve(frequencies(1), both_ends);
    EXPECT_THAT(modes.vibrations.at(0).frequency,
                Within(1e-2, 3.516 * 0.02 * std::sqrt(youngs_modulus / 12) / (2 * pi)));

    // The bar turns about its middle, so it has the energy of a rod, and stretches as it turns.
    const Results flight =
      UsersBar(dealii::FE_Q<3>(2), true)
        .solve(dynamic(0.4, 4, 1) + Overrides{"Joint A/Fixed=none", "Joint A/Velocity=0, -0.5, 0",
                                              "Joint B/Velocity=0, 0.5, 0"},
               both_ends);
    const Energy energy = motion_of(flight).energy;
    EXPECT_THAT(energy.initial, Within(1e-3, 6e-4 / 24));
    EXPECT_THAT(energy_of(flight), Within(1e-7, energy.initial));
    EXPECT_THAT(flight.joints[1].displacement[1], Within(1e-2, 0.5 * std::sin(0.4)));
  }

  TEST(ParallelDoFHandlerBody, ItsConstraintsAreSupports)
  {
    const Overrides pull = {"Joint B/Force=1e-9,0,0", "Analysis/Steps=1"};
    EXPECT_THAT(UsersBar(dealii::FE_Q<3>(2), false, {true, true, true})
                  .solve(pull, {{1, 1}})
                  .joints[1]
                  .displacement[0],
                Within(0.01, 1e-9 / 0.6));

    UsersBar on_rollers(dealii::FE_Q<3>(2), false, {true, false, false});
    EXPECT_THAT(message_of<AnalysisError>(
                  [&] {
                    on_rollers.solve(pull, {{1, 1}});
                  }),
                AllOf(HasSubstr("solid \"bar\""), HasSubstr("one of 3 free motions")));
    EXPECT_THAT(on_rollers.solve(pull + Overrides{"Joint B/Fixed=uy,uz,rx"}, {{1, 1}})
                  .joints[1]
                  .displacement[0],
                Within(1e-6, 1e-9 / 0.6));
    EXPECT_THAT(message_of<InputError>(
                  [&] {
                    on_rollers.solve(pull, {{1, 9}});
                  }),
                HasSubstr("boundary id 9"));
  }

  TEST(ParallelDoFHandlerBody, TakesAnAssemblerOfTheUsersOwn)
  {
    UsersBar bar(dealii::FE_Q<3>(2), true);
    const Overrides pushed = {"Joint B/Force=0,1e-11,2e-11", "Analysis/Steps=1"};
    const Vector3 expected = bar.solve(pushed, both_ends).joints[1].displacement;
    const dealii::SymmetricTensor<4, 3> hooke = bar.data.material(0)->respond({}).tangent;
    bar.data = {.assembler = [&](const DoFHandlerBody::Cell &cell,
                                 const dealii::Vector<double> &values,
                                 dealii::FullMatrix<double> &tangent, dealii::Vector<double> &force)
                {
                  dealii::FEValues<3> shapes(bar.fe, dealii::QGauss<3>(3),
                                             dealii::update_gradients | dealii::update_JxW_values);
                  shapes.reinit(cell);
                  const auto &u = shapes[dealii::FEValuesExtractors::Vector(0)];
                  for (const unsigned int q : shapes.quadrature_point_indices())
                    for (const unsigned int i : shapes.dof_indices())
                    {
                      const dealii::SymmetricTensor<2, 3> stress =
                        shapes.JxW(q) * (hooke * u.symmetric_gradient(i, q));
                      for (const unsigned int j : shapes.dof_indices())
                        tangent(i, j) += stress * u.symmetric_gradient(j, q);
                    }
                  tangent.vmult(force, values);
                }};
    EXPECT_THAT(bar.solve(pushed, both_ends).joints[1].displacement,
                Near(expected, 1e-5 * expected.norm()));
  }

  TEST(Solids, CurvedHexahedraFromGmshTwistAndWeighAsTheyShould)
  {
    const TemporaryDirectory directory;
    const std::string model = twisted_bar(directory.path / "bar.msh");
    for (const bool incomplete : {false, true})
    {
      save_mesh(directory.path / "bar.msh",
                {0.8, incomplete ? 2.2 : 4.1, incomplete, true, 2, incomplete}, draw_round_bar);
      const Solution fixed(model, {"Solid bar/Fixed faces=root",
                                   fmt::format("Solid bar/Refinements={}", incomplete ? 1 : 0)});
      EXPECT_THAT(fixed.joint("B").rotation[2], Within(5e-3, 4e-6 / (shear_modulus * pi / 2)));
    }
    const Solution linked(
      model, {"Solid bar/Link A/Face=root", "Gravity=0,0,-1e-6", "Material m/Density=2"});
    EXPECT_THAT(linked.joint("A").reaction_force[2], Within(2e-3, 8e-6 * pi));
    EXPECT_THAT(linked.link("bar/A").force, Near(linked.joint("A").reaction_force, 1e-14));

    EXPECT_THAT(
      message_of<InputError>(
        [&] {
          Solution(model, {"Solid bar/Link A/Face=side", "Solid bar/Link A/Clamping=diaphragm"});
        }),
      AllOf(HasSubstr("bar/A"), HasSubstr("not plane")));
    EXPECT_THAT(message_of<InputError>([&] { Solution(model, {"Solid bar/Fixed faces=rot"}); }),
                HasSubstr("\"root\""));
    EXPECT_THAT(message_of<InputError>([&] { Solution(model, {"Solid bar/Fixed faces=tip"}); }),
                HasSubstr("overlaps"));
  }

  TEST(ParallelSolids, AllRanksGiveTheSameRefinedUnstructuredMesh)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "bar.msh", {0.8, 4.1, false, true}, draw_round_bar);
    const std::string model = twisted_bar(directory.path / "bar.msh");
    const Overrides refined = {"Solid bar/Fixed faces=root", "Solid bar/Degree=1",
                               "Solid bar/Refinements=2"};
    const Solution shared(model, refined, MPI_COMM_WORLD);
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
      return;
    const Solution alone(model, refined);
    EXPECT_EQ(shared.results.unknowns.free, alone.results.unknowns.free);
    EXPECT_THAT(shared.joint("B").rotation[2], Within(1e-9, alone.joint("B").rotation[2]));
  }

  TEST(Solids, ARingWithHalfATwistIsRefused)
  {
    const TemporaryDirectory directory;
    constexpr unsigned int n = 12;
    std::ofstream file(directory.path / "ring.msh");
    file << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << 4 * n << '\n';
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int k = 0; k < 4; ++k)
      {
        const double around = 2 * pi * i / n;
        const double corner = pi * k / 2 + around / 2;
        const double radius = 10 + std::cos(corner);
        file << fmt::format("{} {} {} {}\n", 4 * i + k + 1, radius * std::cos(around),
                            radius * std::sin(around), std::sin(corner));
      }
    file << "$EndNodes\n$Elements\n" << n << '\n';
    for (unsigned int i = 0; i < n; ++i)
    {
      file << i + 1 << " 5 0";
      for (unsigned int k = 0; k < 8; ++k)
        file << ' ' << 1 + (4 * i + k < 4 * n ? 4 * i + k : (k + 2) % 4);
      file << '\n';
    }
    file << "$EndElements" << std::endl;
    EXPECT_THAT(message_of<InputError>([&] { job_of(twisted_bar(directory.path / "ring.msh")); }),
                AllOf(HasSubstr("twisted"), HasSubstr("RefineMesh")));
  }

  TEST(Solids, UnusedMaterialsAreWarnedOf)
  {
    const Overrides steel = {"Material steel/Young's modulus=2e11",
                             "Material steel/Poisson's ratio=0.3"};
    const std::string frame = example("solids/frame_with_solid");
    EXPECT_THAT(job_of(frame, steel).warnings, testing::ElementsAre(HasSubstr("\"steel\"")));
    EXPECT_THAT(job_of(frame, steel + Overrides{"Solid two/Material=steel"}).warnings,
                testing::IsEmpty());
  }

  TEST(ParallelSolids, AllRanksGiveTheSameFrame)
  {
    const Overrides coarse = {"Solid two/Refinements=0", "Joint E/Rotation=0,1,0",
                              "Analysis/Steps=2"};
    expect_same_results(
      Solution(example("solids/frame_with_solid"), coarse, MPI_COMM_WORLD).results,
      Solution(example("solids/frame_with_solid"), coarse).results, 1e-9);
  }

  TEST(PaperSolid, ConvergesToTheSplineBricks)
  {
    const Solution frame(example("solids/frame_with_solid"),
                         {"Member one/Type=brick", "Solid two/Degree=3", "Analysis/Steps=3",
                          "Analysis/Tolerance=1e-3"});
    EXPECT_THAT(frame.joint("E").reaction_moment[1], Within(2e-3, 420.59));
    EXPECT_THAT(frame.link("one/C").displacement[1], Within(2e-3, 4.9154e-2));
  }

  TEST(Ties, AJackKeepsItsLength)
  {
    const Solution lifted(cantilever(),
                          {"Joint C/Position=1,0,-1", "Joint C/Fixed=all", "Tie jack/From=C",
                           "Tie jack/To=B", "Tie jack/Type=distance", "Tie jack/Elongation=0.4"});
    const Vector3 rod = vec(0, 0, 1) + lifted.joint("B").displacement;
    EXPECT_NEAR(rod.norm(), 1.4, 1e-12);
    EXPECT_LT(cross_product_3d(rod, lifted.results.ties[0].force).norm(),
              1e-10 * lifted.results.ties[0].force.norm());
    EXPECT_LE(lifted.results.iterations, 50);
  }
} // namespace Tenon::Testing
