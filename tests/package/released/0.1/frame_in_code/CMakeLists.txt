cmake_minimum_required(VERSION 3.25)
project(frame_in_code LANGUAGES C CXX)

find_package(Tenon REQUIRED)
add_executable(frame_in_code frame_in_code.cc)
target_link_libraries(frame_in_code PRIVATE Tenon::tenon)
