#include "run/rank_groups.h"

#include <deal.II/base/mpi.h>

#include <algorithm>

namespace Tenon::internal
{
  RankGroups::RankGroups(MPI_Comm all_ranks,
                         const std::size_t n_tasks,
                         const std::size_t n_unknowns)
  {
    // A model that was given many ranks for its size must not end up on a single one.
    constexpr std::size_t most_unknowns_per_rank = 500000;
    const std::size_t n_ranks = dealii::Utilities::MPI::n_mpi_processes(all_ranks);
    const std::size_t rank = dealii::Utilities::MPI::this_mpi_process(all_ranks);
    const std::size_t ranks_per_group = 1 + n_unknowns / most_unknowns_per_rank;
    n_groups = std::max<std::size_t>(1, std::min(n_tasks, n_ranks / ranks_per_group));
    own = rank * n_groups / n_ranks;
    MPI_Comm_split(all_ranks, static_cast<int>(own), static_cast<int>(rank), &communicator);
  }

  RankGroups::~RankGroups()
  {
    MPI_Comm_free(&communicator);
  }
} // namespace Tenon::internal
