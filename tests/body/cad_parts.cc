#include <tenon/base/parameter_set.h>
#include <tenon/simulation/simulation.h>

#include "algebra/bordered_solver.h"
#include "algebra/matrix_entries.h"
#include "support/gmsh_files.h"
#include "support/motions.h"

#include <gmsh.h>

#include <fstream>

namespace Tenon::Testing::Cad
{
  namespace occ = gmsh::model::occ;

  /// A tube along z with the radii 1 and 2 and the height 1. Its faces are 1 inside, 2 outside, and
  /// 3 and 4 at its ends.
  void
  draw_ring()
  {
    gmsh::vectorpair result;
    std::vector<gmsh::vectorpair> origins;
    occ::cut({{3, occ::addCylinder(0, 0, 0, 0, 0, 1, 2)}},
             {{3, occ::addCylinder(0, 0, 0, 0, 0, 1, 1)}}, result, origins);
    occ::synchronize();
  }

  /// A bar of 1 by 1 by 4. Its faces 5 and 6 are its ends, and 1 to 4 its sides.
  void
  draw_block()
  {
    occ::addBox(-0.5, -0.5, 0, 1, 1, 4);
    occ::synchronize();
  }

  /// A slab of 4 by 4 by 0.25 with the same faces.
  void
  draw_slab()
  {
    occ::addBox(-2, -2, 0, 4, 4, 0.25);
    occ::synchronize();
  }

