#include "support/gmsh_files.h"
#include "support/models.h"

#include <gmsh.h>

#include <clocale>
#include <fstream>
#include <thread>

namespace Tenon::Testing
{
  namespace
  {
    /// A unit square, which is the physical group 7 and is named "plate".
    void
    draw_named_square()
    {
      gmsh::model::occ::addRectangle(0, 0, 0, 1, 1, 1);
      gmsh::model::occ::synchronize();
      gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {1}, 7), "plate");
    }

    /// A unit cube, whose side x = 0 is the physical group 7 and is named "wall".
    void
    draw_named_cube()
    {
      gmsh::model::occ::addBox(0, 0, 0, 1, 1, 1, 1);
      gmsh::model::occ::synchronize();
      gmsh::model::addPhysicalGroup(3, {1});
      gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {1}, 7), "wall");
      gmsh::option::setNumber("Mesh.SubdivisionAlgorithm", 2);
    }
  } // namespace

  TEST(UseOfGmsh, ASliverGivesTheAreaOrItsPlace)
  {
    for (const double gap : {1e-2, 1.68e-4, 3e-5})
    {
      const double tip = 2.9 + gap;
      const std::string keys =
        fmt::format("set Shape = polygon\n set Elements = 1\n set Degree = 1\n"
                    "set Points = 0,0; 100,29; 100,60; {},60; 10,{}; {},60; 0,60\n",
                    10 + gap, tip, 10 - gap);
      EXPECT_THAT(message_of<InputError>(
                    [&] {
                      EXPECT_THAT(section_of(keys)->properties().area,
                                  Within(1e-9, 4550 - gap * (60 - tip)));
                    }),
                  testing::AnyOf("nothing was thrown", HasSubstr("the point (10, 2.9")));
    }
  }

  TEST(UseOfGmsh, LeavesTheCallersSessionAndEnvironmentAlone)
  {
    const std::string keys = "set Shape = polygon\n set Points = 0,0; 3,0; 3,1; 1,1; 1,2; 0,2\n";
    const auto surroundings = []
    {
      std::string all = std::setlocale(LC_ALL, nullptr);
      for (char **variable = environ; *variable != nullptr; ++variable)
        all += *variable;
      return all;
    };
    const std::string locale = std::setlocale(LC_ALL, nullptr);
    std::setlocale(LC_ALL, "C.UTF-8");
    const std::string before = surroundings();
    const double alone = section_of(keys)->properties().torsion_constant;
    EXPECT_TRUE(surroundings() == before);
    std::setlocale(LC_ALL, locale.c_str());

    const TemporaryDirectory directory;
    const std::string square = save_mesh(
      directory.path / "a.msh", {0.5},
      [&]
      {
        draw_named_square();
        gmsh::option::setNumber("Mesh.RecombineAll", 1);
        gmsh::option::setNumber("Mesh.MeshSizeMax", 0.01);

        // Another thread does not remember the triangles, and has to ask Gmsh.
        std::thread([&] { EXPECT_EQ(section_of(keys)->properties().torsion_constant, alone); })
          .join();
      });
    EXPECT_THAT(section_of(square)->properties().area, Within(1e-12, 1));
  }

  TEST(UseOfGmsh, ANamedGroupKeepsItsNumber)
  {
    const TemporaryDirectory directory;
    for (const double version : {2.2, 4.1})
    {
      const std::string keys = save_mesh(directory.path / "a.msh", {1, version}, draw_named_square);
      for (const std::string part : {"7", "plate"})
        EXPECT_THAT(
          section_of(keys, {"Material n/Young's modulus=5", "Material n/Poisson's ratio=0",
                            "Section s/Region " + part + "/Material=n"})
            ->properties()
            .stiffness[2][2],
          Within(1e-9, 5));

      save_mesh(directory.path / "b.msh", {1, version}, draw_named_cube);
      const auto refusal = [&](const Overrides &more)
      {
        const Overrides solid = {"Solid c/File=" + (directory.path / "b.msh").string(),
                                 "Solid c/Material=m"};
        return message_of<InputError>([&] { job_of(cantilever(), solid + more); });
      };
      EXPECT_EQ(refusal({"Solid c/Fixed faces=7"}), "nothing was thrown");
      EXPECT_THAT(refusal({"Solid c/Fixed faces=7, wall"}), HasSubstr("overlaps"));
      EXPECT_THAT(refusal({"Material n/Young's modulus=16", "Material n/Shear modulus=1",
                           "Solid c/Material=n"}),
                  HasSubstr("across its fibres"));
    }
  }

  TEST(UseOfGmsh, TopologyInAnOldFileIsPassedOver)
  {
    const TemporaryDirectory directory;
    for (const bool binary : {false, true})
    {
      const std::string keys = save_mesh(directory.path / "a.msh", {0.5, 2.2, binary},
                                         []
                                         {
                                           draw_named_square();
                                           gmsh::option::setNumber("Mesh.SaveTopology", 1);
                                         });
      EXPECT_THAT(section_of(keys)->properties().area, Within(1e-12, 1));
    }
  }

  TEST(UseOfGmsh, ATextMeshMayBeLargerThanATable)
  {
    const TemporaryDirectory directory;
    const std::filesystem::path file = directory.path / "a.msh";
    const std::string keys = save_mesh(file, {1}, draw_named_square);
    const std::string blank(1 << 20, ' ');
    for (int i = 0; i < 257; ++i)
      std::ofstream(file, std::ios::app) << blank;
    EXPECT_THAT(section_of(keys)->properties().area, Within(1e-12, 1));
    std::filesystem::resize_file(file, 1025UL << 20);
    EXPECT_THAT(message_of<InputError>([&] { section_of(keys); }), HasSubstr("limit of 1024 MiB"));
  }
} // namespace Tenon::Testing
