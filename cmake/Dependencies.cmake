find_package(deal.II 9.4 REQUIRED)
foreach(feature MPI TRILINOS P4EST METIS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "Tenon needs a deal.II that was configured with ${feature}.")
  endif()
endforeach()

if(DEAL_II_WITH_64BIT_INDICES)
  message(FATAL_ERROR "Tenon needs a deal.II with 32-bit indices.")
endif()

set(TENON_USES_DEBUG $<CONFIG:Debug>)
include(${CMAKE_CURRENT_LIST_DIR}/DealII.cmake)

find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(EXPAT REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(TENON_OPENBLAS openblas REQUIRED)
find_library(TENON_MUMPS dmumps REQUIRED)
find_library(TENON_MUPARSER muparser REQUIRED)
find_library(TENON_DXFLIB dxflib REQUIRED)
find_library(TENON_GMSH gmsh REQUIRED)
find_path(TENON_GMSH_INCLUDE gmsh.h REQUIRED)
file(STRINGS ${TENON_GMSH_INCLUDE}/gmsh.h gmsh_version REGEX "define GMSH_API_VERSION +\"")
string(REGEX MATCH "[0-9]+\\.[0-9]+" gmsh_version "${gmsh_version}")
if(NOT gmsh_version MATCHES "^4\\." OR gmsh_version VERSION_LESS 4.8)
  message(FATAL_ERROR "Tenon needs Gmsh 4.8 or a later 4.x, but ${TENON_GMSH_INCLUDE}/gmsh.h "
    "has the version \"${gmsh_version}\".")
endif()
find_library(TENON_PARPACK parpack REQUIRED)
find_library(TENON_SPQR spqr REQUIRED)
find_library(TENON_CHOLMOD cholmod REQUIRED)
find_library(TENON_UNISTRING unistring REQUIRED)
find_library(TENON_ZIP zip REQUIRED)

# What the sources use and the public headers do not.
add_library(tenon_private_dependencies INTERFACE)
target_link_libraries(tenon_private_dependencies INTERFACE
  ${CMAKE_DL_LIBS} Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB
  ${TENON_OPENBLAS} ${TENON_GMSH} ${TENON_MUMPS} ${TENON_MUPARSER} ${TENON_PARPACK}
  ${TENON_DXFLIB} ${TENON_SPQR} ${TENON_CHOLMOD} ${TENON_UNISTRING} ${TENON_ZIP} EXPAT::EXPAT)
# OpenBLAS picks vector instructions at run time, which Eigen's own kernels cannot.
target_compile_definitions(tenon_private_dependencies INTERFACE EIGEN_USE_BLAS)
target_link_options(tenon_private_dependencies INTERFACE
  LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/hide_eigen.map)
target_include_directories(tenon_private_dependencies INTERFACE ${PROJECT_SOURCE_DIR}/source)
target_include_directories(tenon_private_dependencies SYSTEM INTERFACE ${TENON_GMSH_INCLUDE})
