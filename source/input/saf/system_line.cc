#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "input/saf/system_line.h"

#include <fmt/format.h>

namespace Tenon::internal::saf
{
  namespace
  {
    /// Return the part of a vector across a unit tangent, as a unit vector, if there is such a
    /// part.
    std::optional<Vector3>
    across(const Vector3 &vector, const Vector3 &tangent)
    {
      const Vector3 part = vector - (vector * tangent) * tangent;
      return part.norm() > 1e-5 * vector.norm() ? std::optional(part / part.norm()) : std::nullopt;
    }

    /// Return the number of nodes that a kind of segment has after its first.
    std::size_t
    n_further_nodes(const Row &row, const std::string &kind)
    {
      static const std::map<std::string, std::size_t> counts = {
        {"line", 1}, {"circulararc", 2}, {"parabolicarc", 2}, {"bezier", 3}};
      if (!counts.contains(bare(kind)))
        row.fail("Segments",
                 fmt::format("\"{}\" cannot be taken over. Tenon takes: Line, Circular Arc, "
                             "Parabolic Arc, Bezier. Export a spline as lines, since the format "
                             "does not fix its degree and its knots.",
                             kind));
      return counts.at(bare(kind));
    }
  } // namespace

  SystemLine::SystemLine(const Row &row, const Named<Node> &nodes, Book &book)
  {
    std::vector<Node *> points;
    for (const std::string &name : row.names("Nodes"))
      points.push_back(&nodes.find(row, "Nodes", name));
    if (points.empty() && row.has("Begin node"))
      points = {&nodes.find(row, "Begin node"), &nodes.find(row, "End node")};
    if (points.size() < 2)
      row.fail("Nodes", "expected two nodes or more, parted by semicolons.");

    std::vector<std::string> kinds =
      row.names(row.has("Segments") ? "Segments" : "Geometrical shape");
    if (kinds.empty() ||
        (kinds.size() == 1 && bare(kinds[0]).ends_with("line") && bare(kinds[0]) != "spline"))
      kinds.assign(points.size() - 1, "Line");
    std::size_t n_points = 1;
    for (const std::string &kind : kinds)
      n_points += n_further_nodes(row, kind);
    if (n_points != points.size())
      row.fail("Nodes", fmt::format("the Segments need {} nodes, but there are {}.", n_points,
                                    points.size()));

    auto first = points.begin();
    for (const std::string &kind : kinds)
      try
      {
        const auto last = first + static_cast<std::ptrdiff_t>(n_further_nodes(row, kind));
        add_segment(row, bare(kind), {first, last + 1}, book);
        first = last;
      }
      catch (const ValueError &error)
      {
        row.fail("Nodes", error.what());
      }
  }

  void
  SystemLine::add_segment(const Row &row,
                          const std::string &kind,
                          const std::vector<Node *> &points,
                          Book &book)
  {
    Axis::Description shape{points[0]->position, points.back()->position};
    const Vector3 &second = points[1]->position;
    if (kind == "circulararc")
      shape.through = second;
    else if (kind == "parabolicarc")
    {
      shape.nurbs = {{2 * second - (shape.start + shape.end) / 2}};
      if (std::abs((second - shape.start).norm() / (second - shape.end).norm() - 1) > 1e-3)
        book.notes.add("many parabolas run through three nodes, and Tenon takes the one that is "
                       "parallel to its chord at the second",
                       row.description());
    }
    else if (kind == "bezier")
      shape.nurbs = {{second, points[2]->position}};
    shape.up = up_at_start(row, shape, book.section_axes);
    segments.push_back({shape, Axis(shape), segments.empty() ? 0 : length(), points[0],
                        points.back(), points.size() == 3 ? points[1] : nullptr});
  }

