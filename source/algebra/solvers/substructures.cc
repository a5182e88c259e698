#include "algebra/solvers/substructures.h"
#include "base/checksum.h"
#include "base/collective.h"
#include "base/threads.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    void
    sort_unique(std::vector<int> &numbers)
    {
      std::ranges::sort(numbers);
      numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    }

    int
    place_in(const std::vector<int> &sorted, const int number)
    {
      return static_cast<int>(std::ranges::lower_bound(sorted, number) - sorted.begin());
    }
  } // namespace

  std::optional<Inertia>
  Substructures::factorize(const MatrixSum &matrix, const std::vector<int> &border)
  {
    const NumberedEntries entries(matrix, true, border);
    communicator = entries.communicator;
    const bool is_known =
      analyzed_fingerprint && !MPI::logical_or(fill(entries) != analyzed_fingerprint, communicator);
    if (!is_known)
    {
      analyzed_fingerprint.reset();
      if (!analyze(entries))
        return {};
      analyzed_fingerprint = fill(entries);
    }

    bool is_definite = false;
    collectively(communicator,
                 [&]
                 {
                   is_definite = cholesky.factorize();
                   interface.values = std::vector<double>();
                   interface.values = cholesky.complement();
                 });
    if (MPI::logical_or(!is_definite, communicator))
      return {};
    return mumps.factorize(interface, is_known, true);
  }

  std::uint64_t
  Substructures::fill(const NumberedEntries &entries)
  {
    const std::vector<NumberedEntries::Piece> &pieces = entries.pieces;
    std::vector<std::uint64_t> fingerprints(pieces.size());
    std::vector<double> sums(pieces.size());
    const auto fill_piece = [&](const std::size_t p)
    {
      const bool is_analyzed = p + 1 < piece_starts.size();
      const std::size_t end = is_analyzed ? piece_starts[p + 1] : 0;
      std::size_t next = is_analyzed ? piece_starts[p] : 0;
      std::uint64_t fingerprint = pieces[p].term;
      double sum = 0;
      entries.for_each_in(
        pieces[p],
        [&](const std::uint64_t row, const std::uint64_t column, const double value)
        {
          fingerprint = std::rotl(fingerprint, 7) * 5 + scrambled(row << 32U | column);
          sum += std::abs(value);
          if (next < end)
            cholesky.add(next++, value);
        });
      fingerprints[p] = fingerprint;
      sums[p] = sum;
    };

    // The entries of one term all have different places, so its pieces can be added at once.
    cholesky.clear();
    for (std::size_t first = 0, end = 0; first < pieces.size(); first = end)
    {
      while (end < pieces.size() && pieces[end].term == pieces[first].term)
        ++end;
      for_each_index(end - first, 1, [&](const std::size_t k) { fill_piece(first + k); });
    }
    entries.require_finite(std::reduce(sums.begin(), sums.end()));

    std::uint64_t fingerprint = 0;
    fingerprints.insert(fingerprints.end(), entries.sizes.begin(), entries.sizes.end());
    for (const std::uint64_t part : fingerprints)
      fingerprint = scrambled(fingerprint + part);
    return fingerprint;
  }

  bool
  Substructures::analyze(const NumberedEntries &entries)
  {
    if (!number_unknowns(entries))
      return false;
    const auto pattern = [&](const std::function<void(int, int)> &use)
    {
      entries.for_each([&](const int row, const int column, double)
                       { use(local_index(row), local_index(column)); });
    };
    bool fits = false;
    collectively(communicator,
                 [&]
                 {
                   const auto n_kept = static_cast<int>(boundary.size());
                   fits = cholesky.analyze(n_inner + n_kept, n_kept, pattern);
                   list_interface_entries();
                 });
    return !MPI::logical_or(!fits, communicator);
  }

  bool
  Substructures::number_unknowns(const NumberedEntries &entries)
  {
    const unsigned int rank = MPI::this_mpi_process(communicator);
    first_number = entries.n_leading + entries.starts[rank] + 1;
    boundary.clear();
    std::ranges::copy_if(entries.row_numbers, std::back_inserter(boundary),
                         [&](const int number) { return number < first_number; });
    std::size_t n_entries = 0;
    piece_starts = {0};
    for (const NumberedEntries::Piece &piece : entries.pieces)
    {
      entries.for_each_in(piece,
                          [&](int, const int column, double)
                          {
                            ++n_entries;
                            if (column < first_number)
                              boundary.push_back(column);
                          });
      piece_starts.push_back(n_entries);
    }
    sort_unique(boundary);
    std::vector<int> whole = concatenate(communicator, boundary);
    sort_unique(whole);
    n_interface = static_cast<int>(whole.size());

    // Owned unknowns on the interface join the boundary. For now, they are marked with their place
    // in it plus 1, and the inner unknowns with 0.
    owned.assign(entries.sizes[rank], 0);
    n_inner = static_cast<int>(owned.size());
    for (int k = place_in(whole, first_number);
         k < n_interface && whole[k] < first_number + entries.sizes[rank]; ++k, --n_inner)
    {
      owned[whole[k] - first_number] = 1 + static_cast<int>(boundary.size());
      boundary.push_back(whole[k]);
    }
    for (std::size_t i = 0; i < owned.size(); ++i)
      if (entries.row_numbers[i] < first_number)
      {
        owned[i] = 1 + place_in(boundary, entries.row_numbers[i]);
        --n_inner;
      }
    for (int next = 0; int &index : owned)
      index = index == 0 ? next++ : n_inner + index - 1;
    boundary_places = boundary;
    for (int &place : boundary_places)
      place = place_in(whole, place);

    // The Schur complement on the boundary is dense. Unless it is small anyway, it must not have
    // more entries than this rank's rows of the sparse matrix.
    constexpr double small_block = 1e6;
    return !MPI::logical_or(std::pow(boundary.size(), 2) > small_block + 2. * n_entries,
                            communicator);
  }

  int
  Substructures::local_index(const int number) const
  {
    AssertIndexRange(number - 1, first_number - 1 + static_cast<int>(owned.size()));
    return number < first_number ? n_inner + place_in(boundary, number) :
                                   owned[number - first_number];
  }

  void
  Substructures::list_interface_entries()
  {
    interface = {};
    interface.communicator = communicator;
    interface.sizes = {n_interface};
    interface.starts = {0};
    interface.rows.reserve(boundary.size() * (boundary.size() + 1) / 2);
    interface.columns.reserve(interface.rows.capacity());
    for (std::size_t j = 0; j < boundary.size(); ++j)
      for (std::size_t i = j; i < boundary.size(); ++i)
      {
        interface.rows.push_back(boundary_places[i] + 1);
        interface.columns.push_back(boundary_places[j] + 1);
      }
  }

  void
  Substructures::solve(const std::span<double> vector)
  {
    AssertDimension(vector.size(), owned.size());
    MatrixXd local;
    std::vector<double> whole(n_interface);
    auto on_interface = VectorXd::Map(whole.data(), n_interface);
    collectively(communicator,
                 [&]
                 {
                   local.setZero(n_inner + length_of(boundary), 1);
                   local(owned, 0) = as_vector(vector);
                   cholesky.condense(local);
                   on_interface(boundary_places) = local.col(0).tail(length_of(boundary));
                 });

    MPI_Allreduce(MPI_IN_PLACE, whole.data(), n_interface, MPI_DOUBLE, MPI_SUM, communicator);
    mumps.solve(whole, false);
    MPI_Bcast(whole.data(), n_interface, MPI_DOUBLE, 0, communicator);

    collectively(communicator,
                 [&]
                 {
                   local.col(0).tail(length_of(boundary)) = on_interface(boundary_places);
                   cholesky.expand(local);
                   VectorXd::Map(vector.data(), length_of(vector)) = local(owned, 0);
                 });
  }
} // namespace Tenon::internal
