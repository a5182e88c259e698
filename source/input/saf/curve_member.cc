#include "input/saf/curve_member.h"

namespace Tenon::internal::saf
{
  namespace
  {
    Point2
    between(const std::array<Point2, 2> &ends, const double fraction)
    {
      return ends[0] + fraction * (ends[1] - ends[0]);
    }
  } // namespace

  double
  CurveMember::Piece::fraction_at(const double place) const
  {
    // Tenon ends an element at each such place, so one that is an end but for round-off must be it.
    const double fraction = (place - ends[0].place) / (ends[1].place - ends[0].place);
    return fraction < 1e-9 ? 0 : fraction > 1 - 1e-9 ? 1 : fraction;
  }

  Vector3
  CurveMember::Piece::offset_at(const double place) const
  {
    const Point2 offset = between(offsets, fraction_at(place));
    const Matrix3 directions = segment->directions(place);
    return offset[0] * directions[0] + offset[1] * directions[1];
  }

  Axis::Description
  CurveMember::Piece::shape() const
  {
    Axis::Description own = segment->shape;
    own.start = ends[0].node->position + offset_at(ends[0].place);
    own.end = ends[1].node->position + offset_at(ends[1].place);
    own.up = segment->directions(ends[0].place)[1];
    if (const double middle = (ends[0].place + ends[1].place) / 2; own.through)
      own.through = segment->axis.position(middle - segment->start) + offset_at(middle);
    return own;
  }

  CurveMember::CurveMember(const Row &row,
                           const Named<Node> &nodes,
                           std::vector<Span> spans,
                           Book &book)
    : row(row)
    , name(row.name())
    , line(row, nodes, book)
    , behaviour(row.choice("Behaviour in analysis",
                           {"Standard", "Axial force only", "Compression only", "Tension only"},
                           "Standard"))
    , spans(std::move(spans))
    , from_local(book.section_axes.from_local)
  {
    attach(0, *line.segments[0].from).ends_span = true;
    for (const SystemLine::Segment &segment : line.segments)
    {
      attach(segment.end(), *segment.to).ends_span = true;
      if (segment.middle != nullptr)
        attach(line.place_of(segment.middle->position), *segment.middle);
    }
    for (const std::string &inner : row.names("Internal nodes"))
    {
      Node &node = nodes.find(row, "Internal nodes", inner);
      const double place = line.place_of(node.position);
      if ((line.position(place) - node.position).norm() > 0.01 * line.length())
        row.fail("Internal nodes", fmt::format("\"{}\" does not lie on the member.", inner));
      const auto known = std::ranges::find(stations, &node, &Station::node);
      (known != stations.end() ? *known : attach(place, node)).ends_span = true;
    }
    for (const Station &station : stations)
      if (station.ends_span)
        span_ends.push_back(station.place);

    for (const Span &span : this->spans)
      for (const CrossSection *section : span.sections)
        if (!is_bar() && !section->cannot_bend.empty())
          section->row.fail(section->cannot_bend);
  }

  bool
  CurveMember::is_bar() const
  {
    return behaviour != "Standard";
  }

  Matrix3
  CurveMember::local_axes(const double place) const
  {
    return transpose(from_local) * line.segment_at(place).directions(place);
  }

  CurveMember::Station *
  CurveMember::station_at(const double place)
  {
    const auto distance = [&](const Station &station) { return std::abs(station.place - place); };
    Station &nearest = *std::ranges::min_element(stations, {}, distance);
    return distance(nearest) <= line.tolerance() ? &nearest : nullptr;
  }

  CurveMember::Station &
  CurveMember::attach(const double place, Node &node)
  {
    // A node at an end must not take the place of the one that ends the member.
    auto next = std::ranges::upper_bound(stations, place, {}, &Station::place);
    if (next == stations.end() && !stations.empty() && stations.back().place == place)
      --next;
    ++node.n_parts;
    return *stations.insert(next, {place, &node});
  }

  Node &
  CurveMember::node_at(const double place,
                       Named<Node> &nodes,
                       const std::string &new_name,
                       const Row &user)
  {
    if (const Station *station = station_at(place))
      return *station->node;
    return *attach(place, add_node(nodes, new_name, line.position(place), user)).node;
  }

  std::vector<CurveMember::Station>
  CurveMember::cuts(Named<Node> &nodes)
  {
    std::set<const Node *> cut;
    const auto cut_at = [&](const double place, const Row &user)
    { cut.insert(&node_at(place, nodes, fmt::format("{} at {:.6g}", name, place), user)); };
    for (const SystemLine::Segment &segment : line.segments)
      cut.insert({segment.from, segment.to});
    for (const Span &span : spans)
      cut_at(span.start * line.length(), row);
    for (const Bedding &bedding : beddings)
      for (const double place : {bedding.start, bedding.end})
        cut_at(place, *bedding.row);

    std::vector<Station> found;
    std::ranges::copy_if(stations, std::back_inserter(found),
                         [&](const Station &station)
                         { return is_bar() || cut.contains(station.node); });
    return found;
  }

