#include "algebra/solvers/sparse_cholesky.h"
#include "base/collective.h"
#include "base/memory.h"
#include "support/helpers.h"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <fstream>
#include <thread>

namespace Tenon::Testing
{
  namespace fs = std::filesystem;

  namespace
  {
    std::atomic<unsigned int> n_signals = 0;

    /// The limits that are found in a system with these files.
    std::vector<double>
    limits_with(const std::map<std::string, std::string> &files)
    {
      const fs::path root = fs::temp_directory_path() / fmt::format("tenon-groups-{}", getpid());
      for (const auto &[name, contents] : files)
      {
        fs::create_directories((root / name).parent_path());
        std::ofstream(root / name) << contents << '\n';
      }
      std::vector<double> limits;
      for (const auto &[directory, limit] : internal::control_group_limits(root))
        limits.push_back(limit);
      fs::remove_all(root);
      return limits;
    }

    /// The Laplacian on a cube, whose factor is so costly that METIS is asked for an ordering.
    internal::SparseCholesky::Matrix
    grid_matrix(const int n)
    {
      std::vector<Eigen::Triplet<double>> entries;
      for (int i = 0; i < n * n * n; ++i)
      {
        entries.emplace_back(i, i, 7);
        for (const int stride : {1, n, n * n})
          if (i / stride % n > 0)
            entries.emplace_back(i, i - stride, -1);
      }
      const int size = n * n * n;
      internal::SparseCholesky::Matrix lower(size, size);
      lower.setFromTriplets(entries.begin(), entries.end());
      return lower;
    }
  } // namespace

  TEST(MemoryLimits, AreThoseOfTheOwnGroupsAndAllAboveThem)
  {
    using testing::UnorderedElementsAre;
    EXPECT_THAT(limits_with({{"proc/self/cgroup", "0::/batch/job:7/step"},
                             {"sys/fs/cgroup/batch/memory.max", "900"},
                             {"sys/fs/cgroup/batch/job:7/memory.max", "500"},
                             {"sys/fs/cgroup/batch/job:7/step/memory.max", "max"},
                             {"sys/fs/cgroup/batch/other/memory.max", "1"}}),
                UnorderedElementsAre(900, 500));
    EXPECT_THAT(limits_with({{"proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/job\n0::/"},
                             {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "300"},
                             {"sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1"}}),
                UnorderedElementsAre(300));
    EXPECT_THAT(limits_with({{"proc/self/cgroup", "0::/named/by/the/host"},
                             {"sys/fs/cgroup/memory.max", "700"}}),
                UnorderedElementsAre(700));
  }

  TEST(ParallelMemory, RunsOutOnAllRanksAlike)
  {
    const bool is_first = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
    const auto work = [&]
    {
      if (is_first)
        throw std::bad_alloc();
    };
    EXPECT_THAT(message_of<Error>([&] { internal::collectively(MPI_COMM_WORLD, work); }),
                HasSubstr("memory ran out"));
  }

  TEST(Signals, ReachTheirHandlerWhileMetisOrders)
  {
    struct sigaction counting = {};
    struct sigaction earlier = {};
    counting.sa_handler = [](int) { ++n_signals; };
    counting.sa_flags = SA_RESTART | SA_NOCLDSTOP;
    sigaction(SIGTERM, &counting, &earlier);

    const internal::SparseCholesky::Matrix lower = grid_matrix(36);
    internal::SparseCholesky cholesky;
    {
      const std::jthread sender(
        [target = pthread_self()](const std::stop_token &stop)
        {
          do
          {
            // NOLINTNEXTLINE(bugprone-bad-signal-to-kill-thread,cert-pos44-c)
            pthread_kill(target, SIGTERM);
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
          } while (!stop.stop_requested());
        });
      cholesky.analyze(lower);
    }

    struct sigaction after = {};
    sigaction(SIGTERM, &earlier, &after);
    EXPECT_GT(n_signals, 0);
    EXPECT_EQ(after.sa_handler, counting.sa_handler);
    EXPECT_EQ(after.sa_flags & counting.sa_flags, counting.sa_flags);
    EXPECT_TRUE(cholesky.factorize(lower));
  }
} // namespace Tenon::Testing
