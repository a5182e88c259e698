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

function(tenon_add_test name n_processes)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${environment}" PROCESSORS ${n_processes} TIMEOUT ${timeout})
endfunction()

# Starting a process is slow, so a test is a group of suites, not a single case.
tenon_add_test(paper 1 tenon_tests --gtest_filter=Paper*)
tenon_add_test(serial 1 tenon_tests --gtest_filter=-Paper*)
tenon_add_test(ranks_2 2 ${TENON_MPIEXEC} -n 2 $<TARGET_FILE:tenon_tests> --gtest_filter=Parallel*)

# These take thousands of iterations on a few members, which further ranks would only wait for.
string(JOIN ":" small_and_long
  *.SlipsWhileThePressingForce* *.FollowsALoadedSlide* *.TurnsBackWhereFriction* *.WiresInTension*
  *.AModulusInTheWrongUnit* *.EveryReleaseKeepsEnergy* *.ATwistedShaftHas* *.FrictionStopsAn*)
foreach(n_ranks 3 5)
  tenon_add_test(ranks_${n_ranks} ${n_ranks} ${TENON_MPIEXEC} -n ${n_ranks}
    $<TARGET_FILE:tenon_tests> --gtest_filter=Parallel*-${small_and_long})
endforeach()
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  set(slow "Paper*:*ModelCheck*:*Classical*:ArcLength*:UseOfGmsh*:*Solids.*:Meshes*:Composites*:RollUp*:Bricks*:Dynamics.A*:Plastic*:CadParts*:Drawings.C*:Collapse.OfL*:Collapse.OfV*:Collapse.OfAB*")
  tenon_add_test(quick 1 tenon_tests --gtest_filter=-${slow})
  tenon_add_test(quick_ranks 2 ${TENON_MPIEXEC} -n 2 $<TARGET_FILE:tenon_tests> --gtest_filter=Parallel*-${slow})
endif()
# The program's tests mostly run one process, so two halves of them run side by side.
set(program_tests ${TENON_PYTHON} -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/program)
tenon_add_test(program_a_to_m 1 ${program_tests} -p "test_[a-m]*.py")
tenon_add_test(program_n_to_z 1 ${program_tests} -p "test_[!a-m]*.py")
if(TARGET tenon_python)
  tenon_add_test(python 2 ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python
    ${TENON_PYTHON} -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/python)
endif()
tenon_add_test(package 1 ${TENON_PYTHON} -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/package)
