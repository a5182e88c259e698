cmake_minimum_required(VERSION 3.25)
project(interfaces LANGUAGES C CXX)

find_package(Tenon 0.1 REQUIRED)
tenon_add_plugin(every_kind every_kind.cc)
add_executable(every_header every_header.cc)
target_link_libraries(every_header PRIVATE Tenon::tenon)