  void
  CurveMember::divide(Named<Node> &nodes)
  {
    const std::vector<Station> ends = cuts(nodes);
    for (std::size_t i = 0; i + 1 < ends.size(); ++i)
    {
      const double middle = (ends[i].place + ends[i + 1].place) / 2;
      const Span &span = *std::ranges::lower_bound(spans.begin(), spans.end() - 1,
                                                   middle / line.length(), {}, &Span::end);
      Piece piece{&line.segment_at(middle), {ends[i], ends[i + 1]}, span.sections, {}};
      for (unsigned int e = 0; e < 2; ++e)
      {
        const double fraction = piece.ends[e].place / line.length();
        piece.offsets[e] = between(span.offsets, (fraction - span.start) / (span.end - span.start));
        if (piece.ends[e].hold != all_rigid)
          row.fail("a cross that is not rigid lies where this member must be divided.");
      }

      const double length = ends[i + 1].place - ends[i].place;
      if (length < 1e-9 * line.length())
        row.fail(fmt::format("its nodes \"{}\" and \"{}\" are at one place.", ends[i].node->name,
                             ends[i + 1].node->name));
      if (span.sections[0] != span.sections[1] &&
          length < (span.end - span.start) * line.length() - 3 * line.tolerance())
        row.fail("a taper cannot run past a corner, the end of a line support or a node of a "
                 "bar. End its span there.");
      if (piece.segment->shape.nurbs && (piece.offsets[0].norm() + piece.offsets[1].norm() > 0 ||
                                         length < piece.segment->axis.length() - line.tolerance()))
        row.fail("a parabola or a Bezier curve must have one section, no eccentricity and no line "
                 "support on a part of it. Export it as lines or circular arcs.");
      pieces.push_back(std::move(piece));
    }
  }

  CurveMember::Piece &
  CurveMember::piece_at(const double place)
  {
    return *std::ranges::upper_bound(pieces.begin(), pieces.end() - 1, place, {},
                                     [](const Piece &piece) { return piece.ends[1].place; });
  }

  void
  CurveMember::write(Subsection &model) const
  {
    for (std::size_t i = 0; i < pieces.size(); ++i)
    {
      const Piece &piece = pieces[i];
      Subsection &member =
        add_part(model, "Member", pieces.size() > 1 ? fmt::format("{} ({})", name, i + 1) : name,
                 row.location());
      set(member, "From", piece.ends[0].node->name);
      set(member, "To", piece.ends[1].node->name);
      set(member, "Section", piece.sections[0]->name);
      if (piece.sections[1] != piece.sections[0])
        set(member, "End section", piece.sections[1]->name);
      if (is_bar())
        set(member, "Type", "bar");
      if (behaviour == "Tension only" || behaviour == "Compression only")
        set(member, "Carries", behaviour == "Tension only" ? "tension" : "compression");

      const Axis::Description shape = piece.shape();
      set(member, "Up", shape.up.value_or(Vector3()));
      if (shape.through)
        set(member, "Through", *shape.through);
      if (shape.nurbs)
        set(member, "Axis points", shape.nurbs->inner_points);
      write_links(piece, member);
      write_foundation(piece, member);
      std::ranges::copy(piece.loads, std::back_inserter(member.subsections));
    }
  }

  void
  CurveMember::write_links(const Piece &piece, Subsection &member) const
  {
    for (unsigned int e = 0; e < 2; ++e)
    {
      Subsection &link = add_part(member, "Link", piece.ends[e].node->name, member.location);
      if (piece.offsets[e] != Point2())
        set(link, "Offset", piece.offset_at(piece.ends[e].place));
      if (&piece == (e == 0 ? &pieces.front() : &pieces.back()))
        write_releases(in_other_axes(hinges[e], from_local).value_or(all_rigid), link);
      if (link.entries.empty())
        member.subsections.pop_back();
    }
    const auto first = std::ranges::find(stations, piece.ends[0].node, &Station::node);
    for (auto station = first + 1; station != stations.end() && station->node != piece.ends[1].node;
         ++station)
    {
      Subsection &link = add_part(member, "Link", station->node->name, member.location);
      set(link, "At", piece.fraction_at(station->place));
      write_releases(station->hold, link, station->hold_axes);
    }
  }

  void
  CurveMember::write_foundation(const Piece &piece, Subsection &member) const
  {
    const double middle = (piece.ends[0].place + piece.ends[1].place) / 2;
    Restraints springs;
    Location location;
    for (const Bedding &bedding : beddings)
      if (bedding.start < middle && middle < bedding.end)
      {
        add_restraints(springs, bedding.springs, *bedding.row);
        location = bedding.row->location();
      }
    if (springs != all_free)
      write_support(springs, add_part(member, "Foundation", "", location));
  }
} // namespace Tenon::internal::saf
