cmake_minimum_required(VERSION 3.25)
if(SKBUILD)
  include(cmake/RequirePackages.cmake)
endif()
project(Tenon VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Large-deformation statics of frames")

option(TENON_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TENON_BUILD_PYTHON "Build the Python module" ${TENON_BUILD_TESTS})
option(TENON_WARNINGS_AS_ERRORS "Stop at compiler warnings" OFF)
option(TENON_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/BuildOptions.cmake)

add_subdirectory(source)
add_subdirectory(applications/tenon)
# Python cannot load a library with the sanitizers.
if(TENON_BUILD_PYTHON AND NOT TENON_SANITIZE)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  include(cmake/Packaging.cmake)
endif()

if(TENON_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
