#pragma once

#include <tenon/body/axis.h>

#include "input/saf/book.h"
#include "input/saf/node.h"

namespace Tenon::internal::saf
{
  /// The line through the nodes of a member, with its local axes. A place on it is the length from
  /// its start. The member's own axis may lie beside it.
  class SystemLine
  {
  public:
    /// A smooth part of the line.
    struct Segment
    {
      bool
      is_straight() const
      {
        return !shape.through && !shape.nurbs;
      }

      double
      end() const
      {
        return start + axis.length();
      }

      /// Return the directions 1, 2 and 3 of the section as rows.
      Matrix3
      directions(const double place) const
      {
        return axis.frame(std::clamp(place - start, 0., axis.length()));
      }

      Axis::Description shape;
      Axis axis;
      double start;
      Node *from;
      Node *to;

      /// The node that an arc runs through.
      Node *middle;
    };

    /// Read the geometry in a row of StructuralCurveMember.
    SystemLine(const Row &row, const Named<Node> &nodes, Book &book);

    double length() const;

    /// Return the distance within which two places are one. It covers rounded input.
    double tolerance() const;

    /// Return the segment that has this place; at a corner, the later one.
    const Segment &segment_at(double place) const;

    Vector3 position(double place) const;

    /// Return the place that is nearest to a point.
    double place_of(const Vector3 &point) const;

    /// Return the place that a column of a support or a load gives, by its Origin and its
    /// Coordinate definition. The length @p shift is added to the cell. Both count
    /// within the stretch from @p first to @p last.
    double place_in(
      const Row &row, const std::string &column, double first, double last, double shift = 0) const;

    /// Return the places of the Start point and the End point of a row. The second is the lower
    /// one if they count from the end.
    std::array<double, 2> stretch_in(const Row &row, double first, double last) const;

    std::vector<Segment> segments;

  private:
    void add_segment(const Row &row,
                     const std::string &kind,
                     const std::vector<Node *> &points,
                     Book &book);
    Vector3
    up_at_start(const Row &row, const Axis::Description &shape, const SectionAxes &axes) const;
  };

  /// Return a length along a member in a column, which is a fraction of @p whole if the row's
  /// Coordinate definition is relative.
  double distance_in(const Row &row, const std::string &column, double whole);

  bool counts_from_end(const Row &row);
} // namespace Tenon::internal::saf
