find_package(GTest REQUIRED)
find_program(TENON_MPIEXEC mpiexec REQUIRED)
find_program(TENON_CHROMIUM chromium REQUIRED)
# Debian's own Python, which has Debian's meshio.
find_program(TENON_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/plugins/[^/]*$|/package/released/")
tenon_add_plugin(every_kind plugins/every_kind.cc)
tenon_add_plugin(other_build plugins/other_build.cc)
add_executable(tenon_tests ${sources})
tenon_compile_in_batches(tenon_tests 6 ${sources})
target_link_libraries(tenon_tests PRIVATE Tenon::tenon tenon_private_dependencies GTest::gmock)
target_include_directories(tenon_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(tenon_tests PRIVATE TENON_PARAMETERS="${PROJECT_SOURCE_DIR}/parameters")
# In a batch, GCC takes each file for a header, in which a fixture may not be anonymous.
target_compile_options(tenon_tests PRIVATE $<$<CONFIG:Release>:-O1> -Wno-subobject-linkage)
target_precompile_headers(tenon_tests PRIVATE ${TENON_PRECOMPILED_HEADERS} support/gmock.h)

set(environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OPENBLAS_NUM_THREADS=1 GTEST_BRIEF=1 GTEST_COLOR=no
  TENON_BUILD=${PROJECT_BINARY_DIR} TENON=$<TARGET_FILE:tenon_program> MPIEXEC=${TENON_MPIEXEC}
  CHROMIUM=${TENON_CHROMIUM} PYTHONDONTWRITEBYTECODE=1)
set(timeout 1200)
if(TENON_SANITIZE)
  # Open MPI keeps memory to the end, in libraries that it has unloaded by then.
  list(APPEND environment ASAN_OPTIONS=detect_leaks=0)
  set(timeout 12000)
endif()

# Each test gets one core. Ranks that wait for each other would spin on a second one, and be starved
# by the test that shares it. A test of threads needs them to run at once, so it may use all cores.
set(tests_of_threads serial quick python program_large_output)
function(tenon_add_test name)
  if(NOT name IN_LIST tests_of_threads)
    set(launcher ${TENON_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/on_one_core.py)
  endif()
  add_test(NAME ${name} COMMAND ${launcher} ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT ${timeout})
endfunction()

function(tenon_add_parallel_test name n_ranks filter)
  tenon_add_test(${name}
    ${TENON_MPIEXEC} -n ${n_ranks} $<TARGET_FILE:tenon_tests> --gtest_filter=${filter})
endfunction()

# These take thousands of iterations on a few members, which further ranks would only wait for.
string(JOIN ":" small_and_long
  *.SlipsWhileThePressingForce* *.FollowsALoadedSlide* *.TurnsBackWhereFriction* *.WiresInTension*
  *.AModulusInTheWrongUnit* *.EveryReleaseKeepsEnergy* *.ATwistedShaftHas* *.FrictionStopsAn*)
set(python_tests_in ${TENON_PYTHON} -m unittest discover -s)

# Starting a process is slow, so a test is a group of suites, not a single case. The longest come
# first, so that the cores finish together.
tenon_add_parallel_test(ranks_5 5 Parallel*-${small_and_long})
tenon_add_test(serial tenon_tests --gtest_filter=-Paper*)
if(NOT TENON_SANITIZE)
  tenon_add_test(package ${python_tests_in} ${CMAKE_CURRENT_SOURCE_DIR}/package)
endif()
tenon_add_parallel_test(ranks_2 2 Parallel*)
tenon_add_parallel_test(ranks_3 3 Parallel*-${small_and_long})
tenon_add_test(paper $<TARGET_FILE:tenon_tests> --gtest_filter=Paper*)
if(TARGET tenon_python)
  tenon_add_test(python ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python
    ${TENON_PYTHON_ENVIRONMENT} ${python_tests_in} ${CMAKE_CURRENT_SOURCE_DIR}/python)
endif()
file(GLOB program_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/program program/test_*.py)
foreach(file IN LISTS program_tests)
  string(REGEX REPLACE "^test(.*)\\.py$" "program\\1" name ${file})
  tenon_add_test(${name} ${python_tests_in} ${CMAKE_CURRENT_SOURCE_DIR}/program -p ${file})
endforeach()

if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(slow "Paper*:*ModelCheck*:*Classical*:ArcLength*:UseOfGmsh*:*Solids.*:Meshes*:Composites*:RollUp*:Bricks*:Dynamics.A*:Plastic*:CadParts*:Drawings.C*:Collapse.OfL*:Collapse.OfV*:Collapse.OfAB*")
  tenon_add_test(quick tenon_tests --gtest_filter=-${slow})
  tenon_add_parallel_test(quick_ranks 2 Parallel*-${slow})
endif()
