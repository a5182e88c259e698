add_executable(tenon_program main.cc)
set_target_properties(tenon_program PROPERTIES OUTPUT_NAME tenon)
target_link_libraries(tenon_program PRIVATE Tenon::tenon Boost::program_options ${TENON_OPENBLAS})
