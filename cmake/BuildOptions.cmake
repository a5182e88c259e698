include(CheckLinkerFlag)

# -O3 compiles a third slower and runs no faster: the hot loops are in BLAS and MUMPS.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${TENON_WARNINGS_AS_ERRORS}>:-Werror>)

# GNU ld needs most of a minute per target to search deal.II's two hundred libraries.
check_linker_flag(CXX -fuse-ld=lld TENON_HAVE_LLD)
if(TENON_HAVE_LLD)
  add_link_options(-fuse-ld=lld)
endif()

find_program(TENON_CCACHE ccache)
if(TENON_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_DEPEND=1 CCACHE_INODECACHE=1
    CCACHE_SLOPPINESS=pch_defines,time_macros ${TENON_CCACHE})
endif()

set(TENON_PRECOMPILED_HEADERS
  <deal.II/base/mpi.h> <deal.II/base/point.h> <deal.II/base/symmetric_tensor.h>
  <Eigen/Dense> <fmt/format.h>)
