#include <tenon/base/exceptions.h>

#include "run/directory_lock.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>

namespace Tenon::internal
{
  namespace
  {
    bool
    is_shared_between_machines(const int descriptor)
    {
      // These are the magic numbers of NFS, Lustre, GPFS, BeeGFS, Ceph, and two kinds of SMB.
      constexpr std::array<std::uint32_t, 7> types = {
        0x6969, 0x0BD00BD0, 0x47504653, 0x19830326, 0x00C36400, 0xFF534D42, 0xFE534D42};
      struct statfs system = {};
      return fstatfs(descriptor, &system) == 0 &&
             std::ranges::count(types, static_cast<std::uint32_t>(system.f_type)) > 0;
    }
  } // namespace

  DirectoryLock::~DirectoryLock()
  {
    std::ranges::for_each(descriptors, close);
  }

  void
  DirectoryLock::acquire(const std::filesystem::path &directory)
  {
    const auto lock = [&](const int descriptor)
    {
      if (descriptor < 0)
        return;
      descriptors.push_back(descriptor);
      if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw InputError(fmt::format("another run of Tenon is writing to \"{}\". Wait for it to "
                                     "end, or choose another output directory.",
                                     directory.string()));
    };
    if (!descriptors.empty())
      return;
    lock(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));

    // On a network file system, other machines see a lock on a file, but not one on a directory.
    if (!descriptors.empty() && is_shared_between_machines(descriptors[0]))
      lock(openat(descriptors[0], ".tenon-lock", O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  }
} // namespace Tenon::internal
