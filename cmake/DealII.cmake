# Tenon::dealii, for the build and for the installed package. Needs deal.II to have been found, and
# TENON_USES_DEBUG to be 0, 1 or a generator expression.
#
# deal_ii_setup_target() would override our flags and hide include paths from dependent targets.
if(NOT TARGET Tenon::dealii)
  add_library(Tenon::dealii INTERFACE IMPORTED GLOBAL)
  target_include_directories(Tenon::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(Tenon::dealii INTERFACE
    ${DEAL_II_USER_DEFINITIONS} OMPI_SKIP_MPICXX $<IF:${TENON_USES_DEBUG},DEBUG,NDEBUG>)
  target_link_libraries(Tenon::dealii INTERFACE
    "$<IF:${TENON_USES_DEBUG},${DEAL_II_LIBRARIES_DEBUG},${DEAL_II_LIBRARIES_RELEASE}>")
  target_link_options(Tenon::dealii INTERFACE LINKER:--as-needed)

  # GNU ld needs most of a minute per target to search deal.II's two hundred libraries.
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=lld TENON_HAVE_LLD)
  if(TENON_HAVE_LLD)
    target_link_options(Tenon::dealii INTERFACE -fuse-ld=lld)
  endif()
endif()

# tenon_add_plugin(name source...) builds libname.so for "Additional shared libraries".
function(tenon_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE Tenon::tenon)
  target_link_options(${name} PRIVATE LINKER:--no-undefined)
endfunction()
