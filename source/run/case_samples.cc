#include "base/threads.h"
#include "output/chord_frame.h"
#include "output/envelope.h"
#include "run/case_samples.h"

#include <deal.II/base/mpi.h>

#include <boost/serialization/vector.hpp>

namespace Tenon::internal
{
  namespace
  {
    CaseSamples::AlongMember
    tabulated(const std::vector<SectionForces> &sections, const ChordFrame &chord)
    {
      CaseSamples::AlongMember along = {std::vector<double>(sections.size()),
                                        MatrixXd(sections.size(), CaseSamples::n_columns)};
      for (Index i = 0; const SectionForces &section : sections)
      {
        along.places[i] = section.at;
        along.values.row(i++) << as_vector(resultants_of(section)).transpose(),
          to_eigen(chord.deflection(section)).transpose(),
          to_eigen(section.displacement).transpose();
      }
      return along;
    }

    /// A parcel lists for each member its index and its number of places, and then its samples.
    void
    pack_samples(const unsigned int index,
                 const CaseSamples::AlongMember &along,
                 std::vector<double> &parcel)
    {
      parcel.insert(parcel.end(), {1. * index, static_cast<double>(along.places.size())});
      parcel.insert(parcel.end(), along.places.begin(), along.places.end());
      parcel.insert(parcel.end(), along.values.data(), along.values.data() + along.values.size());
    }

    void
    unpack_samples(const std::vector<double> &parcel,
                   std::vector<CaseSamples::AlongMember> &members)
    {
      for (const double *next = parcel.data(); next != parcel.data() + parcel.size();)
      {
        const auto n = static_cast<Index>(next[1]);
        members[static_cast<std::size_t>(next[0])] = {
          {next + 2, next + 2 + n}, MatrixXd::Map(next + 2 + n, n, CaseSamples::n_columns)};
        next += 2 + n * (1 + CaseSamples::n_columns);
      }
    }
  } // namespace

  CaseSamples::CaseSamples(const Simulation &simulation)
  {
    const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(simulation.communicator());
    const unsigned int rank = dealii::Utilities::MPI::this_mpi_process(simulation.communicator());
    members.resize((simulation.model().members.size() + n_ranks - 1 - rank) / n_ranks);

    const StateView view(simulation);
    const Chords chords(simulation);
    std::map<unsigned int, std::vector<double>> parcels;
    const auto sample =
      [&](const std::span<const MemberForces> batch, std::span<const MemberExtremes>)
    {
      std::vector<AlongMember> sampled(batch.size());
      for_each_index(batch.size(), 50,
                     [&](const std::size_t i)
                     {
                       sampled[i] =
                         tabulated(batch[i].sections,
                                   chords.of(batch[i], view.geometry(batch[i].member).axis));
                     });
      for (std::size_t i = 0; i < batch.size(); ++i)
        if (const unsigned int m = batch[i].member; m % n_ranks == rank)
          members[m / n_ranks] = std::move(sampled[i]);
        else
          pack_samples(m / n_ranks, sampled[i], parcels[m % n_ranks]);
    };
    totals = measure_overview(simulation, sample).totals;
    for (const auto &[sender, parcel] :
         dealii::Utilities::MPI::some_to_some(simulation.communicator(), parcels))
      unpack_samples(parcel, members);

    for (const JointResult &joint : simulation.results().joints)
      std::ranges::copy(Envelope::quantities_of(joint), std::back_inserter(joints));
  }
} // namespace Tenon::internal
