# pip cannot install Debian's packages, so the user is told how. This runs before CMake looks for a
# compiler, which may be among them.
execute_process(COMMAND bash ${CMAKE_CURRENT_LIST_DIR}/../bootstrap missing
  OUTPUT_VARIABLE command OUTPUT_STRIP_TRAILING_WHITESPACE)
if(command)
  message(FATAL_ERROR "Tenon needs Debian packages that are missing. Run this, then try again:\n"
    "  ${command}\n")
endif()
