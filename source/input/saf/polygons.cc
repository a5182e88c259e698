#include "input/saf/polygons.h"
#include "section/shapes/drawing_file.h"

namespace Tenon::internal::saf
{
  namespace
  {
    /// Add the integrals over a ring, as a fan of triangles from the origin. The middles of a
    /// triangle's sides integrate a quadratic exactly.
    void
    integrate_ring(const std::vector<Point2> &ring,
                   const double sign,
                   const double modulus,
                   Measures &sums)
    {
      for (std::size_t i = 0; i < ring.size(); ++i)
      {
        const Point2 &a = ring[i];
        const Point2 &b = ring[(i + 1) % ring.size()];
        for (const Point2 &middle : {a / 2, b / 2, Point2(a + b) / 2})
          sums.add(middle, sign * (a[0] * b[1] - a[1] * b[0]) / 6, modulus);
        sums.extend_box(a);
      }
    }

    /// The area is positive if the ring runs from direction 1 to 2, which is also from y to z.
    double
    signed_area(const std::vector<Point2> &ring)
    {
      Measures sums;
      integrate_ring(ring, 1, 1, sums);
      return sums.area;
    }

    bool
    encloses(const std::vector<Point2> &ring, const Point2 &point)
    {
      bool is_inside = false;
      for (std::size_t i = 0; i < ring.size(); ++i)
      {
        const Point2 &a = ring[i];
        const Point2 &b = ring[(i + 1) % ring.size()];
        if ((a[1] > point[1]) != (b[1] > point[1]) &&
            point[0] < a[0] + (point[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]))
          is_inside = !is_inside;
      }
      return is_inside;
    }

    /// Return a point just inside the first side of a ring that has a length.
    Point2
    point_within(const std::vector<Point2> &ring)
    {
      const Point2 &next =
        *std::ranges::find_if(ring, [&](const Point2 &p) { return p != ring[0]; });
      const double inward = std::copysign(1e-6, signed_area(ring));
      return Point2(ring[0] + next) / 2 +
             inward * Point2(ring[0][1] - next[1], next[0] - ring[0][0]);
    }

    std::vector<Point2>
    ring_in(const Row &row, const std::string &column, const SectionAxes &axes)
    {
      std::vector<Point2> ring;
      for (const std::string &vertex : row.names(column, '|'))
      {
        const std::vector<double> local = row.numbers(column, in::dimension, vertex);
        if (local.size() != 2)
          row.fail(column, fmt::format("expected a point \"y; z\", but found \"{}\".", vertex));
        const Vector3 point = axes.from_local * Vector3({0., local[0], local[1]});
        ring.emplace_back(point[0], point[1]);
      }
      if (!(std::abs(signed_area(ring)) > 0) ||
          std::ranges::count(ring, ring[0]) == std::ssize(ring))
        row.fail(column, "the polygon has no area.");
      return ring;
    }
  } // namespace

  Polygons::Polygons(const Row &row,
                     const SectionAxes &axes,
                     const Named<Substance> &materials,
                     Substance &common)
    : location(row.location())
  {
    std::vector<Part> rings;
    std::size_t n_points = 0;
    for (const unsigned int index : row.filled("Polygon contour"))
    {
      const std::string column = fmt::format("Material name {}", index);
      rings.push_back({std::to_string(index),
                       row.has(column) ? &materials.find(row, column) : nullptr,
                       ring_in(row, fmt::format("Polygon contour {}", index), axes)});
      if ((n_points += rings.back().ring.size()) > most_outline_points)
        row.fail(fmt::format("the polygons have more than {} points.", most_outline_points));
    }
    if (rings.empty())
      row.fail("Polygon contour 1", "there is no polygon.");

    // An opening runs clockwise or has no material. Some programs draw every polygon so, and it
    // counts as an opening only within another. The larger rings come first, and of two that are
    // alike, the opening comes before the core that fills it.
    const auto may_be_opening = [](const Part &part)
    { return part.material == nullptr || signed_area(part.ring) < 0; };
    std::ranges::stable_sort(
      rings, std::greater(),
      [&](const Part &part)
      { return std::abs(signed_area(part.ring)) * (may_be_opening(part) ? 1 + 1e-9 : 1); });
    for (Part &candidate : rings)
    {
      const Point2 point = point_within(candidate.ring);
      const auto covers = [&](const Ring &ring) { return encloses(ring, point); };
      const auto around = std::ranges::find_if(
        parts, [&](const Part &part)
        { return covers(part.ring) && std::ranges::none_of(part.holes, covers); });
      if (around != parts.end() && may_be_opening(candidate))
        around->holes.push_back(std::move(candidate.ring));
      else
        parts.push_back({candidate.name,
                         candidate.material != nullptr ? candidate.material : &common,
                         std::move(candidate.ring)});
    }
  }

  Measures
  Polygons::measures() const
  {
    Measures sums;
    for (const Part &part : parts)
    {
      const double modulus = part.material->youngs_modulus();
      integrate_ring(part.ring, std::copysign(1, signed_area(part.ring)), modulus, sums);
      for (const Ring &hole : part.holes)
        integrate_ring(hole, -std::copysign(1, signed_area(hole)), modulus, sums);
    }
    return sums;
  }

  std::vector<Substance *>
  Polygons::materials() const
  {
    std::vector<Substance *> all;
    std::ranges::transform(parts, std::back_inserter(all), &Part::material);
    return all;
  }

  void
  Polygons::write(Subsection &section) const
  {
    section.location = location;
    set(section, "Shape", "polygon");
    for (const Part &part : parts)
    {
      Subsection &polygon = add_part(section, "Part", part.name, location);
      set(polygon, "Points", part.ring);
      for (std::size_t i = 0; i < part.holes.size(); ++i)
        set(add_part(polygon, "Hole", std::to_string(i + 1), location), "Points", part.holes[i]);
      if (part.material != parts[0].material)
        set(add_part(section, "Region", part.name, location), "Material", part.material->name);
    }
  }
} // namespace Tenon::internal::saf
