# -O3 compiles a third slower and runs no faster: the hot loops are vectorized by hand or in BLAS.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# A parent project without a build type would get a solver that is thirty times slower.
add_compile_options($<$<CONFIG:>:-O2>)

add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${TENON_WARNINGS_AS_ERRORS}>:-Werror>)

# Without optimization, Eigen under the sanitizers would make the tests take a day.
if(TENON_SANITIZE)
  add_compile_options(-O1 -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)

  # Python has no sanitizer of its own, which must come first and find the C++ library at its start.
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libasan.so
    OUTPUT_VARIABLE asan OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(TENON_PYTHON_ENVIRONMENT LD_PRELOAD=${asan}:libstdc++.so.6 ASAN_OPTIONS=detect_leaks=0)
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

# Parsing deal.II's headers is most of a file's cost, so neighbouring files compile as one unit.
# Names in the anonymous namespaces of one folder must therefore differ.
function(tenon_compile_in_batches target batch_size)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(file IN LISTS ARGN)
    file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${file})
    cmake_path(GET name PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" folder)
    list(APPEND files_in_${folder} ${file})
    list(LENGTH files_in_${folder} count)
    math(EXPR batch "(${count} - 1) / ${batch_size}")
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder}_${batch})
  endforeach()
endfunction()
