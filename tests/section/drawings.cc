#include "support/gmsh_files.h"
#include "support/models.h"

#include <fstream>

namespace Tenon::Testing::Drawings
{
  SectionProperties
  properties_from(const std::string &name,
                  const std::string &contents,
                  const std::string &keys = "")
  {
    const TemporaryDirectory directory;
    std::ofstream(directory.path / name) << contents;
    return section_of(fmt::format("set Shape = polygon\n set File = {}\n{}",
                                  (directory.path / name).string(), keys))
      ->properties();
  }

  /// A drawing from codes and values with spaces between them.
  std::string
  dxf(const std::string &entities, const std::string &blocks = "")
  {
    std::string text = "0 SECTION 2 BLOCKS " + blocks + "0 ENDSEC 0 SECTION 2 ENTITIES " +
                       entities + "0 ENDSEC 0 EOF ";
    std::ranges::replace(text, ' ', '\n');
    return text;
  }

  std::string
  line(const double x1, const double y1, const double x2, const double y2)
  {
    return fmt::format("0 LINE 8 0 10 {} 20 {} 11 {} 21 {} ", x1, y1, x2, y2);
  }

  std::string
  circle(const double radius)
  {
    return fmt::format("0 CIRCLE 8 0 10 30 20 40 40 {} ", radius);
  }

  TEST(Drawings, CirclesMakeExactTubes)
  {
    for (const double inner : {0.5, 0.99})
    {
      const SectionProperties tube =
        properties_from("tube.dxf", dxf(circle(1000 * inner) + circle(1000)), "set Scale = 1e-3");
      EXPECT_THAT(tube.area, Within(2e-4, pi * (1 - inner * inner)));
      EXPECT_THAT(tube.torsion_constant, Within(4e-4, pi / 2 * (1 - std::pow(inner, 4))));
    }
  }

  TEST(Drawings, AHalfDiscIsTheSameInAnyEntities)
  {
    const std::string chord = line(1, -1, 1, 1);
    const std::string clutter =
      "0 TEXT 8 0 10 0 20 0 40 1 1 " + std::string(3000, 'x') + " 0 LINE 67 1 10 7 20 7 11 9 21 9 ";
    const std::string unused =
      "0 BLOCK 8 0 2 arrow 70 0 10 0 20 0 " + line(5, 5, 6, 6) + "0 ENDBLK ";
    for (const std::string &entities : std::vector<std::string>{
           fmt::format("{0}0 ARC 8 0 10 1 20 0 40 1 50 270 51 90 {0}{1}", chord, clutter),
           "0 ARC 8 0 10 -1 20 0 40 1 50 90 51 270 210 0 220 0 230 -1 " + chord,
           "0 LWPOLYLINE 8 0 90 2 70 1 10 1 20 -1 42 1 10 1 20 1 ",
           "0 LWPOLYLINE 8 0 90 2 70 0 10 -1 20 1 42 1 10 -1 20 -1 210 0 220 0 230 -1 " + chord,
           "0 POLYLINE 8 0 66 1 70 1 0 VERTEX 10 1 20 1 42 -1 0 VERTEX 10 1 20 -1 0 SEQEND "})
    {
      const SectionProperties half =
        properties_from("half.DXF", dxf(entities, unused), "set Origin = as drawn");
      EXPECT_THAT(half.area, Within(2e-4, pi / 2)) << entities;
      EXPECT_THAT(half.centroid[0], Within(2e-4, 1 + 4 / (3 * pi))) << entities;
      EXPECT_THAT(half.torsion_constant, Within(2e-3, pi / 2 - 4 / pi));
    }
  }

  TEST(Drawings, SpacesAndEmptyLinesChangeNothing)
  {
    std::string padded = "\n";
    for (const char c : dxf(line(0, 0, 2, 0) + line(2, 0, 0, 1) + line(0, 1, 0, 0)))
      padded += c == '\n' ? " \r\n " : std::string(1, c);
    padded.insert(padded.find("LINE") + 4, "\n");
    EXPECT_THAT(properties_from("a.dxf", padded).area, Within(1e-12, 1));
  }

  TEST(Drawings, FaultsAreRefusedWithTheirPlace)
  {
    const auto message = [](const std::string &name, const std::string &contents)
    { return message_of<InputError>([&] { properties_from(name, contents); }); };
    const std::string open = line(0, 0, 2, 0) + line(2, 0, 0, 1) + line(0, 1, 0, 0.25);
    EXPECT_THAT(message("a.dxf", dxf(open)),
                AllOf(HasSubstr("open at (0, 0.25)"), HasSubstr("0.25 away")));
    EXPECT_THAT(message("a.dxf", dxf(circle(1) + "0 INSERT 8 0 2 bolt 10 0 20 0 ")),
                HasSubstr("block \"bolt\""));
    EXPECT_THAT(message("a.dxf", dxf(circle(1)).substr(0, 70)), HasSubstr("cut short"));
    EXPECT_THAT(message("a.csv", "0,0\n1,0\n1,5,2\n"), HasSubstr("line 3"));
    EXPECT_THAT(message("a.csv", "x,y\n#REF!,0\n1,0\n1,1\n0,1\n"), HasSubstr("line 2"));
    EXPECT_THAT(message("a.csv", "0\t0\n2.5\t0\n2.5\t1,200\n"),
                AllOf(HasSubstr("line 3"), HasSubstr("thousands")));
    EXPECT_THAT(message("a.dxf", dxf("0 CIRCLE 8 10 30 20 40 40 1 ")), HasSubstr("group code"));
  }

  TEST(Drawings, TablesReadAsPeopleSaveThem)
  {
    for (const char *table :
         {"0,0\n2.5,0\n2.5,1\n0,1", "Outline\r\nx;y\r\n0;0\r\n2,5;0\r\n\r\n2,5;1\r\n0;1\r\n;\r\n",
          "0 0\n2,5 0\n2,5 1\n0 1\n0 0\n", "y, x\n0, 0\n0, 2.5\n1, 2.5\n1, 0\n"})
    {
      const SectionProperties rectangle = properties_from("points.csv", table);
      EXPECT_THAT(rectangle.area, Within(1e-12, 2.5)) << table;
      EXPECT_THAT(rectangle.centroid[0], Within(1e-12, 1.25)) << table;
    }
    EXPECT_THAT(properties_from("points.txt", "0 0\n4 0\n4 4\n0 4\n\n1 1\n2 1\n2 3\n").area,
                Within(1e-12, 15));
  }
} // namespace Tenon::Testing::Drawings
