#include "base/threads.h"
#include "output/envelope.h"
#include "output/resampling.h"

#include <deal.II/base/mpi.h>

namespace Tenon::internal
{
  namespace
  {
    constexpr double no_height = -std::numeric_limits<double>::infinity();

    double
    sign_of(const Envelope::Side side)
    {
      return side == Envelope::least ? -1 : 1;
    }

    /// Divide each stretch between a member's links and loads evenly.
    void
    add_line_places(const Member &member, const double n_intervals, std::vector<double> &places)
    {
      constexpr double round_off = 1e-9;
      std::vector<double> cuts = member.stations(1);
      std::ranges::sort(cuts);
      cuts.erase(std::unique(cuts.begin(), cuts.end(),
                             [](const double a, const double b) { return b - a < round_off; }),
                 cuts.end());
      cuts.back() = 1;
      for (std::size_t k = 1; k < cuts.size(); ++k)
      {
        const double n = 2 * std::ceil(n_intervals * (cuts[k] - cuts[k - 1]) / 2 * (1 - round_off));
        for (unsigned int i = 0; i <= n; ++i)
          places.push_back(std::lerp(cuts[k - 1], cuts[k], i / n));
      }
    }
  } // namespace

  Envelope::Envelope(const Model &model)
    : n_members(model.members.size())
    , heights(2 * (n_member_quantities * n_members + n_joint_quantities * model.joints.size()),
              no_height)
    , peak_places(heights.size())
    , combinations(heights.size())
    , first_places{0}
  {
    for (const Member &member : model.members)
    {
      add_line_places(member, n_members <= 1000 ? 16 : 4, line_places);
      first_places.push_back(line_places.size());
    }
    line_heights.resize(2 * n_resultants * line_places.size(), no_height);
  }

  std::string
  Envelope::member_quantity_name(const std::size_t quantity)
  {
    return quantity == deflection ? "deflection" :
           quantity == stress     ? "von_mises" :
                                    resultant_names[quantity];
  }

  std::string
  Envelope::joint_quantity_name(const std::size_t quantity)
  {
    constexpr std::array vectors = {"displacement_", "rotation_", "reaction_force_",
                                    "reaction_moment_"};
    return std::string(vectors[quantity / 3]) + "xyz"[quantity % 3];
  }

  std::array<double, Envelope::n_joint_quantities>
  Envelope::quantities_of(const JointResult &joint)
  {
    std::array<double, n_joint_quantities> values = {};
    auto *next = values.begin();
    for (const Vector3 &vector :
         {joint.displacement, joint.rotation, joint.reaction_force, joint.reaction_moment})
      next = std::copy(vector.begin_raw(), vector.end_raw(), next);
    return values;
  }

  std::size_t
  Envelope::index_of_member(const std::size_t member, const std::size_t quantity, const Side side)
  {
    return 2 * (n_member_quantities * member + quantity) + side;
  }

  std::size_t
  Envelope::index_of_joint(const std::size_t joint,
                           const std::size_t quantity,
                           const Side side) const
  {
    return 2 * (n_member_quantities * n_members + n_joint_quantities * joint + quantity) + side;
  }

  std::size_t
  Envelope::start_of_line(const std::size_t member,
                          const std::size_t resultant,
                          const Side side) const
  {
    return 2 * n_resultants * first_places[member] +
           (2 * resultant + side) * places_along(member).size();
  }

  std::size_t
  Envelope::family_of(const std::size_t index) const
  {
    constexpr std::array<std::size_t, n_member_quantities> of_members = {0, 0, 0, 1, 1, 1, 2, 3, 4};
    const std::size_t first_of_joints = index_of_joint(0, 0, least);
    return index < first_of_joints ?
             of_members[index / 2 % n_member_quantities] :
             of_members.back() + 1 + (index - first_of_joints) / 2 % n_joint_quantities / 3;
  }

  std::optional<Envelope::Bound>
  Envelope::bound_at(const std::size_t index, const Side side) const
  {
    if (heights[index] == no_height)
      return {};

    // Adding zero turns -0 into 0.
    return Bound{sign_of(side) * heights[index] + 0., peak_places[index],
                 static_cast<unsigned int>(combinations[index])};
  }

  void
  Envelope::set_bound(const std::size_t index, const Side side, const Bound &bound)
  {
    heights[index] = sign_of(side) * bound.value;
    peak_places[index] = bound.at;
    combinations[index] = bound.combination;
  }

  std::optional<Envelope::Bound>
  Envelope::of_member(const std::size_t member, const std::size_t quantity, const Side side) const
  {
    return bound_at(index_of_member(member, quantity, side), side);
  }

  std::optional<Envelope::Bound>
  Envelope::of_joint(const std::size_t joint, const std::size_t quantity, const Side side) const
  {
    return bound_at(index_of_joint(joint, quantity, side), side);
  }

  void
  Envelope::set_member(const std::size_t member,
                       const std::size_t quantity,
                       const Side side,
                       const Bound &bound)
  {
    set_bound(index_of_member(member, quantity, side), side, bound);
  }

  void
  Envelope::set_joint(const std::size_t joint,
                      const std::size_t quantity,
                      const Side side,
                      const Bound &bound)
  {
    set_bound(index_of_joint(joint, quantity, side), side, bound);
  }

