cmake_minimum_required(VERSION 3.25)
project(own_assembly LANGUAGES C CXX)

find_package(Tenon REQUIRED)
add_executable(own_assembly own_assembly.cc)
target_link_libraries(own_assembly PRIVATE Tenon::tenon)
