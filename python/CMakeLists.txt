# The package is put together in python/tenon of the build directory, and imports from there.
if(NOT SKBUILD)
  # Debian's own Python, which has Debian's NumPy.
  find_program(Python_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/tenon)
Python_add_library(tenon_python_core MODULE WITH_SOABI core/module.cc core/process.cc)
set_target_properties(tenon_python_core PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_link_libraries(tenon_python_core PRIVATE Tenon::tenon pybind11::headers ${TENON_OPENBLAS})
target_compile_options(tenon_python_core PRIVATE $<$<CONFIG:Release>:-O1>)

file(GLOB files CONFIGURE_DEPENDS tenon/*.py tenon/*.pyi tenon/py.typed)
add_custom_command(OUTPUT ${package}/parts.pyi
  COMMAND ${CMAKE_COMMAND} -E copy ${files} ${package}
  COMMAND ${CMAKE_COMMAND} -E env ${TENON_PYTHON_ENVIRONMENT}
    ${Python_EXECUTABLE} -B -m tenon.stubs ${package}/parts.pyi
  DEPENDS ${files} tenon_python_core tenon
  COMMENT "Generating the type stubs")
add_custom_target(tenon_python ALL DEPENDS ${package}/parts.pyi)

if(SKBUILD)
  # A wheel has the library and the program inside the package.
  set(destination tenon)
  set_target_properties(tenon_python_core tenon_program PROPERTIES INSTALL_RPATH $ORIGIN)
  install(TARGETS tenon LIBRARY DESTINATION ${destination} NAMELINK_SKIP)
  install(TARGETS tenon_program DESTINATION ${destination})
else()
  set(destination lib/python3/dist-packages/tenon)
  file(RELATIVE_PATH to_library ${CMAKE_INSTALL_PREFIX}/${destination} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(tenon_python_core PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
endif()
set_target_properties(tenon tenon_program tenon_python_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS tenon_python_core DESTINATION ${destination})
install(FILES ${files} ${package}/parts.pyi DESTINATION ${destination})
