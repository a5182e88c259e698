#pragma once

#include <tenon/base/exceptions.h>

#include <mpi.h>

#include <filesystem>
#include <map>
#include <memory>
#include <string>

namespace Tenon::internal
{
  /// The error for an allocation that has failed, although require_memory() did not foresee it.
  class OutOfMemory : public Error
  {
  public:
    OutOfMemory();
  };

  /// An array of numbers that are not initialized. If it is large, it asks for huge pages, since
  /// faulting in small ones can take as long as the work that fills them.
  class LargeArray
  {
  public:
    explicit LargeArray(std::size_t size = 0);

    double &
    operator[](const std::size_t i) const
    {
      return numbers.get()[i];
    }

    std::size_t
    size() const
    {
      return n_numbers;
    }

  private:
    std::unique_ptr<double, void (*)(void *)> numbers;
    std::size_t n_numbers;
  };

  /**
   * Throw an InputError on all ranks if @p bytes, spread evenly over them, exceed what their
   * machines, control groups or address-space limits have left. @p subject begins the message, and
   * @p advice ends it.
   */
  void require_memory(
    double bytes,
    const std::string &subject,
    MPI_Comm communicator,
    const std::string &advice = "Use fewer Elements, a lower Degree, or more machines.");

  /// Return the limits in bytes of this process's control groups and of those above them, by the
  /// directory of each group. The system's files are read under @p root.
  std::map<std::string, double> control_group_limits(const std::filesystem::path &root = "/");
} // namespace Tenon::internal
