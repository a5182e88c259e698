#include <tenon/base/exceptions.h>

#include "base/gmsh_session.h"

#include <fmt/format.h>
#include <gmsh.h>

namespace Tenon::internal
{
  void
  start_gmsh()
  {
    // The parent process may have had a session open, and Gmsh cannot be asked whether it has.
    // Opening and closing one clears that state in either case.
    gmsh::initialize(0, nullptr, false);
    gmsh::finalize();
    gmsh::initialize(0, nullptr, false);

    std::string version;
    gmsh::option::getString("General.Version", version);
    if (!version.starts_with(fmt::format("{}.{}.", GMSH_API_VERSION_MAJOR, GMSH_API_VERSION_MINOR)))
      throw Error(fmt::format("Tenon was built for Gmsh {}, but has loaded version {}.",
                              GMSH_API_VERSION, version));
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
  }
} // namespace Tenon::internal
