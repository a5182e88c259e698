#pragma once

#include <filesystem>
#include <vector>

namespace Tenon::internal
{
  /// An advisory lock that keeps two runs from writing into one directory. The system releases it
  /// when the process ends, even after a crash.
  class DirectoryLock
  {
  public:
    DirectoryLock() = default;
    DirectoryLock(const DirectoryLock &) = delete;
    DirectoryLock &operator=(const DirectoryLock &) = delete;
    ~DirectoryLock();

    /// Take the lock, or throw an InputError if another run holds it. Does nothing if this object
    /// already holds it, if the directory does not exist yet, or if its file system has no locks.
    void acquire(const std::filesystem::path &directory);

  private:
    std::vector<int> descriptors;
  };
} // namespace Tenon::internal
