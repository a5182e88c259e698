file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)

add_library(tenon SHARED ${sources})
add_library(Tenon::tenon ALIAS tenon)
set_target_properties(tenon PROPERTIES SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(tenon PUBLIC cxx_std_20)
target_include_directories(tenon PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(tenon PUBLIC Tenon::dealii PRIVATE $<BUILD_INTERFACE:tenon_private_dependencies>)
target_precompile_headers(tenon PRIVATE ${TENON_PRECOMPILED_HEADERS})
target_compile_options(tenon PRIVATE -fno-semantic-interposition)
set_source_files_properties(algebra/partial_factorization.cc PROPERTIES
  COMPILE_OPTIONS -ffp-contract=fast SKIP_PRECOMPILE_HEADERS ON)
# In a large unit the compiler inlines less, which would slow the kernels.
list(FILTER sources EXCLUDE REGEX "(_kernel|partial_factorization)\\.cc$")
tenon_compile_in_batches(tenon 8 ${sources})
# No function with vectors in its signature is left after inlining, so their ABI does not matter.
set_source_files_properties(algebra/solvers/panel_kernel.cc system/batch_kernel.cc PROPERTIES
  COMPILE_OPTIONS "-ffp-contract=fast;-Wno-psabi" SKIP_PRECOMPILE_HEADERS ON)
target_link_options(tenon PRIVATE LINKER:--no-undefined,-Bsymbolic-functions)
target_compile_definitions(tenon PRIVATE TENON_VERSION="${PROJECT_VERSION}")
include(${PROJECT_SOURCE_DIR}/cmake/ReportPage.cmake)
