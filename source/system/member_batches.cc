#include "base/threads.h"
#include "joint/chain.h"
#include "joint/warping_tie.h"
#include "system/member_batches.h"

#include <typeindex>

namespace Tenon::internal
{
  namespace
  {
    /// The type of the link, and the numbers of a splice's combination.
    using EndKey = std::pair<std::type_index, std::vector<double>>;
    using KindKey = std::tuple<Beam::TableKey, EndKey, EndKey>;

    std::optional<KindKey>
    kind_key_of(const Structure &structure, const MemberParts &parts)
    {
      // A class derived from Beam may have other mechanics.
      const Body &body = *parts.placed().body;
      if (typeid(body) != typeid(Beam) || parts.placed().is_heated ||
          structure.model.spin.norm() > 0 || parts.own.constraints.size() != 2 ||
          !RigidEnd::describes(structure, parts, 0) || !RigidEnd::describes(structure, parts, 1))
        return {};
      const std::optional<Beam::TableKey> of_beam = dynamic_cast<const Beam &>(body).table_key();
      if (!of_beam)
        return {};

      const Member &member = structure.model.members[parts.placed().part];
      const auto of_end = [](const Link &link, const PlacedConstraint *splice)
      {
        const LinkType &type = link.link_type();
        EndKey key(typeid(type), {});
        if (splice != nullptr)
          std::ranges::copy(
            dynamic_cast<const WarpingTie &>(*splice->constraint).combination.reshaped(),
            std::back_inserter(key.second));
        return key;
      };
      return KindKey(*of_beam, of_end(member.from, parts.splices[0]),
                     of_end(member.to, parts.splices[1]));
    }

    MemberKind
    kind_of(const Structure &structure, const MemberParts &parts)
    {
      double reach = 0;
      for (const dealii::Point<2> &zeta :
           laws_of(*structure.geometries[parts.placed().part].section)->outermost_points)
        reach = std::max(reach, zeta.norm());
      return {dynamic_cast<const Beam &>(*parts.placed().body).tables(),
              {{{structure, parts, 0}, {structure, parts, 1}}},
              reach};
    }

    BatchedMember
    batched(const Structure &structure, const MemberParts &parts)
    {
      const PlacedBody &placed = parts.placed();
      const unsigned int first_owned = structure.owned_dofs.index_within_set(placed.first_dof);
      BatchedMember member{dynamic_cast<const Beam &>(*placed.body).values_at_rest(),
                           structure.geometries[placed.part].axis.length(),
                           parts.own.cells[0].first_variable,
                           structure.owned_places[first_owned],
                           first_owned,
                           {}};
      for (std::size_t e = 0; e < 2; ++e)
      {
        const PlacedConstraint &link = parts.own.constraints[e];
        const PlacedConstraint *splice = parts.splices[e];
        member.ends[e] = {dynamic_cast<const Chain &>(*link.constraint).arm_at_rest(),
                          link.coordinates[0][0].unknown.local,
                          splice != nullptr ? splice->own_unknown(0).local : 0,
                          link.first_local_row, splice != nullptr ? splice->first_local_row : 0};
      }
      return member;
    }
  } // namespace

  MemberBatches::MemberBatches(const Structure &structure,
                               const std::vector<MemberParts> &all,
                               const BatchKernel *kernel)
  {
    // Kinds are numbered as they appear. The order of their keys would depend on addresses.
    std::map<KindKey, std::size_t> numbers;
    std::vector<std::vector<const MemberParts *>> of_kinds;
    std::vector<const MemberParts *> others;
    for (const MemberParts &parts : all)
      if (const std::optional<KindKey> key =
            kernel != nullptr ? kind_key_of(structure, parts) : std::nullopt)
      {
        const std::size_t number = numbers.try_emplace(*key, numbers.size()).first->second;
        of_kinds.resize(numbers.size());
        of_kinds[number].push_back(&parts);
      }
      else
        others.push_back(&parts);

    members.resize(all.size() - others.size());
    for (const std::vector<const MemberParts *> &of_kind : of_kinds)
    {
      const MemberKind &kind = kinds.emplace_back(kind_of(structure, *of_kind[0]));
      const std::span<BatchedMember> own = std::span(members).subspan(order.size(), of_kind.size());
      for_each_index(own.size(), 512,
                     [&](const std::size_t m) { own[m] = batched(structure, *of_kind[m]); });
      order.insert(order.end(), of_kind.begin(), of_kind.end());
      for (auto rest = own; !rest.empty(); rest = rest.subspan(batches.back().members.size()))
      {
        batches.push_back({&kind, rest.first(std::min<std::size_t>(rest.size(), kernel->width))});
        batches.back().response.resize_fast(3 * kind.n_eliminated() * (3 * kind.n_interface() + 1) *
                                            kernel->width);
      }
    }
    order.insert(order.end(), others.begin(), others.end());
  }
} // namespace Tenon::internal
