#include "system/member_parts.h"

namespace Tenon::internal
{
  std::vector<Unknown>
  MemberParts::interface() const
  {
    std::vector<Unknown> unknowns;
    unknowns.reserve(6 * own.constraints.size());
    for (const PlacedConstraint &link : own.constraints)
      for (unsigned int i = 0; i < 6; ++i)
        unknowns.push_back(link.coordinates[i][0].unknown);
    for (const PlacedConstraint *splice : splices)
      for (std::size_t k = 0; splice != nullptr && k < splice->layout.own_unknowns.size(); ++k)
        unknowns.push_back(splice->own_unknown(k));
    return unknowns;
  }

  std::vector<DofIndex>
  MemberParts::interface_dofs() const
  {
    const std::vector<Unknown> unknowns = interface();
    std::vector<DofIndex> dofs(unknowns.size());
    std::ranges::transform(unknowns, dofs.begin(), &Unknown::global);
    return dofs;
  }
} // namespace Tenon::internal
