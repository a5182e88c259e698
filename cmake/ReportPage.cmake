# The page of report.html goes into the library, with three.js, so an installation needs neither.
find_path(TENON_THREE build/three.min.js PATHS /usr/share/javascript/three REQUIRED
  DOC "The folder of three.js r111")

set(folder ${PROJECT_SOURCE_DIR}/source/report/page)
set(script ${CMAKE_CURRENT_LIST_DIR}/EmbedReportPage.cmake)
set(page ${CMAKE_CURRENT_BINARY_DIR}/report_page.cc)
file(GLOB pieces CONFIGURE_DEPENDS ${folder}/*)
add_custom_command(OUTPUT ${page}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${folder} -DTHREE=${TENON_THREE} -DOUTPUT=${page} -P ${script}
  DEPENDS ${script} ${pieces} ${TENON_THREE}/build/three.min.js
  VERBATIM)
target_sources(tenon PRIVATE ${page})
set_source_files_properties(${page} PROPERTIES
  COMPILE_OPTIONS -Wno-overlength-strings SKIP_PRECOMPILE_HEADERS ON)
