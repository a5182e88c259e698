#include "body/beam/beam_types.h"
#include "model/model_memory.h"
#include "section/law/isotropic_law.h"
#include "section/law/section_law.h"

#include <map>

namespace Tenon::internal
{
  namespace
  {
    /// Estimated bytes of a section law: those that last, and those that only making it takes.
    struct LawMemory
    {
      double kept;
      double passing;
    };

    LawMemory
    memory_of_law(const Section &section, const unsigned int n_extra_modes, const bool is_curved)
    {
      const SectionStrains &strains = laws_of(section)->strains;
      const auto n_nodes = static_cast<double>(section.mesh->node_positions.size());
      const auto n_parameters = static_cast<double>(strains.n_parameters());
      const auto per_cell = static_cast<double>(section.mesh->cells[0].nodes.size());
      const auto n_strains = static_cast<double>(BeamStrains(3 + n_extra_modes).size());
      const double factor = 25 * per_cell * n_parameters * std::log2(n_parameters);
      if (!is_curved && n_extra_modes < 2 && IsotropicLaw::applies_to(strains))
        return {12 * n_nodes * n_strains, factor / 4};

      // The general problem tabulates the shape functions. Its factor stays if it is used again.
      const double tables =
        static_cast<double>(section.mesh->cells.size()) * per_cell * (120 + 24 * per_cell) +
        8 * n_parameters * n_strains;
      return is_curved || !section.mesh->is_linear() ? LawMemory{tables + factor, 0} :
                                                       LawMemory{tables, factor};
    }
  } // namespace

  double
  memory_beside_bodies(const Model &model, const unsigned int n_ranks)
  {
    constexpr double per_joint = 2e3;
    constexpr double per_tie = 16e3;
    double bytes = per_joint * static_cast<double>(model.joints.size()) +
                   per_tie * static_cast<double>(model.ties.size());

    // Each rank that holds a beam has its own copy of the law.
    std::map<std::tuple<const Section *, unsigned int, bool>, unsigned int> n_beams;
    for (const Member &member : model.members)
      if (const BodyType &type = member.body_type(); !type.is_distributed())
        ++n_beams[{member.section.get(), n_extra_modes(type),
                   member.through || member.nurbs || member.twist != 0}];
    double passing = 0;
    for (const auto &[kind, count] : n_beams)
    {
      const auto &[section, n_modes, is_curved] = kind;
      const LawMemory law = memory_of_law(*section, n_modes, is_curved);
      bytes += std::min(count, n_ranks) * law.kept;
      passing = std::max(passing, std::min(count, n_ranks) * law.passing);
    }
    return bytes + passing;
  }
} // namespace Tenon::internal
