#pragma once

#include <mpi.h>

#include <cstddef>

namespace Tenon::internal
{
  /// Divides the ranks into groups, each of which solves its own combinations. Making and
  /// destroying it are collective.
  class RankGroups
  {
  public:
    /// There are no more groups than tasks, and each has enough ranks for the unknowns of one.
    RankGroups(MPI_Comm all_ranks, std::size_t n_tasks, std::size_t n_unknowns);
    RankGroups(const RankGroups &) = delete;
    RankGroups &operator=(const RankGroups &) = delete;
    ~RankGroups();

    unsigned int n_groups;

    /// The group of this rank. The first rank is the first of the group 0.
    unsigned int own;
    MPI_Comm communicator = MPI_COMM_NULL;
  };
} // namespace Tenon::internal
