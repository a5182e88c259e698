#include "input/saf/frame.h"

namespace Tenon::internal::saf
{
  Frame::Frame(Book &book, CrossSections &sections)
    : book(book)
  {
    for (const Row &row : book.rows("StructuralPointConnection"))
      nodes.add(
        row, row.name(),
        {row.name(), row.location(),
         Vector3({row.number("Coordinate X", in::length), row.number("Coordinate Y", in::length),
                  row.number("Coordinate Z", in::length)})});

    Named<const Row *> varying("StructuralCurveMemberVarying");
    for (const Row &row : book.rows("StructuralCurveMemberVarying"))
      varying.add(row, row.name(), &row);
    for (const Row &row : book.rows("StructuralCurveMember"))
      members.add(
        row, row.name(),
        CurveMember(row, nodes, spans_of(row, varying, sections, book.section_axes), book));
  }

  void
  Frame::divide_members()
  {
    // A node that only lies on one bar, or where two cross, passes no force from one to the other.
    // As a joint it would be free to move across them.
    std::map<const Node *, unsigned int> n_bars_through;
    for (const auto &member : members.all)
      if (member->is_bar())
        for (std::size_t i = 1; i + 1 < member->stations.size(); ++i)
          ++n_bars_through[member->stations[i].node];
    for (const auto &member : members.all)
      for (const SystemLine::Segment &segment : member->line.segments)
        n_bars_through.erase(segment.to);
    for (const char *sheet : {"StructuralPointAction", "StructuralPointMoment"})
      for (const Row &load : book.rows(sheet))
        if (const std::string name = as_name(load.text("Reference node")); nodes.contains(name))
          n_bars_through.erase(&nodes.find(load, "Reference node"));
    for (const auto &node : nodes.all)
      if (const auto found = n_bars_through.find(node.get());
          found != n_bars_through.end() && found->second == node->n_parts && node->n_parts <= 2 &&
          !node->is_supported())
        node->n_parts = 0;

    note_loaded_crossings();

    for (const auto &member : members.all)
    {
      std::erase_if(member->stations,
                    [](const CurveMember::Station &station) { return station.node->n_parts == 0; });
      member->divide(nodes);
    }
  }

  void
  Frame::note_loaded_crossings() const
  {
    std::set<std::string> loaded;
    for (const auto &[sheet, column] : {std::pair("StructuralPointAction", "Reference member"),
                                        std::pair("StructuralCurveAction", "Member")})
      for (const Row &load : book.rows(sheet))
        loaded.insert(as_name(load.text(column)));

    std::map<const Node *, const CurveMember *> first_bars;
    for (const auto &member : members.all)
      for (const CurveMember::Station &station : member->stations)
        if (station.node->n_parts == 0)
          if (const auto [first, is_new] = first_bars.try_emplace(station.node, member.get());
              !is_new && (loaded.contains(member->name) || loaded.contains(first->second->name)))
            book.notes.add("two bars cross at these nodes and are not joined there, so a load "
                           "across one goes to its own ends",
                           station.node->name);
  }

  void
  Frame::write(Subsection &model) const
  {
    for (const auto &node : nodes.all)
    {
      if (node->n_parts == 0)
      {
        if (node->is_supported())
          book.notes.add("these nodes have supports but belong to no member, and are left out",
                         node->name);
        continue;
      }
      Subsection &joint = add_part(model, "Joint", node->name, node->location);
      set(joint, "Position", node->position);
      write_support(node->support, joint);
      if (const std::optional<Matrix3> &axes = node->support_axes; axes && node->is_supported())
        set(joint, "Support axes", std::vector{(*axes)[0], (*axes)[1]});
      for (unsigned int i = 0; i < 2; ++i)
        if (node->imposed[i].norm() > 0)
          set(joint, i == 0 ? "Displacement" : "Rotation", node->imposed[i]);
      joint.subsections = node->loads;
    }
    for (const auto &member : members.all)
      member->write(model);
    std::ranges::copy(ties, std::back_inserter(model.subsections));
  }
} // namespace Tenon::internal::saf
