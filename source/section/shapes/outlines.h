#pragma once

#include <tenon/section/shape.h>

namespace Tenon::internal
{
  /// An area bounded by straight lines: its outline, then its holes. Each may run either way.
  struct PolygonPart
  {
    std::string name;
    std::vector<std::vector<dealii::Point<2>>> rings;
  };

  /// Merges polygons into one set of vertices and edges, so that neighbours share those along which
  /// they meet, and checks that they can be meshed.
  class Outlines
  {
  public:
    /// Vertices in order, with the area on their left.
    using Ring = std::vector<unsigned int>;
    using Edge = std::pair<unsigned int, unsigned int>;

    /// Throws an InputError that says where, if lines cross or a polygon touches itself.
    explicit Outlines(const std::vector<PolygonPart> &polygons);

    /// The distance from a vertex to the nearest edge that does not end in it.
    double clearance(unsigned int vertex) const;

    /// For a message: where the narrowest gap, wall or edge is, and how narrow.
    std::string narrowest_place() const;

    double area_of(std::size_t polygon) const;

    /// For each vertex, the angle that the polygons fill around it.
    std::vector<double> filled_angles() const;

    std::vector<dealii::Point<2>> vertices;
    /// For each polygon, its outline and then its holes.
    std::vector<std::vector<Ring>> rings;
    /// Each edge once, with the vertex of the lower number first.
    std::vector<Edge> edges;
    /// The largest distance from the first vertex.
    double size = 0;

  private:
    Ring add_ring(const std::vector<dealii::Point<2>> &points);
    /// Insert into a ring the other vertices that lie on its edges.
    Ring split_at_vertices(const Ring &ring) const;
    void refuse_crossings() const;
    void check_and_orient(const std::string &name, std::vector<Ring> &polygon) const;
    /// Points that are closer than this count as one.
    double tolerance() const;
  };
} // namespace Tenon::internal
