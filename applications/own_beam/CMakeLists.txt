cmake_minimum_required(VERSION 3.25)
project(own_beam LANGUAGES C CXX)

find_package(Tenon REQUIRED)
add_executable(own_beam own_beam.cc)
target_link_libraries(own_beam PRIVATE Tenon::tenon)