  /// A block with half a hole of the radius 1 along z. Its faces are "back" and "half".
  void
  draw_half_hole()
  {
    gmsh::vectorpair found;
    std::vector<gmsh::vectorpair> origins;
    occ::cut({{3, occ::addBox(-2, -2, 0, 2, 4, 1)}}, {{3, occ::addCylinder(0, 0, 0, 0, 0, 1, 1)}},
             found, origins);
    occ::synchronize();
    const auto name_within = [&](const std::string &name, double left, double right, double side)
    {
      gmsh::model::getEntitiesInBoundingBox(left, -side, -1, right, side, 2, found, 2);
      gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {found.at(0).second}), name);
    };
    name_within("back", -2.1, -1.9, 3);
    name_within("half", -1.1, 0.1, 1.1);
    gmsh::model::getEntities(found, 3);
    gmsh::model::addPhysicalGroup(3, {found.at(0).second});
  }

  /// The default solver, which also counts the entries that it is given.
  class CountingSolver : public LinearSolver, public internal::BorderedSolver
  {
  public:
    Inertia
    factorize(const MatrixSum &matrix, const bool symmetric) override
    {
      return factorize_bordered(matrix, symmetric, {});
    }

    Inertia
    factorize_bordered(const MatrixSum &matrix,
                       const bool symmetric,
                       const internal::Border &border) override
    {
      double n_entries = 0;
      internal::NumberedEntries(matrix, false).for_each([&](int, int, double) { ++n_entries; });
      entries_per_row =
        dealii::Utilities::MPI::sum(n_entries, MPI_COMM_WORLD) / matrix.map.NumGlobalElements();
      return dynamic_cast<BorderedSolver &>(*direct).factorize_bordered(matrix, symmetric, border);
    }

    void
    solve(Epetra_Vector &vector, const bool transposed) override
    {
      direct->solve(vector, transposed);
    }

    std::shared_ptr<LinearSolver> direct = make_plugin<LinearSolver>("direct");
    double entries_per_row = 0;
  };

  /// The solid "part" of the material "m", with two faces linked to the fixed joint "A" and to "B".
  std::string
  part_text(const std::filesystem::path &file,
            const std::string &held,
            const std::string &loaded,
            const Vector3 &end)
  {
    return "subsection Material m\n set Young's modulus = 1000\n set Poisson's ratio = 0.25\nend\n"
           "subsection Analysis\n set Type = linear\nend\n" +
           joint_text("A", {}, "set Fixed = all") + joint_text("B", end) +
           fmt::format("subsection Solid part\n set File = {}\n set Material = m\n"
                       "subsection Link A\n set Face = {}\n end\n subsection Link B\n set Face = "
                       "{}\n end\nend\n",
                       file.string(), held, loaded);
  }

  TEST(ParallelTetrahedra, OfFirstOrderWithoutGroupsBendExactly)
  {
    const TemporaryDirectory directory;
    for (const double version : {2.2, 4.1})
    {
      save_mesh(directory.path / "bar.msh", {1, version}, draw_block);
      const Solution solution(part_text(directory.path / "bar.msh", "5", "6", vec(0, 0, 2)),
                              {"Solid part/Scale=0.5", "Joint B/Moment=1, 0, 0"}, MPI_COMM_WORLD);
      EXPECT_THAT(solution.joint("B").rotation[0], Within(1e-6, 2 / (youngs_modulus / 192)));
    }
  }

  TEST(ParallelTetrahedra, AFinelyMeshedFaceKeepsTheMatrixSparse)
  {
    const TemporaryDirectory directory;
    std::vector<double> entries_per_row;
    for (const double size : {0.6, 0.3})
    {
      save_mesh(directory.path / "slab.msh", {size}, draw_slab);
      Job job = job_of(part_text(directory.path / "slab.msh", "5", "6", vec(0, 1, 0.25)),
                       {"Joint B/Force=0, 0, 1"});
      const auto solver = std::make_shared<CountingSolver>();
      Log log;
      Simulation simulation(job.model, {.linear_solver = solver}, log, MPI_COMM_WORLD);
      simulation.run(*job.analysis);
      const JointResult &top = simulation.results().joints[1];
      EXPECT_THAT(top.displacement[2] - top.rotation[0],
                  Within(1e-6, 0.25 / (youngs_modulus * 16)));
      EXPECT_THAT(top.rotation[0], Within(1e-6, 0.25 / (youngs_modulus * 256 / 12)));
      EXPECT_EQ(simulation.results().inertia.negative_pivots, 0U);
      entries_per_row.push_back(solver->entries_per_row);
    }

    // A full block for each face would make it over 500, and then over 1,500.
    EXPECT_LT(entries_per_row[0], 100);
    EXPECT_LT(entries_per_row[1], 1.1 * entries_per_row[0]);
  }

  TEST(ParallelTetrahedra, AFinelyMeshedFaceGivesTheAnswersOfTheSaddlePointMethod)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "slab.msh", {0.6}, draw_slab);

    // A tie eliminates the joint of one face, and a full clamp shares nodes with both.
    const std::string model = part_text(directory.path / "slab.msh", "5", "6", vec(0, 0, 0.25)) +
                              joint_text("C", vec(0, 0, 9), "set Force = 0.1, 0.2, -1") +
                              joint_text("D", vec(2, 0, 0), "set Force = 0.1, 0.2, 0") +
                              "subsection Tie t\n set From = C\n set To = B\nend\n";
    const Overrides keys = {"Solid part/Link D/Face=2", "Solid part/Link D/Clamping=full",
                            "Solid part/Link A/Release=r1", "Solid part/Link A/Stiffness=r1: 1e3"};
    const Solution whole(model, keys + Overrides{"Analysis/Constraint method=saddle point"},
                         MPI_COMM_WORLD);
    for (const char *solver : {"Analysis/Linear solver=direct", "Analysis/Linear solver=MUMPS"})
      expect_same_results(Solution(model, keys + Overrides{solver}, MPI_COMM_WORLD).results,
                          whole.results, 1e-6);
  }

  TEST(CadParts, AFinelyMeshedFaceKeepsTheCountOfUnstableModes)
  {
    // The slab is as good as rigid beside the spring k, so a load at the height h tips it at k / h.
    const TemporaryDirectory directory;
    save_mesh(directory.path / "slab.msh", {0.6}, draw_slab);
    const Solution tipping(part_text(directory.path / "slab.msh", "5", "6", vec(0, 0, 2)),
                           {"Solid part/Link A/Release=r1", "Solid part/Link A/Stiffness=r1: 1e-2",
                            "Joint B/Force=0, 0, -1e-3", "Analysis/Type=buckling",
                            "Analysis/Modes=1"});
    EXPECT_THAT(tipping.results.buckling_factors.at(0), Within(1e-4, 5));
  }

  TEST(CadParts, AHalfHoleMovesRigidlyAndPassesOnExactResultants)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "half.msh", {.size = 1, .order = 2}, draw_half_hole);
    const Vector3 pin = vec(0, 0, 0.5);
    const std::string model = part_text(directory.path / "half.msh", "back", "half", pin);
    const Vector3 turn = vec(0.2, -0.1, 0.15);
    const Solution turned(
      model, {"Analysis/Type=static", "Analysis/Steps=1", "Joint A/Rotation=" + text_of(turn)});
    EXPECT_THAT(turned.joint("B").displacement, Near(Rotation(turn).change_of(pin), 1e-8));
    EXPECT_LT(std::ranges::max(turned.points, {}, &MaterialPoint::von_mises).von_mises(), 1e-6);

    // The link reports about the centroid of the half cylinder.
    const Vector3 force = vec(1, 2, 3);
    const Vector3 moment = vec(-2, 0.5, 1);
    const Solution loaded(model,
                          {"Joint B/Force=" + text_of(force), "Joint B/Moment=" + text_of(moment)});
    EXPECT_THAT(loaded.joint("A").reaction_force, Near(Vector3(-force), 1e-8));
    EXPECT_THAT(loaded.joint("A").reaction_moment,
                Near(Vector3(cross_product_3d(force, pin) - moment), 1e-8));
    EXPECT_THAT(loaded.link("part/B").moment,
                Near(Vector3(moment + cross_product_3d(vec(2 / pi, 0, 0), force)), 2e-3));
  }

  TEST(CadParts, AHoleTwistsAsLameSays)
  {
    const TemporaryDirectory directory;
    const double exact = (1 - 1. / 4) / (4 * pi * shear_modulus);
    save_mesh(directory.path / "ring.msh", {.size = 1, .order = 2}, draw_ring);
    const std::string model = part_text(directory.path / "ring.msh", "2", "1", vec(0, 0, 0.5));
    const auto error_with = [&](const Overrides &keys)
    {
      return std::abs(
        Solution(model, keys + Overrides{"Joint B/Moment=0, 0, 1"}).joint("B").rotation[2] / exact -
        1);
    };
    EXPECT_LT(error_with({}), 0.01);
    EXPECT_LT(error_with({"Solid part/Link B/Clamping=full"}), 0.02);
  }

  TEST(CadParts, SplitTetrahedraKeepTheirCurves)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "ring.msh", {.size = 1.5, .order = 2}, draw_ring);
    const Solution solution(part_text(directory.path / "ring.msh", "3", "4", vec(0, 0, 1)),
                            {"Solid part/Refinements=1", "Joint B/Force=0, 0, 1"});
    EXPECT_THAT(solution.joint("B").displacement[2], Within(2e-3, 1 / (3 * pi * youngs_modulus)));
  }

  TEST(CadParts, AHoleTurnsAboutItsAxis)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "ring.msh", {.size = 1, .order = 2}, draw_ring);
    const Solution solution(part_text(directory.path / "ring.msh", "2", "1", vec(0, 0, 0.5)),
                            {"Solid part/Link B/Release=r3", "Solid part/Link B/Stiffness=r3: 1e-3",
                             "Joint B/Moment=0, 0, 1e-3"});
    EXPECT_THAT(solution.joint("B").rotation, Near(vec(0, 0, 1), 2e-3));
  }

  TEST(CadParts, CurvedAndJoinedFacesMoveRigidlyAndPassOnExactResultants)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "ring.msh", {.size = 1.2, .order = 2}, draw_ring);
    const Vector3 end = vec(0.3, -0.2, 1.5);
    const std::string model = part_text(directory.path / "ring.msh", "2", "1, 3", end);
    for (const char *clamping : {"partial", "full"})
    {
      const Solution turned(model, {fmt::format("Solid part/Link B/Clamping={}", clamping),
                                    "Analysis/Type=static", "Analysis/Steps=1",
                                    "Joint A/Rotation=0.2, -0.1, 0.15"});
      EXPECT_THAT(turned.joint("B").rotation, Near(vec(0.2, -0.1, 0.15), 1e-8));
      EXPECT_LT(std::ranges::max(turned.points, {}, &MaterialPoint::von_mises).von_mises(), 1e-6);
    }
    const Vector3 force = vec(1, 2, 3);
    const Solution loaded(model, {"Joint B/Force=" + text_of(force)});
    EXPECT_THAT(loaded.joint("A").reaction_force, Near(Vector3(-force), 1e-8));
    EXPECT_THAT(loaded.joint("A").reaction_moment, Near(cross_product_3d(force, end), 1e-8));
  }

  TEST(CadParts, AStepFileIsMeshedInItsOwnUnit)
  {
    const TemporaryDirectory directory;
    const std::filesystem::path file = directory.path / "bar.STEP";
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    draw_block();
    gmsh::write(directory.path / "bar.step");
    gmsh::finalize();
    std::ifstream written(directory.path / "bar.step");
    const std::string text{std::istreambuf_iterator<char>(written), {}};
    const std::string model = part_text(file, "5", "6", vec(0, 0, 8));
    const Overrides keys = {"Solid part/Scale=2", "Solid part/Mesh size=2",
                            "Joint B/Force=0, 0, 1"};
    for (const char *prefix : {".MILLI.", "$"})
    {
      std::ofstream(file) << std::string(text).replace(text.find(".MILLI."), 7, prefix);
      EXPECT_THAT(Solution(model, keys).joint("B").displacement[2],
                  Within(1e-6, 2 / youngs_modulus));
    }
    EXPECT_THAT(job_of(model, keys).model.solids[0].description,
                HasSubstr("Face 6: from (-1, -1, 8) to (1, 1, 8)"));
    EXPECT_THAT(message_of<InputError>([&] { job_of(model, {"Solid part/Mesh size=1e3"}); }),
                HasSubstr("exceeds the whole part"));
    EXPECT_THAT(message_of<InputError>([&] { job_of(model, {"Solid part/Mesh size=1e-3"}); }),
                HasSubstr("five million"));
    std::ofstream(file) << text.substr(0, text.size() / 2);
    EXPECT_THAT(message_of<InputError>([&] { job_of(model); }), HasSubstr("STEP file"));
  }

  TEST(CadParts, TetrahedraYieldWithoutLocking)
  {
    const TemporaryDirectory directory;
    save_mesh(directory.path / "bar.msh", {0.7}, draw_block);
    const Solution solution(part_text(directory.path / "bar.msh", "5", "6", vec(0, 0, 4)),
                            {"Material m/Model=plastic", "Material m/Yield stress=1",
                             "Analysis/Type=static", "Analysis/Steps=2",
                             "Material m/Poisson's ratio=0", "Solid part/Link A/Clamping=full",
                             "Solid part/Link B/Clamping=full", "Joint B/Fixed=rx, ry, rz",
                             "Joint B/Rotation=0.032, 0, 0"});
    EXPECT_THAT(solution.joint("B").reaction_moment[0], Within(0.03, (1 - 1. / 48) / 4));
  }
} // namespace Tenon::Testing::Cad