  Vector3
  SystemLine::up_at_start(const Row &row,
                          const Axis::Description &shape,
                          const SectionAxes &axes) const
  {
    const std::string rule =
      row.choice("LCS", {"y by vector", "z by vector", "y by point", "z by point"});
    Vector3 given;
    for (unsigned int d = 0; d < 3; ++d)
      given[d] = row.number_or(fmt::format("Coordinate {}", "XYZ"[d]), in::length, 0);
    if (rule.ends_with("point"))
      given -= shape.start;

    // An arch may start along the vector, or even lean back. The axes are carried back from its
    // middle if the vector stands more clearly across that.
    const Axis axis(shape);
    const Matrix3 first = axis.frame(0);
    const Matrix3 middle = axis.frame(axis.length() / 2);
    std::optional<Vector3> named = across(given, first[2]);
    const bool is_middle_clearer =
      std::abs(given * middle[2]) < std::abs(given * first[2]) - 1e-3 * given.norm();
    if (const std::optional<Vector3> there = across(given, middle[2]);
        there && (!named || is_middle_clearer))
      named = transpose(first) * (middle * *there);

    // A later segment of a polyline may run along it, and then goes on from the one before.
    if (!named && !segments.empty())
    {
      const Matrix3 before = segments.back().directions(length());
      const Vector3 normal = cross_product_3d(before[2], first[2]);
      return normal.norm() > 0 ? Rotation(std::atan2(normal.norm(), before[2] * first[2]) /
                                          normal.norm() * normal)(before[1]) :
                                 before[1];
    }
    if (!named)
      row.fail("LCS", "its coordinates are zero or lie along the member, so they do not tell how "
                      "the section is turned.");

    const Vector3 &x = first[2];
    const Vector3 y = Rotation(row.number_or("LCS Rotation", in::angle, 0) *
                               x)(rule[0] == 'y' ? *named : cross_product_3d(*named, x));
    return axes.from_local[1][1] * y + axes.from_local[1][2] * cross_product_3d(x, y);
  }

  double
  SystemLine::length() const
  {
    return segments.back().end();
  }

  double
  SystemLine::tolerance() const
  {
    return 1e-4 * length();
  }

  const SystemLine::Segment &
  SystemLine::segment_at(const double place) const
  {
    return *(
      std::ranges::upper_bound(segments.begin() + 1, segments.end(), place, {}, &Segment::start) -
      1);
  }

  Vector3
  SystemLine::position(const double place) const
  {
    const Segment &segment = segment_at(place);
    return segment.axis.position(std::clamp(place - segment.start, 0., segment.axis.length()));
  }

  double
  SystemLine::place_of(const Vector3 &point) const
  {
    double nearest = 0;
    for (const Segment &segment : segments)
      for (unsigned int i = 0, n = segment.is_straight() ? 1 : 8; i < n; ++i)
      {
        const Axis &axis = segment.axis;
        double s = axis.length() * (i + 0.5) / n;
        for (unsigned int step = 0; step < n; ++step)
          s = std::clamp(s + (point - axis.position(s)) * axis.frame(s)[2], 0., axis.length());
        if ((point - axis.position(s)).norm() < (point - position(nearest)).norm())
          nearest = segment.start + s;
      }
    return nearest;
  }

  double
  SystemLine::place_in(const Row &row,
                       const std::string &column,
                       const double first,
                       const double last,
                       const double shift) const
  {
    const double whole = last - first;
    const double distance = distance_in(row, column, whole) + shift;
    if (distance < -10 * tolerance() || distance > whole + 10 * tolerance())
      row.fail(column, fmt::format("the place is at {:.6g} times the length, which is beyond the "
                                   "member. A relative place lies between 0 and 1.",
                                   distance / whole));
    return std::clamp(counts_from_end(row) ? last - distance : first + distance, first, last);
  }

  std::array<double, 2>
  SystemLine::stretch_in(const Row &row, const double first, const double last) const
  {
    if (!row.has("Start point") && !row.has("End point"))
      return counts_from_end(row) ? std::array{last, first} : std::array{first, last};
    const double start = place_in(row, "Start point", first, last);
    const double end = place_in(row, "End point", first, last);
    if ((counts_from_end(row) ? start - end : end - start) < 1e-9 * length())
      row.fail("End point", "it must lie beyond the Start point.");
    return {start, end};
  }

  double
  distance_in(const Row &row, const std::string &column, const double whole)
  {
    return row.choice("Coordinate definition", {"Absolute", "Relative"}) == "Relative" ?
             whole * row.number(column, in::ratio) :
             row.number(column, in::length);
  }

  bool
  counts_from_end(const Row &row)
  {
    return row.choice("Origin", {"From start", "From end"}, "From start") == "From end";
  }
} // namespace Tenon::internal::saf