  std::span<const double>
  Envelope::places_along(const std::size_t member) const
  {
    return std::span(line_places)
      .subspan(first_places[member], first_places[member + 1] - first_places[member]);
  }

  std::vector<double>
  Envelope::line_along(const std::size_t member, const std::size_t resultant, const Side side) const
  {
    std::vector<double> values(places_along(member).size());
    const std::size_t start = start_of_line(member, resultant, side);
    for (std::size_t j = 0; j < values.size(); ++j)
      values[j] = sign_of(side) * line_heights[start + j];
    return values;
  }

  void
  Envelope::set_lines(const std::size_t member,
                      const std::span<const double> sampled_places,
                      const std::function<double(std::size_t, Side, std::size_t)> &sample)
  {
    // A bound has kinks where another combination takes over, so it is interpolated linearly.
    const std::span<const double> places = places_along(member);
    const Resampling resampling(sampled_places, places, 2);
    for (std::size_t r = 0; r < n_resultants; ++r)
      for (const Side side : sides)
        for (std::size_t j = 0, start = start_of_line(member, r, side); j < places.size(); ++j)
          line_heights[start + j] =
            sign_of(side) *
            resampling.value_at(j, [&](const std::size_t i) { return sample(r, side, i); });
  }

  void
  Envelope::drop_stresses()
  {
    for (std::size_t m = 0; m < n_members; ++m)
      heights[index_of_member(m, stress, greatest)] = no_height;
  }

  void
  Envelope::collect(MPI_Comm communicator)
  {
    for (std::vector<double> *list : {&heights, &peak_places, &combinations, &line_heights})
      MPI_Allreduce(MPI_IN_PLACE, list->data(), static_cast<int>(list->size()), MPI_DOUBLE, MPI_MAX,
                    communicator);
  }

  void
  Envelope::merge(const Envelope &other)
  {
    std::array<double, 9> round_off = {};
    for (std::size_t i = 0; i < heights.size(); ++i)
    {
      double &own = round_off[family_of(i)];
      own = std::max({own, 1e-9 * heights[i], 1e-9 * other.heights[i]});
    }

    for (std::size_t i = 0; i < heights.size(); ++i)
    {
      if (other.heights[i] == no_height)
        continue;
      const double lead = other.heights[i] - heights[i];
      if (std::abs(lead) <= round_off[family_of(i)] ? other.combinations[i] < combinations[i] :
                                                      lead > 0)
      {
        peak_places[i] = other.peak_places[i];
        combinations[i] = other.combinations[i];
      }
      heights[i] = std::max(heights[i], other.heights[i]);
    }
    for (std::size_t i = 0; i < line_heights.size(); ++i)
      line_heights[i] = std::max(line_heights[i], other.line_heights[i]);
  }

  void
  Envelope::keep(Archive &archive)
  {
    archive.keep("envelope/heights", std::span(heights));
    archive.keep("envelope/places", std::span(peak_places));
    archive.keep("envelope/combinations", std::span(combinations));
    archive.keep("envelope/lines", std::span(line_heights));
  }

  EnvelopeOfState::EnvelopeOfState(const Model &model, const unsigned int combination)
    : envelope(model)
    , combination(combination)
  {
  }

  ExtremesObserver
  EnvelopeOfState::observer()
  {
    return [this](const std::span<const MemberForces> batch,
                  const std::span<const MemberExtremes> extremes)
    {
      for_each_index(batch.size(), 50,
                     [&](const std::size_t i) { add_member(batch[i], extremes[i]); });
    };
  }

  void
  EnvelopeOfState::add_member(const MemberForces &along, const MemberExtremes &extremes)
  {
    const auto set = [&](const std::size_t quantity, const Envelope::Side side,
                         const Extreme &extreme) {
      envelope.set_member(along.member, quantity, side, {extreme.value, extreme.at, combination});
    };
    for (std::size_t r = 0; r < n_resultants; ++r)
    {
      set(r, Envelope::least, extremes.forces[r].min);
      set(r, Envelope::greatest, extremes.forces[r].max);
    }
    set(Envelope::deflection, Envelope::greatest, extremes.deflection);

    std::vector<double> places(along.sections.size());
    std::ranges::transform(along.sections, places.begin(), &SectionForces::at);
    envelope.set_lines(along.member, places,
                       [&](const std::size_t r, Envelope::Side, const std::size_t i)
                       { return resultants_of(along.sections[i])[r]; });
  }

  Envelope
  EnvelopeOfState::finish(const Simulation &simulation) &&
  {
    envelope.collect(simulation.communicator());
    const Results &results = simulation.results();

    // The stresses of a dynamic analysis are those of its last step, so they bound nothing.
    for (std::size_t m = 0; m < simulation.model().members.size() && !results.dynamics; ++m)
      if (const LargestStress &largest = results.largest_stresses.at(m);
          !std::isnan(largest.von_mises))
        envelope.set_member(m, Envelope::stress, Envelope::greatest,
                            {largest.von_mises, largest.at, combination});
    for (std::size_t j = 0; j < results.joints.size(); ++j)
      for (std::size_t q = 0; const double value : Envelope::quantities_of(results.joints[j]))
      {
        for (const Envelope::Side side : Envelope::sides)
          envelope.set_joint(j, q, side, {value, 0, combination});
        ++q;
      }
    return std::move(envelope);
  }
} // namespace Tenon::internal
