include(CMakePackageConfigHelpers)

set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/Tenon)
file(RELATIVE_PATH program_to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(tenon_program PROPERTIES INSTALL_RPATH "$ORIGIN/${program_to_library}")
set_target_properties(tenon tenon_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS tenon EXPORT TenonTargets)
install(TARGETS tenon_program)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY parameters DESTINATION ${CMAKE_INSTALL_DATADIR}/tenon)
install(DIRECTORY applications/ DESTINATION ${CMAKE_INSTALL_DATADIR}/tenon/tutorials PATTERN tenon EXCLUDE)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DATADIR}/tenon)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/tenon)

install(EXPORT TenonTargets NAMESPACE Tenon:: DESTINATION ${config_directory})
configure_file(cmake/TenonConfig.cmake.in TenonConfig.cmake.in @ONLY)
file(GENERATE OUTPUT TenonConfig.cmake INPUT ${PROJECT_BINARY_DIR}/TenonConfig.cmake.in)
# Source that was written for an earlier version keeps compiling. Binaries go by the SOVERSION.
write_basic_package_version_file(TenonConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/DealII.cmake ${PROJECT_BINARY_DIR}/TenonConfig.cmake
  ${PROJECT_BINARY_DIR}/TenonConfigVersion.cmake DESTINATION ${config_directory})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME tenon)
  set(CPACK_PACKAGE_CONTACT "The Tenon project")
  set(CPACK_PACKAGE_DESCRIPTION "Spline beams, bricks and solids that meet at exact joints: a program, and a deal.II library.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Besides the libraries that the binaries name: the headers' own, and MPI's launcher.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev, openmpi-bin")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, lld, libopenblas0-pthread")
  include(CPack)
endif()
