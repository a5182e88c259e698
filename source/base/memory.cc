#include <tenon/base/exceptions.h>

#include "base/memory.h"

#include <deal.II/base/mpi.h>

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace Tenon::internal
{
  namespace
  {
    double
    memory_of_machine()
    {
      double bytes =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
      for (const char *file :
           {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
        if (double limit = 0; std::ifstream(file) >> limit)
          bytes = std::min(bytes, limit);
      return bytes;
    }

    unsigned int
    ranks_on_machine(MPI_Comm communicator)
    {
      // A section can be meshed before MPI has started.
      if (!dealii::Utilities::MPI::job_supports_mpi())
        return 1;
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(machine);
      MPI_Comm_free(&machine);
      return n_ranks;
    }
  } // namespace

  void
  require_memory(const double bytes, const std::string &subject, MPI_Comm communicator)
  {
    namespace MPI = dealii::Utilities::MPI;
    double share = memory_of_machine() / ranks_on_machine(communicator);
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
      share = std::min(share, static_cast<double>(limit.rlim_cur));

    const double available = MPI::min(share, communicator) * MPI::n_mpi_processes(communicator);
    if (bytes > available)
      throw InputError(
        fmt::format("{} would need about {:.1f} GB of memory, but there are only {:.1f} GB. Use "
                    "fewer Elements, a lower Degree, or more machines.",
                    subject, bytes / 1e9, available / 1e9));
  }
} // namespace Tenon::internal
