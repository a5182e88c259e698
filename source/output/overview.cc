#include <tenon/simulation/state_view.h>

#include "base/collective.h"
#include "output/overview.h"

#include <numeric>

namespace Tenon::internal
{
  namespace
  {
    /// What one rank finds in its cells of one solid.
    struct SolidShare
    {
      LargestDisplacement displacement;
      double mass = 0;
      bool has_own_constraints = false;
    };

    SolidShare
    survey_solid(const PartView &part, const bool weighs)
    {
      const Body &body = part.body();
      SolidShare share = {{.distance = -1}, 0, body.n_reported_dofs() < body.n_dofs()};
      for (const BodyPatch &patch : part.patches())
        for (const MaterialPoint &point : patch.points)
          keep_farther(share.displacement,
                       {point.displacement.norm(), part.index(), false, 0, point.position});
      for (unsigned int cell = 0; weighs && cell < body.n_cells(); ++cell)
      {
        const std::vector<double> weight = body.weight(cell, dealii::Point<3>::unit_vector(0));
        share.mass += std::reduce(weight.begin(), weight.end());
      }
      return share;
    }

    std::vector<SolidShare>
    survey_solids(const StateView &view, const bool weighs)
    {
      if (view.model().solids.empty())
        return {};
      std::vector<SolidShare> own;
      collectively(view.communicator(),
                   [&]
                   {
                     for (const PartView &part : view.parts())
                       if (part.index() >= view.model().members.size())
                         own.push_back(survey_solid(part, weighs));
                   });
      return gather(view.communicator(), own);
    }

    LargestDisplacement
    largest_displacement_of(const Simulation &simulation,
                            const std::vector<MemberExtremes> &members,
                            const std::vector<SolidShare> &solids)
    {
      const Model &model = simulation.model();
      LargestDisplacement largest = {.distance = -1};
      for (unsigned int m = 0; m < members.size(); ++m)
        keep_farther(largest,
                     {members[m].displacement.value, m, false, members[m].displacement.at});
      if (!members.empty())
        largest.position = model.origin_of(largest.index) +
                           StateView(simulation)
                             .geometry(largest.index)
                             .axis.position(largest.at * members[largest.index].length);

      // A spectrum gives no peaks inside a solid.
      for (const SolidShare &share : solids)
        if (!simulation.results().base_reactions)
          keep_farther(largest, share.displacement);

      const std::vector<JointResult> &joints = simulation.results().joints;
      for (unsigned int j = 0; j < joints.size(); ++j)
        if (const double distance = joints[j].displacement.norm();
            clearly_exceeds(distance, largest.distance))
          largest = {distance, j, true, 0, model.joints[j].position};
      return largest;
    }

    double
    mass_per_length(const Section &section)
    {
      double mass = 0;
      for (const SectionMesh::Cell &cell : section.mesh->cells)
        mass += cell.area() * cell.region->filling.material->density;
      return mass;
    }

    double
    mass_of_members(const Model &model, const std::vector<MemberExtremes> &members)
    {
      std::map<std::array<const Section *, 2>, double> known;
      double mass = 0;
      for (std::size_t m = 0; m < members.size(); ++m)
      {
        const Section &start = *model.members[m].section;
        const Section *end = model.members[m].end_section.get();
        const auto [mean, is_new] = known.try_emplace({&start, end});

        // Along a taper the area is quadratic, so Simpson's rule is exact.
        if (is_new)
          mean->second = end == nullptr || end == &start ?
                           mass_per_length(start) :
                           (mass_per_length(start) + 4 * mass_per_length(start.towards(*end, 0.5)) +
                            mass_per_length(*end)) /
                             6;
        mass += members[m].length * (mean->second + model.members[m].added_mass);
      }
      return mass;
    }

    /// The balance has added up the loads themselves with the reactions, so the two sums are
    /// independent of each other.
    Totals
    totals_of(const Simulation &simulation,
              const std::vector<MemberExtremes> &members,
              const std::vector<SolidShare> &solids)
    {
      Totals totals;
      for (const JointResult &joint : simulation.results().joints)
        totals.reaction += joint.reaction_force;
      for (const FoundationResult &ground : simulation.results().foundations)
        totals.reaction += ground.force;
      totals.load = simulation.results().balance.force - totals.reaction;
      totals.mass = mass_of_members(simulation.model(), members);
      for (const SolidShare &share : solids)
        totals.mass += share.mass;
      for (const Joint &joint : simulation.model().joints)
        totals.mass += joint.mass;
      totals.mass = simulation.results().mass.value_or(totals.mass);
      totals.has_forces = !simulation.results().dynamics && !simulation.results().base_reactions;
      return totals;
    }
  } // namespace

  void
  LargestDisplacement::keep(const std::string &prefix, Archive &archive)
  {
    archive.keep(prefix + "distance", distance);
    archive.keep(prefix + "index", index);
    archive.keep(prefix + "is of joint", is_of_joint);
    archive.keep(prefix + "at", at);
    archive.keep(prefix + "position", std::span(position.begin_raw(), 3));
    archive.keep(prefix + "time of distance", time);
  }

  std::optional<unsigned int>
  most_deflected_of(const std::vector<MemberExtremes> &members)
  {
    std::optional<unsigned int> worst;
    double largest_share = 1e-12;
    for (unsigned int m = 0; m < members.size(); ++m)
      if (const double share = members[m].deflection.value / members[m].span;
          clearly_exceeds(share, largest_share))
      {
        worst = m;
        largest_share = share;
      }
    return worst;
  }

  bool
  clearly_exceeds(const double value, const double other)
  {
    return value > (1 + 1e-6) * other;
  }

  void
  keep_farther(LargestDisplacement &largest, const LargestDisplacement &candidate)
  {
    const auto order = [](const LargestDisplacement &of)
    { return std::tuple(of.index, of.position[0], of.position[1], of.position[2]); };
    const double distance = std::max(largest.distance, candidate.distance);
    if (clearly_exceeds(candidate.distance, largest.distance) ||
        (!clearly_exceeds(largest.distance, candidate.distance) &&
         order(candidate) < order(largest)))
      largest = candidate;
    largest.distance = distance;
  }

  Overview
  measure_overview(const Simulation &simulation, const ExtremesObserver &observe)
  {
    if (simulation.model().is_empty())
      return {};
    Overview overview;
    overview.members = measure_member_extremes(simulation, observe);
    const std::vector<SolidShare> solids = survey_solids(StateView(simulation), true);

    // The peaks of a spectrum act either way, and do not make up a shape.
    if (simulation.results().base_reactions)
      for (MemberExtremes &member : overview.members)
      {
        member.deflection = {std::numeric_limits<double>::quiet_NaN()};
        for (auto &[min, max] : member.forces)
          min = {-max.value, max.at};
      }
    overview.displacement = largest_displacement_of(simulation, overview.members, solids);
    overview.most_deflected = most_deflected_of(overview.members);
    if (std::ranges::none_of(solids, &SolidShare::has_own_constraints))
      overview.totals = totals_of(simulation, overview.members, solids);
    return overview;
  }

  Overview
  measure_extremes(const Simulation &simulation, const ExtremesObserver &observe)
  {
    Overview overview;
    overview.members = measure_member_extremes(simulation, observe);
    overview.displacement = largest_displacement_of(simulation, overview.members,
                                                    survey_solids(StateView(simulation), false));
    return overview;
  }
} // namespace Tenon::internal
