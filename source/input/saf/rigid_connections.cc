#include "input/saf/rigid_connections.h"

namespace Tenon::internal::saf
{
  namespace
  {
    constexpr Restraints ball = {{{true}, {true}, {true}, {}, {}, {}}};

    /// Add a rigid arm whose releases lie at @p to.
    Subsection &
    add_tie(Frame &frame,
            const Row &row,
            const std::string &name,
            Node &from,
            Node &to,
            const Restraints &restraints,
            const std::optional<Matrix3> &axes)
    {
      Subsection &tie = frame.ties.emplace_back(Subsection{"Tie " + name, row.location()});
      set(tie, "From", from.name);
      set(tie, "To", to.name);
      write_releases(restraints, tie, axes);
      for (Node *node : {&from, &to})
      {
        ++node->n_parts;
        node->is_tied = true;
      }
      return tie;
    }

    /// A link has the axes of the member on which its master is an internal node, or global ones.
    std::optional<Matrix3>
    axes_of_master(const Node &master, const Row &link, const Frame &frame)
    {
      for (const auto &member : frame.members.all)
        for (std::size_t i = 1; i + 1 < member->stations.size(); ++i)
          if (member->stations[i].node == &master)
          {
            frame.book.notes.add("these rigid links are released in the local axes of the member "
                                 "that their first node lies on",
                                 link.description() + " on " + member->name);
            return member->local_axes(member->stations[i].place);
          }
      return {};
    }

    /// Two arms from a node in the middle have a hinge each. What both hinges set free would let
    /// that node drift or spin, so only the second does.
    void
    add_link_with_two_hinges(Frame &frame,
                             const Row &row,
                             Node &master,
                             Node &slave,
                             const Restraints &restraints,
                             const std::optional<Matrix3> &axes)
    {
      const Vector3 span = slave.position - master.position;
      const Vector3 direction = axes ? *axes * span : span;
      Restraints first = restraints;
      std::optional<unsigned int> spin_axis;
      bool can_spin = true;
      for (unsigned int d = 0; d < 3; ++d)
      {
        first[d].is_rigid = first[d].is_rigid || first[d].is_free();
        if (span.norm() == 0)
          first[3 + d].is_rigid = first[3 + d].is_rigid || first[3 + d].is_free();
        else if (std::abs(direction[d]) > 1e-6 * span.norm())
        {
          can_spin = can_spin && first[3 + d].is_free();
          if (!spin_axis || std::abs(direction[d]) > std::abs(direction[*spin_axis]))
            spin_axis = d;
        }
      }
      if (can_spin && spin_axis)
        first[3 + *spin_axis].is_rigid = true;
      Node &middle = add_node(frame.nodes, row.name(), master.position + span / 2, row);
      add_tie(frame, row, row.name() + " (1)", middle, master, first, axes);
      add_tie(frame, row, row.name() + " (2)", middle, slave, restraints, axes);
    }

    /// Return the places at which two members are nearest each other.
    std::array<double, 2>
    crossing_of(const SystemLine &first, const SystemLine &second)
    {
      const auto gap = [&](const double place)
      {
        const Vector3 point = first.position(place);
        return (second.position(second.place_of(point)) - point).norm();
      };

      // Each round samples the two intervals around the best place so far.
      double best = first.length() / 2;
      for (double step = first.length() / 64; step > 1e-13 * first.length(); step /= 32)
      {
        const double center = best;
        double least = gap(center);
        for (int i = -32; i <= 32; ++i)
          if (const double place = std::clamp(center + i * step, 0., first.length());
              gap(place) < least)
            least = gap(best = place);
      }
      return {best, second.place_of(first.position(best))};
    }

    /// The axes of a cross run along its two members and across both.
    Matrix3
    axes_of_cross(const Row &row,
                  const Restraints &restraints,
                  const Vector3 &first,
                  const Vector3 &second)
    {
      const Vector3 normal = cross_product_3d(first, second);
      if (normal.norm() < 1e-3)
        row.fail("1D Members", "they are parallel, so they do not cross.");
      if (std::abs(first * second) > 1e-3 &&
          (restraints[0] != restraints[1] || restraints[3] != restraints[4] ||
           restraints[0].stiffness + restraints[3].stiffness > 0))
        row.fail("the members do not cross at a right angle. So u1 and u2 must be both Rigid or "
                 "both Free, and so must fi1 and fi2.");
      Matrix3 axes;
      axes[0] = first;
      axes[2] = normal / normal.norm();
      axes[1] = cross_product_3d(axes[2], first);
      return axes;
    }

