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
