#include "base/memory.h"

#include <deal.II/base/mpi.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <fmt/format.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <fstream>

extern "C" void *blas_memory_alloc(int) __attribute__((weak));
extern "C" void blas_memory_free(void *) __attribute__((weak));

namespace Tenon::internal
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// Return the memory that this rank may use. The machine and each control group are shared
    /// evenly among the ranks in them, and the smallest share counts.
    double
    share_of_machine(const double page_size, MPI_Comm communicator)
    {
      std::map<std::string, double> limits = control_group_limits();
      limits["machine"] = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page_size;

      // MPI may not have started yet, since a program can mesh a section before that.
      std::vector<std::map<std::string, double>> neighbours = {limits};
      if (MPI::job_supports_mpi() && MPI::n_mpi_processes(communicator) > 1)
      {
        MPI_Comm machine = MPI_COMM_NULL;
        MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
        neighbours = MPI::all_gather(machine, limits);
        MPI_Comm_free(&machine);
      }

      double share = std::numeric_limits<double>::infinity();
      for (const auto &limit : limits)
      {
        const auto n_ranks = std::ranges::count_if(neighbours, [&](const auto &others)
                                                   { return others.contains(limit.first); });
        share = std::min(share, limit.second / static_cast<double>(n_ranks));
      }
      return share;
    }

    /**
     * Return what is left of the @p room in the address space once OpenBLAS has its buffer.
     * OpenBLAS maps that at its first use and retries for ever if it cannot, so it is made to map
     * it now, while there is room.
     */
    double
    room_beside_blas(const double room)
    {
      constexpr double buffer_size = 135e6;
      static std::atomic<bool> has_buffer = false;
      if (has_buffer || blas_memory_alloc == nullptr)
        return room;
      if (room > buffer_size)
      {
        blas_memory_free(blas_memory_alloc(0));
        has_buffer = true;
      }
      return room - buffer_size;
    }
  } // namespace

  LargeArray::LargeArray(const std::size_t size)
    : numbers(nullptr, std::free)
    , n_numbers(size)
  {
    constexpr std::size_t huge_page = 2U << 20U;
    const std::size_t n_bytes = std::max<std::size_t>(size, 1) * sizeof(double);
    const bool is_large = n_bytes >= 2 * huge_page;

    // The gaps that small objects have left in the heap are of no use to a large array.
    if (n_bytes >= 16 * huge_page)
      malloc_trim(0);
    void *start = nullptr;
    if (posix_memalign(&start, is_large ? huge_page : 64, n_bytes) != 0)
      throw OutOfMemory();
    numbers.reset(static_cast<double *>(start));
    if (is_large)
      madvise(start, n_bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }

  OutOfMemory::OutOfMemory()
    : Error("The memory ran out. Use fewer Elements or a lower Degree, in members or in sections, "
            "or more machines.")
  {
  }

  std::map<std::string, double>
  control_group_limits(const std::filesystem::path &root)
  {
    std::map<std::string, double> limits;
    const auto read_upwards = [&](const char *mount, std::filesystem::path group, const char *file)
    {
      // A container sees its own group at the top of the hierarchy, so the directories below that
      // may be missing.
      for (bool is_top = false; !is_top; group = group.parent_path())
      {
        is_top = group.empty();
        const std::filesystem::path directory = root / mount / group;
        if (double limit = 0; std::ifstream(directory / file) >> limit)
          limits[directory.string()] = limit;
      }
    };

    // Each line reads "number:controllers:group". Version 2 of control groups names no controller.
    std::array<std::filesystem::path, 2> groups;
    std::ifstream lines(root / "proc/self/cgroup");
    for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                                 std::getline(lines, controllers, ':') &&
                                                 std::getline(lines, group);)
      if (controllers.empty() || ("," + controllers + ",").find(",memory,") != std::string::npos)
        groups[controllers.empty() ? 1 : 0] = std::filesystem::path(group).relative_path();
    read_upwards("sys/fs/cgroup/memory", groups[0], "memory.limit_in_bytes");
    read_upwards("sys/fs/cgroup", groups[1], "memory.max");
    return limits;
  }

  void
  require_memory(const double bytes,
                 const std::string &subject,
                 MPI_Comm communicator,
                 const std::string &advice)
  {
    // The memory that the process already uses is subtracted. Otherwise many parts that each fit
    // would all be accepted.
    const auto page_size = static_cast<double>(sysconf(_SC_PAGESIZE));
    double n_mapped = 0;
    double n_resident = 0;
    double n_shared = 0;
    std::ifstream("/proc/self/statm") >> n_mapped >> n_resident >> n_shared;
    double left = share_of_machine(page_size, communicator) - (n_resident - n_shared) * page_size;
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      left = std::min(left,
                      room_beside_blas(static_cast<double>(limit.rlim_cur) - n_mapped * page_size));

    const double available =
      std::max(0., MPI::min(left, communicator)) * MPI::n_mpi_processes(communicator);
    if (bytes > available)
      throw InputError(
        fmt::format("{} would need about {:.2f} GB of memory, but only {:.2f} GB are left. {}",
                    subject, bytes / 1e9, available / 1e9, advice));
  }
} // namespace Tenon::internal
