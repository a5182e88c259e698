#include "input/saf/hinges.h"

namespace Tenon::internal::saf
{
  namespace
  {
    /// The axes about which a node is held, and those about which its members are free to turn.
    class Spin
    {
    public:
      void
      add(Restraint &restraint, const Vector3 &axis)
      {
        if (restraint.is_free())
          hinges.emplace_back(&restraint, axis);
        else
          hold(axis);
      }

      void
      hold(const Vector3 &axis)
      {
        if (const Vector3 rest = unheld_part(axis); rest.norm() > least_sine)
          held.push_back(rest / rest.norm());
      }

      void
      hold_all()
      {
        for (unsigned int d = 0; d < 3; ++d)
          hold(dealii::Point<3>::unit_vector(d));
      }

      /// Make hinges rigid until none is left about whose axis the node could spin.
      void
      stop()
      {
        const auto freedom = [&](const auto &hinge) { return unheld_part(hinge.second).norm(); };
        while (!hinges.empty())
        {
          const auto best = std::ranges::max_element(hinges, {}, freedom);
          if (freedom(*best) <= least_sine)
            return;
          best->first->is_rigid = true;
          hold(best->second);
        }
      }

    private:
      static constexpr double least_sine = 1e-6;

      Vector3
      unheld_part(Vector3 axis) const
      {
        for (const Vector3 &direction : held)
          axis -= (axis * direction) * direction;
        return axis;
      }

      /// These are orthonormal.
      std::vector<Vector3> held;
      std::vector<std::pair<Restraint *, Vector3>> hinges;
    };

    void
    add_to_spins(CurveMember &member, std::map<const Node *, Spin> &spins)
    {
      // The force in a member that ends beside its node has a moment about that node.
      for (const CurveMember::Piece &piece : member.pieces)
        for (unsigned int e = 0; e < 2; ++e)
          if (piece.offsets[e] != Point2())
            spins[piece.ends[e].node].hold_all();
      if (member.is_bar())
        return;
      for (std::size_t i = 1; i + 1 < member.stations.size(); ++i)
        spins[member.stations[i].node].hold_all();
      for (unsigned int e = 0; e < 2; ++e)
      {
        const CurveMember::Station &end = e == 0 ? member.stations.front() : member.stations.back();
        const Matrix3 axes = member.local_axes(end.place);
        for (unsigned int d = 0; d < 3; ++d)
          spins[end.node].add(member.hinges[e][3 + d], axes[d]);
      }
    }
  } // namespace

  void
  read_hinges(Frame &frame)
  {
    for (const Row &row : frame.book.rows("RelConnectsStructuralMember"))
    {
      CurveMember &member = frame.members.find(row, "Member");
      const std::string position = row.choice("Position", {"Begin", "End", "Both"});
      const Restraints restraints = read_restraints(row, {});
      if (member.is_bar() && !restraints[0].is_rigid)
        row.fail("ux", "a member with an axial force only must be held along its axis.");
      for (unsigned int e = 0; e < 2 && !member.is_bar(); ++e)
        if (position != (e == 0 ? "End" : "Begin"))
        {
          if (member.hinges[e] != all_rigid && member.hinges[e] != restraints)
            row.fail("Position", "this end of the member has another hinge already.");
          member.hinges[e] = restraints;
        }
    }
  }

  void
  hold_spinning_nodes(Frame &frame)
  {
    std::map<const Node *, Spin> spins;
    for (const auto &member : frame.members.all)
      add_to_spins(*member, spins);
    for (auto &[node, spin] : spins)
    {
      if (node->is_tied || node->has_moment)
        continue;
      const Matrix3 axes = node->support_axes.value_or(dealii::unit_symmetric_tensor<3>());
      for (unsigned int d = 0; d < 3; ++d)
        if (!node->support[3 + d].is_free())
          spin.hold(axes[d]);
      spin.stop();
    }
  }
} // namespace Tenon::internal::saf
