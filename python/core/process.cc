#include <tenon/base/exceptions.h>

#include "process.h"

#include <deal.II/base/multithread_info.h>

#include <p4est_base.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <map>

extern "C" void openblas_set_num_threads(int);
extern "C" int openblas_get_num_threads();

namespace Tenon::Python
{
  namespace
  {
    /// The process that has started MPI here, if any. One that is forked from it must not end MPI.
    pid_t starter = 0;

    std::map<std::string, std::string>
    environment()
    {
      std::map<std::string, std::string> variables;
      for (char **next = environ; *next != nullptr; ++next)
        if (const std::string line = *next; line.find('=') != std::string::npos)
          variables[line.substr(0, line.find('='))] = line.substr(line.find('=') + 1);
      return variables;
    }

    bool
    has_variable(const char *name)
    {
      return std::getenv(name) != nullptr;
    }

    /// Without a launcher, Open MPI need not look for networks, start a daemon or make a directory.
    void
    start_mpi_alone(const auto &start)
    {
      const std::map<std::string, std::string> before = environment();
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      if (!has_variable("OMPI_MCA_pml") && !has_variable("OMPI_MCA_mtl"))
      {
        setenv("OMPI_MCA_pml", "ob1", 0);
        if (!has_variable("OMPI_MCA_btl"))
          setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
        setenv("OMPI_MCA_btl", "self", 0);
      }
      start();

      // An mpirun that the script starts would fail with these and with Open MPI's own.
      for (const auto &[name, value] : environment())
        if (!before.contains(name))
          unsetenv(name.c_str());
    }

    void
    start_mpi()
    {
      // Open MPI takes over the signals of a crash, which Python's faulthandler may want.
      std::array<struct sigaction, NSIG> handlers = {};
      for (int signal = 1; signal < NSIG; ++signal)
        sigaction(signal, nullptr, &handlers[signal]);

      // Any thread of Python may solve, and mpi4py may be imported later.
      const auto start = []
      {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
      };
      if (std::ranges::any_of(
            std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"},
            has_variable))
        start();
      else
        start_mpi_alone(start);
      starter = getpid();

      for (int signal = 1; signal < NSIG; ++signal)
        sigaction(signal, &handlers[signal], nullptr);
    }

    bool
    has_mpi_ended()
    {
      int has_ended = 0;
      MPI_Finalized(&has_ended);
      return has_ended != 0;
    }

    locale_t
    plain_locale()
    {
      static locale_t locale = newlocale(LC_ALL_MASK, "C", nullptr);
      return locale;
    }
  } // namespace

  void
  start_libraries()
  {
    if (has_mpi_ended())
      throw Error("MPI has been finalized, and Tenon cannot work without it.");
    int has_started = 0;
    MPI_Initialized(&has_started);
    if (has_started == 0)
      start_mpi();

    // deal.II's MPI_InitFinalize would do this too, but refuses an MPI that is running.
    if (p4est_package_id < 0)
    {
      if (sc_package_id < 0)
        sc_init(MPI_COMM_SELF, 0, 0, nullptr, SC_LP_SILENT);
      p4est_init(nullptr, SC_LP_SILENT);
    }
  }

  void
  end_libraries()
  {
    if (starter == getpid() && !has_mpi_ended())
      MPI_Finalize();
  }

  WorkingConditions::WorkingConditions(const unsigned int n_threads)
    : earlier_locale(uselocale(plain_locale()))
    , earlier_blas_threads(openblas_get_num_threads())
  {
    // NumPy may share this OpenBLAS. Its threads would fight with ours, and make the round-off
    // depend on their number.
    openblas_set_num_threads(1);
    if (n_threads != dealii::MultithreadInfo::n_threads())
      dealii::MultithreadInfo::set_thread_limit(n_threads);
  }

  WorkingConditions::~WorkingConditions()
  {
    openblas_set_num_threads(earlier_blas_threads);
    uselocale(earlier_locale);
  }
} // namespace Tenon::Python
