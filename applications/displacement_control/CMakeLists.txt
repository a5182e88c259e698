cmake_minimum_required(VERSION 3.25)
project(displacement_control LANGUAGES C CXX)

find_package(Tenon REQUIRED)
tenon_add_plugin(displacement_control displacement_control.cc)
configure_file(shallow_truss.prm . COPYONLY)
