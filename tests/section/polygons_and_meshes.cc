#include <tenon/base/parameter_values.h>

#include "support/gmsh_files.h"
#include "support/models.h"

#include <gmsh.h>

#include <fstream>

namespace Tenon::Testing
{
  namespace
  {
    namespace occ = gmsh::model::occ;

    std::string
    polygon(const std::string &points)
    {
      return "set Shape = polygon\n set Points = " + points + "\n";
    }

    std::string
    outline(const std::string &heading, const std::string &points)
    {
      return fmt::format("subsection {}\n set Points = {}\nend\n", heading, points);
    }

    std::string
    section_refusal(const std::string &keys)
    {
      return message_of<InputError>([&] { section_of(keys); });
    }

    void
    draw_ellipse()
    {
      occ::addDisk(0, 0, 0, 2, 1);
      occ::synchronize();
    }

    /// The unit square in two layers: the group "m" below, and the group "top".
    void
    draw_layers()
    {
      gmsh::vectorpair parts;
      std::vector<gmsh::vectorpair> origins;
      occ::fragment({{2, occ::addRectangle(0, 0, 0, 1, 0.5, 1)}},
                    {{2, occ::addRectangle(0, 0.5, 0, 1, 0.5, 2)}}, parts, origins);
      occ::synchronize();
      gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {1}), "m");
      gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, {2}), "top layer");
    }

    const std::string unit_square = "0,0; 1,0; 1,1; 0,1";
  } // namespace

  // Pilkey's sections, as quoted in the validation tests of the sectionproperties package.
  TEST(Polygons, MeetPublishedValuesByDefault)
  {
    const SectionProperties channel =
      section_of(polygon("-0.5,-9.5; 8,-9.5; 8,-8.5; 0.5,-8.5; 0.5,8.5; 8,8.5; 8,9.5; -0.5,9.5"))
        ->properties();
    EXPECT_THAT(channel.area, Within(1e-12, 34));
    EXPECT_THAT(channel.torsion_constant, Within(5e-3, 11.2886));
    EXPECT_THAT(channel.warping_constant, Within(1e-3, 12763.2));
    EXPECT_THAT(channel.shear_center[0], Within(1e-3, -2.8676));

    const SectionProperties angle =
      section_of(polygon("0,0; 10.5,0; 10.5,1; 1,1; 1,10.5; 0,10.5"))->properties();
    EXPECT_THAT(angle.torsion_constant, Within(5e-3, 6.5392));
    EXPECT_THAT(angle.centroid[1] - angle.shear_center[1], Within(1e-3, 2.465));
    EXPECT_NEAR(angle.principal_angle, pi / 4, 1e-9);
    EXPECT_THAT(angle.principal_moments[0],
                Within(1e-9, angle.second_moments[0] - angle.second_moments[2]));
  }

  TEST(Polygons, ATriangleMeetsItsClosedFormInEitherSenseAtAnyScale)
  {
    for (const double h : {1e-6, 1., 1e5})
      for (const char *points : {"0,0; {0}/sqrt(3),{0}; -{0}/sqrt(3),{0}",
                                 "0,0; -{0}/sqrt(3),{0}; {0}/sqrt(3),{0}; 0,0"})
        EXPECT_THAT(
          section_of(polygon(fmt::format(fmt::runtime(points), h)))->properties().torsion_constant,
          Within(1e-3, std::pow(h, 4) / (15 * std::sqrt(3))));
  }

  TEST(Polygons, AHoleGivesTheBox)
  {
    const SectionProperties box =
      section_of("set Shape = box\n set Width = 10\n set Height = 6\n set Thickness = 0.05")
        ->properties();
    const SectionProperties drawn =
      section_of(polygon("-5,-3; 5,-3; 5,3; -5,3") +
                 outline("Hole h", "-4.95,-2.95; 4.95,-2.95; 4.95,2.95; -4.95,2.95"))
        ->properties();
    for (unsigned int i = 0; i < 6; ++i)
      EXPECT_THAT(drawn.stiffness[i][i], Within(5e-3, box.stiffness[i][i]));
  }

  TEST(Polygons, RandomStarsHaveTheAreaOfTheShoelaceFormula)
  {
    Random random(11);
    for (unsigned int n = 3; n < 30; n += 5)
    {
      std::vector<dealii::Point<2>> points;
      for (unsigned int i = 0; i < n; ++i)
        points.push_back((1 + 0.7 * random()) *
                         dealii::Point<2>(std::cos(2 * pi * i / n), std::sin(2 * pi * i / n)));
      double area = 0;
      for (unsigned int i = 0; i < n; ++i)
        area += points[i] * cross_product_2d(points[(i + 1) % n]) / 2;
      EXPECT_THAT(
        section_of(polygon(internal::print_value(points)) + "set Degree = 1\n set Elements = 1")
          ->properties()
          .area,
        Within(1e-12, area));
    }
  }

  TEST(Polygons, ImproperOnesAreRefusedWithAPlace)
  {
    const std::string square = polygon(unit_square);
    EXPECT_THAT(section_refusal(polygon("0,0; 1,0; 0,1; 1,1")), HasSubstr("cross at (0.5, 0.5)"));
    EXPECT_THAT(section_refusal(polygon("0,0; 2,0; 2,2; 1,0; 0,2")),
                HasSubstr("touches itself at (1, 0)"));
    EXPECT_THAT(section_refusal(polygon("0,0; 1,0; 2,0")), HasSubstr("touches itself"));
    EXPECT_THAT(section_refusal(polygon("0,0; 1,0; 0,0")), HasSubstr("fewer than three"));
    EXPECT_THAT(section_refusal(square + outline("Hole h", "2,2; 3,2; 3,3")),
                HasSubstr("lies outside"));
    EXPECT_THAT(section_refusal(square + outline("Hole h", "0.5,0; 0.6,0.5; 0.4,0.5")),
                HasSubstr("touches itself at (0.5, 0)"));
    EXPECT_THAT(section_refusal(square + outline("Part p", "2,0; 3,0; 3,1")),
                HasSubstr("one piece"));
    EXPECT_THAT(section_refusal(square + outline("Part p", "1,1; 2,1; 2,2")),
                HasSubstr("touch in a point"));
    EXPECT_THAT(section_refusal(square + outline("Part p", "0.2,0.2; 0.8,0.2; 0.5,0.7")),
                HasSubstr("overlap"));
    EXPECT_THAT(section_refusal(square + outline("Part p", "1,0; 3,0; 3,2; 1,1; 2,0.8; 1,0.5")),
                HasSubstr("single point (1, 1)"));
  }

  TEST(Meshes, EveryFormatOfGmshGivesTheEllipse)
  {
    const TemporaryDirectory directory;
    for (const double version : {2.2, 4.1})
      for (const bool binary : {false, true})
        for (const bool quadrilaterals : {false, true})
          for (const int order : {1, 2})
          {
            SCOPED_TRACE(fmt::format("{} {} {} {}", version, binary, quadrilaterals, order));
            const std::string keys =
              save_mesh(directory.path / "a.msh",
                        {order == 1 ? 0.12 : 0.3, version, binary, quadrilaterals, order, binary},
                        draw_ellipse);
            const SectionProperties p = section_of(keys)->properties();
            EXPECT_THAT(p.area, Within(order == 1 ? 3e-3 : 1e-4, 2 * pi));
            EXPECT_THAT(p.torsion_constant, Within(order == 1 ? 5e-3 : 1e-3, 8 * pi / 5));
          }
  }

  TEST(Meshes, StraightEdgesAreWarnedOfWhereTheyCutCurves)
  {
    const TemporaryDirectory directory;
    const auto warnings = [&](const GmshOptions &options, const std::function<void()> &draw)
    { return job_of(section_text(save_mesh(directory.path / "a.msh", options, draw))).warnings; };
    const auto disc = [](const int n_edges)
    {
      return [n_edges]
      {
        occ::addDisk(0, 0, 0, 1, 1);
        occ::synchronize();
        gmsh::model::addPhysicalGroup(2, {1});
        gmsh::model::mesh::setTransfiniteCurve(1, n_edges + 1);
      };
    };
    const auto regular_polygon = [](const int n)
    {
      return [n]
      {
        for (int i = 0; i < n; ++i)
          occ::addPoint(std::cos(2 * pi * i / n), std::sin(2 * pi * i / n), 0);
        std::vector<int> sides(n);
        for (int i = 0; i < n; ++i)
          sides[i] = occ::addLine(1 + i, 1 + (i + 1) % n);
        occ::addPlaneSurface({occ::addCurveLoop(sides)});
        occ::synchronize();
      };
    };

    // A polygon within a circle has sin(a) / a of its area, if each edge spans the angle a.
    const double area = std::sin(pi / 10) / (pi / 10);
    for (const double version : {2.2, 4.1})
    {
      EXPECT_THAT(
        warnings({1, version}, disc(20)),
        testing::ElementsAre(
          AllOf(HasSubstr("\"s\""), HasSubstr(fmt::format("area by {:.1f} %", 100 * (area - 1))))));
      EXPECT_THAT(warnings({1, version}, disc(40)), testing::IsEmpty());
      for (const double size : {1., 0.25})
        EXPECT_THAT(warnings({size, version}, regular_polygon(12)), testing::IsEmpty());
    }
    EXPECT_THAT(warnings({.size = 1, .order = 2}, disc(20)), testing::IsEmpty());
    EXPECT_THAT(warnings({0.3}, draw_layers), testing::IsEmpty());
  }

  TEST(Meshes, PhysicalGroupsNameMaterials)
  {
    const TemporaryDirectory directory;
    for (const double version : {2.2, 4.1})
      for (const bool binary : {false, true})
      {
        const std::string keys =
          save_mesh(directory.path / "a.msh", {0.3, version, binary}, draw_layers);
        const SectionProperties p = section_of(keys, {"Material top layer/Young's modulus=3000",
                                                      "Material top layer/Poisson's ratio=0.25"})
                                      ->properties();
        EXPECT_THAT(p.stiffness[2][2], Within(1e-9, 2000));
        EXPECT_THAT(p.centroid[1], Within(1e-9, 0.625));
        EXPECT_THAT(section_refusal(keys + "subsection Region top laier\nend"),
                    HasSubstr("top layer"));
      }
  }

  TEST(Meshes, OneRefinedQuarterLeavesTheWarpingAsItIs)
  {
    const TemporaryDirectory directory;
    const auto section = section_of(save_mesh(directory.path / "a.msh", {0.3, 4.1, false, false, 2},
                                              []
                                              {
                                                draw_ellipse();
                                                gmsh::model::mesh::setSizeCallback(
                                                  [](int, int, double x, double y, double)
                                                  { return x > 0 && y > 0 ? 0.07 : 0.3; });
                                              }));
    const SectionProperties &p = section->properties();
    EXPECT_THAT(p.warping_constant, Within(1e-3, 0.36 * 8 * pi / 24));
    double mean = 0;
    for (const SectionMesh::Cell &cell : section->mesh->cells)
      for (const SectionMesh::Sample &point : cell.points)
        for (std::size_t i = 0; i < cell.nodes.size(); ++i)
          mean += point.area * point.values[i] * p.warping_function[cell.nodes[i]];
    EXPECT_NEAR(mean, 0, 1e-12);
  }

  TEST(Meshes, DamagedFilesAreReadOrRefusedButNeverCrash)
  {
    const TemporaryDirectory directory;
    const std::filesystem::path file = directory.path / "a.msh";
    std::mt19937 engine(12);
    unsigned int n_refused = 0;
    for (unsigned int format = 0; format < 4; ++format)
    {
      const std::string keys =
        save_mesh(file, {1, format < 2 ? 2.2 : 4.1, format % 2 == 1}, draw_layers) +
        "set Degree = 1\n set Elements = 1";
      std::ostringstream sound;
      sound << std::ifstream(file).rdbuf();
      for (unsigned int i = 0; i < 150; ++i)
      {
        std::string bytes = sound.str();
        if (i % 5 == 0)
          bytes.resize(engine() % bytes.size());
        else
          bytes[engine() % bytes.size()] =
            static_cast<char>(format % 2 == 1 ? engine() : '-' + engine() % 13);
        std::ofstream(file) << bytes;
        n_refused += section_refusal(keys) == "nothing was thrown" ? 0 : 1;
      }
    }
    EXPECT_GT(n_refused, 300);
  }

  TEST(ParallelPolygons, BricksAndBeamsAgree)
  {
    const Overrides load = {"Section s/Degree=2",        "Section s/Elements=1",
                            "Joint B/Force=0,1e-8,2e-8", "Joint B/Moment=1e-8,0,0",
                            "Member bar/Elements=4",     "Analysis/Steps=1"};
    std::string text = cantilever();
    const std::size_t first = text.find("set Shape");
    text.replace(first, text.find("set Elements") - first,
                 polygon("0,0; 0.06,0; 0.05,0.04; 0.01,0.05"));
    const Solution beam(text, load, MPI_COMM_WORLD);
    const Solution brick(text, load + Overrides{"Member bar/Type=brick"}, MPI_COMM_WORLD);
    EXPECT_THAT(brick.joint("B").displacement,
                Near(beam.joint("B").displacement, 5e-3 * beam.joint("B").displacement.norm()));
    EXPECT_THAT(brick.joint("B").rotation,
                Near(beam.joint("B").rotation, 5e-3 * beam.joint("B").rotation.norm()));
  }

  TEST(Meshes, GroupsThatGmshLeftEmptyAreRefused)
  {
    const TemporaryDirectory directory;
    EXPECT_THAT(section_refusal(save_mesh(directory.path / "a.msh", {1, 2.2},
                                          []
                                          {
                                            draw_layers();
                                            gmsh::option::setNumber("Mesh.SaveAll", 1);
                                          })),
                HasSubstr("Mesh.SaveAll"));
  }
} // namespace Tenon::Testing
