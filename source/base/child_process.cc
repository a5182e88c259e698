#include <tenon/base/exceptions.h>

#include "base/child_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <system_error>

namespace Tenon::internal
{
  namespace
  {
    /// The start of the child's answer. It is followed by the numbers, or by the message of an
    /// Error.
    struct Header
    {
      std::size_t n_bytes;
      Status status;
    };

    /// The file descriptor on which the child answers. It closes all higher ones.
    constexpr int channel = STDERR_FILENO + 1;

    void
    send(const void *data, std::size_t n_bytes)
    {
      for (const char *next = static_cast<const char *>(data); n_bytes > 0;)
        if (const ssize_t n = write(channel, next, n_bytes); n >= 0)
        {
          next += n;
          n_bytes -= n;
        }
        else if (errno != EINTR)
          _exit(1);
    }

    /// Send the answer and end the child. Destructors and exit handlers are skipped, since running
    /// them is the parent's job.
    [[noreturn]] void
    answer(const Status status, const void *data, const std::size_t n_bytes)
    {
      Header header{};
      header.n_bytes = n_bytes;
      header.status = status;
      send(&header, sizeof(header));
      send(data, n_bytes);
      _exit(0);
    }

    [[noreturn]] void
    act_as_child(const int pipe_end, const std::function<std::vector<double>()> &work)
    {
      // The child dies with its parent, and prints nothing.
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      dup2(pipe_end, channel);
      const int nowhere = open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        dup2(nowhere, stream);
      closefrom(channel + 1);

      // A crash must leave no core file, and must not run the signal handlers inherited from the
      // parent.
      for (const int crash : {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL})
        std::signal(crash, [](int /*signal*/) { _exit(1); });
      std::set_terminate([] { _exit(1); });
      try
      {
        const std::vector<double> numbers = work();
        answer(Status::solved, numbers.data(), numbers.size() * sizeof(double));
      }
      catch (const Error &error)
      {
        answer(error.status, error.what(), std::strlen(error.what()));
      }
      catch (...)
      {
        _exit(1);
      }
    }

    std::string
    receive_all(const int pipe_end)
    {
      std::string bytes;
      for (std::array<char, 1 << 16> block{};;)
        if (const ssize_t n = read(pipe_end, block.data(), block.size()); n > 0)
          bytes.append(block.data(), n);
        else if (n == 0 || errno != EINTR)
          return bytes;
    }

    Error
    cannot_start(const int cause)
    {
      return Error("Cannot start a child process: " + std::generic_category().message(cause) + ".");
    }
  } // namespace

  std::optional<std::vector<double>>
  compute_in_child_process(const std::function<std::vector<double>()> &work)
  {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      throw cannot_start(errno);
    const pid_t child = fork();
    if (child == 0)
      act_as_child(ends[1], work);
    const int cause = errno;
    close(ends[1]);
    const std::string bytes = receive_all(ends[0]);
    close(ends[0]);
    if (child < 0)
      throw cannot_start(cause);

    // Success is judged by whether the answer is complete. The exit status is of no use, because it
    // is lost if the program ignores or handles SIGCHLD.
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR)
      ;
    Header header{};
    std::memcpy(&header, bytes.data(), std::min(sizeof(header), bytes.size()));
    if (bytes.size() != sizeof(header) + header.n_bytes)
      return {};
    if (header.status == Status::wrong_input)
      throw InputError(bytes.substr(sizeof(header)));
    if (header.status != Status::solved)
      throw Error(bytes.substr(sizeof(header)), header.status);
    std::vector<double> numbers(header.n_bytes / sizeof(double));
    std::copy(bytes.begin() + sizeof(header), bytes.end(),
              reinterpret_cast<char *>(numbers.data()));
    return numbers;
  }
} // namespace Tenon::internal
