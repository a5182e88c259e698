#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "section/shapes/triangulation.h"

#include <fmt/format.h>

namespace Tenon::internal
{
  /// The shape "polygon", which has Gmsh triangulate outlines with straight sides.
  class Polygon : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      declare_part("polygon", parameters);
      parameters.add_named_subsections(
        "Part", "A further polygon, which shares edges with the others or fills a hole.",
        [this](const std::string &name, ParameterSet &keys)
        { declare_part(name, keys).required(); });
    }

    void
    initialize() override
    {
      if (parts[0].rings[0].empty() && (parts.size() == 1 || parts[0].rings.size() > 1))
        throw ValueError("Points", "the outline is missing.");
      std::vector<PolygonPart> given;
      std::size_t n_points = 0;
      for (const auto &[name, rings] : parts)
      {
        if (!rings[0].empty())
          given.push_back({name, {rings.begin(), rings.end()}});
        for (const auto &ring : rings)
          n_points += ring.size();
      }
      constexpr std::size_t most_points = 5000;
      if (n_points > most_points)
        throw ValueError(
          "Points",
          fmt::format(
            "there are more than {}. Mesh the section yourself, and use \"Shape = mesh\".",
            most_points));
      triangles = triangulate(given);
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

    std::deque<Input> parts;
    std::vector<Patch> triangles;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        Polygon,
                        "polygon",
                        "Straight-sided outlines with holes, meshed automatically. The part that "
                        "Points gives is named \"polygon\".");
} // namespace Tenon::internal
