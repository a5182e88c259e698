#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "section/shapes/curved_triangles.h"
#include "section/shapes/drawing_file.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// The shape "polygon", which has Gmsh triangulate outlines.
  class Polygon : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      declare_part("polygon", parameters);
      parameters
        .add("File", file,
             "Instead of Points: a DXF drawing of lines, arcs, circles and polylines, or a table "
             "with a point in each line.")
        .path();
      parameters.add("Scale", scale, "The factor on the file's coordinates.").above(0);
      parameters.add_named_subsections(
        "Part", "A further polygon, which shares edges with the others or fills a hole.",
        [this](const std::string &name, ParameterSet &keys)
        { declare_part(name, keys).required(); });
    }

    void
    initialize() override
    {
      if (!file.empty() && !parts[0].rings[0].empty())
        throw ValueError("File", "set either this key or Points.");
      if (file.empty() && scale != 1)
        throw ValueError("Scale", "it applies to a File only.");
      if (file.empty() && parts[0].rings[0].empty() &&
          (parts.size() == 1 || parts[0].rings.size() > 1))
        throw ValueError("Points", "the outline is missing.");
      std::vector<DrawnPart> given = file.empty() ? std::vector<DrawnPart>() : parts_in_file();
      std::size_t n_points = 0;
      for (const auto &[name, rings] : parts)
      {
        if (!rings[0].empty())
          given.push_back({name, {}});
        for (const auto &ring : rings)
          if (!ring.empty())
          {
            given.back().contours.push_back(contour_through(ring));
            n_points += ring.size();
          }
      }
      if (n_points > most_outline_points)
        throw ValueError(
          "Points",
          fmt::format(
            "there are more than {}. Mesh the section yourself, and use \"Shape = mesh\".",
            most_outline_points));
      triangles = fill_with_triangles(given);
    }

    std::vector<Patch>
    patches() const override
    {
      return triangles;
    }

    bool
    is_mesh() const override
    {
      return true;
    }

  private:
    /// A part as it is read. Keys are bound to its rings, so they are in a deque, which does not
    /// move them.
    struct Input
    {
      std::string name;
      std::deque<std::vector<dealii::Point<2>>> rings;
    };

    Parameter &
    declare_part(const std::string &name, ParameterSet &keys)
    {
      Input &part = parts.emplace_back(Input{name, {}});
      Parameter &points = keys.add("Points", part.rings.emplace_back(),
                                   "The outline in either sense, as in 0,0; 1,0; 1,2.");
      keys.add_named_subsections(
        "Hole", "A hole in this outline.",
        [&part](const std::string &, ParameterSet &hole)
        { hole.add("Points", part.rings.emplace_back(), "The hole's outline.").required(); });
      return points;
    }

    std::vector<DrawnPart>
    parts_in_file() const
    try
    {
      std::vector<Contour> contours = read_drawing(file);
      for (Contour &contour : contours)
        for (Stroke &stroke : contour)
          stroke = {scale * stroke.start, scale * stroke.end, stroke.angle};
      std::vector<DrawnPart> found;
      for (const std::vector<Contour> &area : nest(contours))
        found.push_back({"polygon", area});
      return found;
    }
    catch (const InputError &error)
    {
      throw ValueError("File", error.what());
    }

    std::string file;
    double scale = 1;
    std::deque<Input> parts;
    std::vector<Patch> triangles;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        Polygon,
                        "polygon",
                        "Outlines with holes, meshed automatically. The part that Points or a File "
                        "gives is named \"polygon\".");
} // namespace Tenon::internal
