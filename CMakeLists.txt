cmake_minimum_required(VERSION 3.25)
# C is enabled only because the package files of Cap'n Proto probe with it.
project(tappet VERSION 0.1.0 DESCRIPTION "A distributed railway interlocking runtime" LANGUAGES C CXX)

option(TAPPET_TESTS "Build the tests" ON)
option(TAPPET_FUZZ "Build the fuzz targets (needs clang)" OFF)

include(cmake/toolchain.cmake)
include(cmake/folder.cmake)

find_package(Boost 1.74 REQUIRED)
find_package(CapnProto REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq)

add_subdirectory(base)
add_subdirectory(railway)
add_subdirectory(cli)

if(TAPPET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TAPPET_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
