#include <tenon/base/version.h>
#include <tenon/input/parameter_file.h>
#include <tenon/run/job.h>
#include <tenon/run/run.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <boost/program_options.hpp>
#include <sched.h>

#include <atomic>
#include <csignal>
#include <iostream>

extern "C" void openblas_set_num_threads(int);

namespace
{
  namespace options = boost::program_options;
  using Tenon::Status;

  void
  mask_termination(const int how)
  {
    sigset_t signals = {};
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(how, &signals, nullptr);
  }

  /**
   * METIS has its own handler for SIGTERM while it runs, so the main thread holds the signal back
   * then, and no other thread may take it. Those of OpenBLAS start before main(), and inherit this.
   */
  [[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = []
  { mask_termination(SIG_BLOCK); };

  /**
   * A signal asks for a checkpoint, and a second Ctrl-C kills. Until the first call there is
   * nothing to save, so signals keep their usual effect.
   */
  bool
  is_told_to_stop()
  {
    static std::atomic<bool> has_signal = false;
    static bool is_listening = false;
    if (!std::exchange(is_listening, true))
      for (const int signal : {SIGINT, SIGTERM, SIGUSR1})
      {
        struct sigaction action = {};
        action.sa_handler = [](int) { has_signal = true; };
        action.sa_flags = static_cast<int>(SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
        sigaction(signal, &action, nullptr);
      }
    return has_signal;
  }

  /// Under MPI the ranks fill the cores. A single process takes all that it may run on.
  int
  default_thread_count()
  {
    cpu_set_t cores = {};
    if (dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1 ||
        sched_getaffinity(0, sizeof(cores), &cores) != 0)
      return 1;
    return CPU_COUNT(&cores);
  }

  Status
  print_parameters(const std::vector<std::string> &files,
                   const std::vector<std::string> &overrides,
                   std::ostream &out,
                   std::ostream &errors)
  {
    try
    {
      Tenon::Subsection input =
        files.empty() ? Tenon::Subsection() : Tenon::read_parameter_file(files[0]);
      for (const std::string &assignment : overrides)
        Tenon::override_parameter(input, assignment);
      Tenon::print_parameters(out, input);
      if (out.rdbuf() != nullptr && !out.flush())
        throw Tenon::Error("The list of parameters could not be written.");
      return Status::solved;
    }
    catch (const Tenon::Error &error)
    {
      errors << "Error: " << error.what() << '\n';
      return error.status;
    }
  }

  Status
  run(const int argc, const char *const *argv, std::ostream &out, std::ostream &errors)
  {
    Tenon::RunOptions run_options;
    std::vector<std::string> files;
    int n_threads = default_thread_count();
    options::options_description visible("Options", 90);
    auto add = visible.add_options();
    add("output", options::value<std::string>()->value_name("DIR"),
        "write the results to DIR; with several files, to DIR/<stem>");
    add("set", options::value(&run_options.overrides)->value_name("\"PATH=VALUE\""),
        "override a key, as in \"Member two/Elements=20\"; may be repeated");
    add("validate", options::bool_switch(&run_options.validate_only),
        "check the model and its supports, and draw it in report.html");
    add("resume", options::bool_switch(&run_options.resume),
        "go on from the checkpoint in the output directory, on any number of ranks");
    add("threads,j", options::value(&n_threads)->value_name("N"),
        "use N threads; by default all cores, or one for each MPI rank. The results are the same.");
    add("print-parameters",
        "list every key with its meaning and default; with a file, those of its plugins too");
    add("version,v", "print the version");
    add("help,h", "print this text");
    options::options_description all;
    all.add(visible).add_options()("file", options::value(&files));

    options::variables_map given;
    try
    {
      const int style =
        options::command_line_style::default_style & ~options::command_line_style::allow_guessing;
      options::store(options::command_line_parser(argc, argv)
                       .options(all)
                       .positional(options::positional_options_description().add("file", -1))
                       .style(style)
                       .run(),
                     given);
      options::notify(given);
      if (files.empty() &&
          given.count("help") + given.count("version") + given.count("print-parameters") == 0)
        throw options::error("no parameter file is given");
      if (n_threads < 1 || n_threads > 1024)
        throw options::error("--threads must be between 1 and 1024");
      if (run_options.resume && run_options.validate_only)
        throw options::error("--resume has no effect with --validate");
    }
    catch (const options::error &error)
    {
      errors << "Error: " << error.what() << ". See tenon --help.\n";
      return Status::wrong_input;
    }

    if (given.count("help") > 0)
      out << "Usage: [mpirun -n N] tenon MODEL.prm... [options]\n\n"
          << "Solves the large-deformation statics of frames. Each file is a run of its own.\n"
          << "A model may also be a workbook MODEL.xlsx in the Structural Analysis Format.\n\n"
          << visible
          << "\nExit status: 0 solved, 2 wrong input, 3 the analysis failed, 1 anything else.\n";
    else if (given.count("version") > 0)
      out << "Tenon " << Tenon::version() << " (deal.II " << DEAL_II_PACKAGE_VERSION << ")\n";
    else if (given.count("print-parameters") > 0)
      return print_parameters(files, run_options.overrides, out, errors);
    else
    {
      if (given.count("output") > 0)
        run_options.output_directory = given["output"].as<std::string>();
      run_options.is_told_to_stop = is_told_to_stop;
      dealii::MultithreadInfo::set_thread_limit(n_threads);
      return Tenon::run_files({files.begin(), files.end()}, run_options, MPI_COMM_WORLD, out,
                              errors);
    }
    return Status::solved;
  }
} // namespace

int
main(int argc, char **argv)
{
  // The threads of OpenBLAS would fight with ours, and make the round-off depend on their number.
  if (std::getenv("OPENBLAS_NUM_THREADS") == nullptr)
    openblas_set_num_threads(1);

  // Without a launcher there is one process, and Open MPI need not look for networks or start a
  // daemon.
  if (std::ranges::none_of(
        std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"},
        [](const char *name) { return std::getenv(name) != nullptr; }))
  {
    const bool chooses_transport =
      std::getenv("OMPI_MCA_pml") != nullptr || std::getenv("OMPI_MCA_mtl") != nullptr;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (!chooses_transport)
    {
      setenv("OMPI_MCA_pml", "ob1", 0);
      // Such processes would share one temporary directory, and remove it under each other.
      if (std::getenv("OMPI_MCA_btl") == nullptr)
        setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
      setenv("OMPI_MCA_btl", "self", 0);
    }
  }

  // PETSc, which deal.II starts, would read our options as its own.
  int n_mpi_arguments = 1;
  std::array<char *, 2> program_name = {argv[0], nullptr};
  char **mpi_arguments = program_name.data();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(n_mpi_arguments, mpi_arguments, 1);
  mask_termination(SIG_UNBLOCK);

  // A file beyond the size limit is then an error like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));

  const bool prints = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  std::ostream silent(nullptr);
  try
  {
    return static_cast<int>(
      run(argc, argv, prints ? std::cout : silent, prints ? std::cerr : silent));
  }
  catch (const std::exception &error)
  {
    // Only this rank may know, so the others have to be stopped.
    const bool is_memory = dynamic_cast<const std::bad_alloc *>(&error) != nullptr;
    std::cerr << "Error: "
              << (is_memory ? "The memory ran out. Use a coarser mesh or more machines." :
                              error.what())
              << std::endl;
    if (dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
      MPI_Abort(MPI_COMM_WORLD, static_cast<int>(Status::other_error));
    return static_cast<int>(Status::other_error);
  }
}
