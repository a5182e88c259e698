#include "base/collective.h"
#include "system/rigid_pieces.h"

namespace Tenon::internal
{
  namespace
  {
    /// Disjoint sets of parts. Each is named by the ground if that is in it, and otherwise by its
    /// first part, so that all ranks agree on the names.
    class Pieces
    {
    public:
      explicit Pieces(const unsigned int ground)
        : ground(ground)
        , parents(ground + 1)
      {
        std::iota(parents.begin(), parents.end(), 0);
      }

      unsigned int
      of(unsigned int part)
      {
        while (parents[part] != part)
          part = parents[part] = parents[parents[part]];
        return part;
      }

      void
      join(const unsigned int a, const unsigned int b)
      {
        const auto [first, last] = std::minmax({of(a), of(b)});
        parents[first] = parents[last] = last == ground ? ground : first;
      }

    private:
      unsigned int ground;
      std::vector<unsigned int> parents;
    };

    /// Return the restraint between two joints that the links @p a and @p b of one member amount
    /// to, or nothing unless those clearly hold the member.
    std::optional<Restraint>
    in_series(const Restraint &a, const Restraint &b, const double length)
    {
      const Index n = a.n_rows + b.n_rows;
      if (n < 6)
        return {};
      MatrixXd rows(n, 6);
      for (unsigned int i = 0; i < n; ++i)
        rows.row(i) =
          row_at(i < a.n_rows ? a : b, i < a.n_rows ? i : i - a.n_rows, a.point, length);
      const Eigen::ColPivHouseholderQR<MatrixXd> qr(rows);
      constexpr double clear_margin = 1e-2;
      if (!(std::abs(qr.matrixQR()(5, 5)) > clear_margin * qr.maxPivot()))
        return {};

      // The last columns of Q combine the rows so that the member's motion drops out. They are
      // orthonormal, so a motion of the joints is resisted as much as it was with the member.
      const MatrixXd Q = qr.householderQ();
      Restraint both{a.point, a.part, b.part, static_cast<unsigned int>(n - 6), {}};
      for (unsigned int i = 0; i < both.n_rows; ++i)
        RigidMotion::Map(both.rows[i].data()) =
          rows.topRows(a.n_rows).transpose().lazyProduct(Q.col(6 + i).head(a.n_rows));
      return both;
    }

    /// Join the pieces of different ranks. They meet in the solids, and in joints that a rank uses
    /// but does not own.
    void
    join_across_ranks(const Structure &structure, Pieces &pieces)
    {
      std::vector<unsigned int> shared;
      std::ranges::set_difference(structure.relevant_joints, structure.owned_joints,
                                  std::back_inserter(shared));
      shared = concatenate(structure.communicator, shared);
      for (unsigned int i = 1; i <= structure.solids.size(); ++i)
        shared.push_back(ground_of(structure.model) - i);
      std::ranges::sort(shared);
      shared.erase(std::unique(shared.begin(), shared.end()), shared.end());

      std::vector<std::array<unsigned int, 2>> memberships;
      for (const unsigned int part : shared)
        if (pieces.of(part) != part)
          memberships.push_back({part, pieces.of(part)});
      for (const auto &[part, piece] : concatenate(structure.communicator, memberships))
        pieces.join(part, piece);
    }

    /// A piece that is not the ground's, with the point to which its motion refers.
    struct LoosePiece
    {
      unsigned int name;
      Vector3 center;
    };

    bool
    are_held(const std::vector<LoosePiece> &loose,
             std::vector<Restraint> restraints,
             const double length)
    {
      if (loose.empty())
        return true;

      // The pieces are numbered anew, with the ground last.
      std::vector<Index> cluster_of;
      std::vector<Vector3> centers;
      for (const LoosePiece &piece : loose)
      {
        cluster_of.push_back(length_of(centers));
        centers.push_back(piece.center);
      }
      cluster_of.push_back(-1);
      for (Restraint &restraint : restraints)
        for (unsigned int *part : {&restraint.part, &restraint.other_part})
          *part = std::ranges::lower_bound(loose, *part, {}, &LoosePiece::name) - loose.begin();

      // A near miss is left to the check of all restraints, whose pivots differ a little.
      constexpr double margin = 10;
      return FreeMotions(restraint_matrix(restraints, cluster_of, centers, length),
                         margin * restraint_tolerance)
               .dimension() == 0;
    }
  } // namespace

  bool
  is_held(const Structure &structure, const Holding &holding)
  {
    const Model &model = structure.model;
    const unsigned int ground = ground_of(model);
    const auto first_member = static_cast<unsigned int>(model.joints.size());
    const auto first_solid = static_cast<unsigned int>(ground - structure.solids.size());
    Pieces pieces(ground);
    std::vector<Restraint> partial;
    for_each_restraint(structure, holding,
                       [&](const Restraint &restraint)
                       {
                         if (restraint.n_rows == 6)
                           pieces.join(restraint.part, restraint.other_part);
                         else
                           partial.push_back(restraint);
                       });
    join_across_ranks(structure, pieces);

    // Each loose piece is listed by the rank that owns the part that it is named after.
    std::vector<LoosePiece> loose;
    for (const unsigned int joint : structure.owned_joints)
      if (pieces.of(joint) == joint)
        loose.push_back({joint, model.joints[joint].position});
    std::vector<Restraint> between;
    const auto keep = [&](Restraint restraint)
    {
      restraint.part = pieces.of(restraint.part);
      restraint.other_part = pieces.of(restraint.other_part);
      if (restraint.part != restraint.other_part)
        between.push_back(restraint);
    };
    std::ranges::stable_sort(partial, {}, &Restraint::other_part);
    for (auto first = partial.begin(); first != partial.end();)
    {
      const unsigned int part = first->other_part;
      const auto end = std::find_if(first, partial.end(),
                                    [&](const Restraint &r) { return r.other_part != part; });
      const bool is_loose_member =
        part >= first_member && part < first_solid && pieces.of(part) == part;
      const std::optional<Restraint> both =
        is_loose_member && end - first == 2 ?
          in_series(first[0], first[1], structure.typical_length) :
          std::nullopt;
      if (both)
        keep(*both);
      else
        std::for_each(first, end, keep);
      if (is_loose_member && !both)
        loose.push_back({part, first->point});
      first = end;
    }
    for (const PlacedBody &placed : std::span(structure.bodies).last(structure.solids.size()))
      if (const unsigned int part = first_member + placed.part;
          placed.is_owned && pieces.of(part) == part)
        loose.push_back({part, structure.solids[part - first_solid]->center()});

    loose = gather(structure.communicator, loose);
    between = gather(structure.communicator, between);
    std::ranges::sort(loose, {}, &LoosePiece::name);
    bool held = true;
    on_first_rank(structure.communicator,
                  [&] { held = are_held(loose, std::move(between), structure.typical_length); });
    return !dealii::Utilities::MPI::logical_or(!held, structure.communicator);
  }
} // namespace Tenon::internal
