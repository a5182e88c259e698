cmake_minimum_required(VERSION 3.25)
project(screw_plugin LANGUAGES C CXX)

find_package(Tenon REQUIRED)
tenon_add_plugin(screw_plugin screw_plugin.cc)
configure_file(screw_jack.prm . COPYONLY)
