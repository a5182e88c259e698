#include "base/collective.h"
#include "base/threads.h"
#include "output/chord_frame.h"
#include "output/member_extremes.h"

namespace Tenon::internal
{
  namespace
  {
    /// Finds the extremes of one member after another, and keeps its lists between them.
    class ExtremesFinder
    {
    public:
      MemberExtremes
      operator()(const std::vector<SectionForces> &sections, const ChordFrame &chord)
      {
        tabulate(sections, places, [](const SectionForces &section) { return section.at; });
        MemberExtremes extremes;
        for (std::size_t r = 0; r < n_resultants; ++r)
        {
          tabulate(sections, numbers,
                   [r](const SectionForces &section) { return resultants_of(section)[r]; });
          const Extreme lowest = sampled_peak<double>(places, numbers, std::negate());
          extremes.forces[r] = {{-lowest.value, lowest.at},
                                sampled_peak<double>(places, numbers, std::identity())};
        }

        tabulate(sections, vectors,
                 [&](const SectionForces &section) { return chord.deflection(section); });
        extremes.deflection = longest_vector();
        tabulate(sections, vectors,
                 [](const SectionForces &section) { return section.displacement; });
        extremes.displacement = longest_vector();
        extremes.span = chord.span();
        return extremes;
      }

    private:
      template <typename Value, typename Quantity>
      static void
      tabulate(const std::vector<SectionForces> &sections,
               std::vector<Value> &values,
               const Quantity &quantity)
      {
        values.resize(sections.size());
        std::ranges::transform(sections, values.begin(), quantity);
      }

      Extreme
      longest_vector() const
      {
        return sampled_peak<Vector3>(places, vectors,
                                     [](const Vector3 &vector) { return vector.norm(); });
      }

      std::vector<double> places;
      std::vector<double> numbers;
      std::vector<Vector3> vectors;
    };
  } // namespace

  std::vector<MemberExtremes>
  measure_member_extremes(const Simulation &simulation, const ExtremesObserver &observe)
  {
    const StateView view(simulation);
    const Chords chords(simulation);
    const bool is_first_rank = dealii::Utilities::MPI::this_mpi_process(view.communicator()) == 0;
    std::vector<MemberExtremes> all(is_first_rank ? view.model().members.size() : 0);

    // Each batch overwrites the one before, and so needs no new memory.
    std::vector<MemberForces> batch;
    std::vector<MemberExtremes> extremes;
    std::size_t n_noted = 0;
    const auto note = [&](const MemberForces &along)
    {
      batch.resize(std::max(batch.size(), n_noted + 1));
      batch[n_noted++] = along;
    };
    const auto measure_share = [&](const std::size_t begin, const std::size_t end)
    {
      ExtremesFinder find;
      for (std::size_t i = begin; i < end; ++i)
      {
        const Axis axis = view.geometry(batch[i].member).axis;
        extremes[i] = find(batch[i].sections, chords.of(batch[i], axis));
        extremes[i].length = axis.length();
      }
    };
    const auto measure_batch = [&]
    {
      extremes.resize(std::exchange(n_noted, 0));
      collectively(view.communicator(),
                   [&]
                   {
                     for_ranges(extremes.size(), 50, measure_share);
                     if (observe)
                       observe(std::span(batch).first(extremes.size()), extremes);
                   });
      std::vector<Numbered<MemberExtremes>> own(extremes.size());
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = {batch[i].member, extremes[i]};
      for (const auto &[member, found] : gather(view.communicator(), own))
        all[member] = found;
    };
    simulation.member_forces(note, measure_batch);
    return all;
  }
} // namespace Tenon::internal