    Restraints
    restraints_of_cross(const Row &row)
    {
      if (!row.has("u1"))
        return row.choice("Type", {"Fixed", "Hinged"}) == "Fixed" ? all_rigid : ball;
      constexpr std::array names = {"u1", "u2", "u", "fi1", "fi2", "fi"};
      const Restraints given = read_restraints(row, {.kinds = names, .stiffnesses = names});

      // The format calls a cross hinged if everything is Free.
      return given == all_free ? ball : given;
    }
  } // namespace

  void
  read_rigid_links(Frame &frame)
  {
    for (const Row &row : frame.book.rows("RelConnectsRigidLink"))
    {
      const std::vector<std::string> names = row.names("Nodes");
      if (names.size() != 2 || names[0] == names[1])
        row.fail("Nodes", "expected two different nodes, parted by a semicolon.");
      Node &master = frame.nodes.find(row, "Nodes", names[0]);
      Node &slave = frame.nodes.find(row, "Nodes", names[1]);
      const std::string hinged =
        row.choice("Hinge position", {"None", "Begin", "End", "Both"}, "None");
      const Restraints restraints = row.has("ux")    ? read_restraints(row, {}) :
                                    hinged == "None" ? all_rigid :
                                                       ball;
      const bool has_direction = restraints != all_rigid && restraints != ball;
      const std::optional<Matrix3> axes =
        has_direction ? axes_of_master(master, row, frame) : std::nullopt;
      if (hinged == "None" && restraints != all_rigid)
        frame.book.notes.add("these rigid links are not rigid in all directions and name no Hinge "
                             "position, so Tenon releases them at their second node",
                             row.description());

      if (hinged == "Begin")
        add_tie(frame, row, row.name(), slave, master, restraints, axes);
      else if (hinged != "Both" || restraints == all_rigid)
        add_tie(frame, row, row.name(), master, slave, restraints, axes);
      else if (restraints == ball && master.position != slave.position)
        set(add_tie(frame, row, row.name(), master, slave, all_rigid, {}), "Type", "distance");
      else
        add_link_with_two_hinges(frame, row, master, slave, restraints, axes);
    }
  }

  void
  read_rigid_crosses(Frame &frame)
  {
    for (const Row &row : frame.book.rows("RelConnectsRigidCross"))
    {
      const std::vector<std::string> names = row.names("1D Members");
      if (names.size() != 2 || names[0] == names[1])
        row.fail("1D Members", "expected two different members, parted by a semicolon.");
      CurveMember &first = frame.members.find(row, "1D Members", names[0]);
      CurveMember &second = frame.members.find(row, "1D Members", names[1]);
      const auto [on_first, on_second] = crossing_of(first.line, second.line);
      if ((first.line.position(on_first) - second.line.position(on_second)).norm() >
          0.1 * std::min(first.line.length(), second.line.length()))
        row.fail("1D Members", "they do not cross.");

      // A bar passes on no moment, whatever the cross says.
      Restraints restraints = restraints_of_cross(row);
      if (first.is_bar() || second.is_bar())
        std::fill(restraints.begin() + 3, restraints.end(), all_rigid[0]);
      const Matrix3 axes = axes_of_cross(row, restraints, first.local_axes(on_first)[0],
                                         second.local_axes(on_second)[0]);

      Node &node = first.node_at(on_first, frame.nodes, row.name(), row);
      CurveMember::Station *station = second.station_at(on_second);
      if (station == nullptr)
        station = &second.attach(on_second, node);
      if (station->node != &node)
        add_tie(frame, row, row.name(), node, *station->node, restraints, axes);
      else
      {
        station->hold = restraints;
        station->hold_axes = axes;
      }
    }
  }
} // namespace Tenon::internal::saf
