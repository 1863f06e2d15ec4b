# find_package(tappet) gives the targets tappet::runtime and tappet::bus.
include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
find_dependency(fmt)
find_dependency(PkgConfig)
pkg_check_modules(capnp REQUIRED QUIET IMPORTED_TARGET capnp)
pkg_check_modules(sodium REQUIRED QUIET IMPORTED_TARGET libsodium)
pkg_check_modules(zmq REQUIRED QUIET IMPORTED_TARGET libzmq)
include(${CMAKE_CURRENT_LIST_DIR}/tappet-targets.cmake)
