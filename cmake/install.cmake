# What `cmake --install` and CPack deliver: the program, and a library for putting charts of one's own on the bus.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(written ${PROJECT_BINARY_DIR}/share)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS tappet)
install(FILES ${written}/tappet.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${written}/tappet DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${written}/_tappet DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/tappet)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
# The one library that Debian offers only for static linking.
install(FILES /usr/share/doc/libcadical-dev/copyright TYPE DOC RENAME copyright.cadical OPTIONAL)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libtappet-dev RENAME copyright COMPONENT library)

# A header that is installed is a promise to every later release, so these are only what a chart and a node need.
foreach(header base/duration base/error base/indexed
               runtime/chart runtime/conditions runtime/diagram runtime/engine runtime/model runtime/picture
               runtime/slice runtime/statechart runtime/transition_table runtime/wiring
               bus/coupler bus/endpoint bus/health bus/keys bus/process bus/schedule bus/simulated/network
               bus/zeromq/driver)
  cmake_path(GET header PARENT_PATH directory)
  install(FILES ${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tappet/${directory} COMPONENT library)
endforeach()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/tappet)
install(TARGETS tappet_base tappet_runtime tappet_bus EXPORT tappet-targets COMPONENT library
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tappet)
install(EXPORT tappet-targets NAMESPACE tappet:: DESTINATION ${package} COMPONENT library)
write_basic_package_version_file(${written}/tappet-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/tappet-config.cmake ${written}/tappet-config-version.cmake DESTINATION ${package} COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tappet project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME tappet)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS berkeley-abc)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "binutils, docker.io, docker-compose")
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "Checks, simulates, runs, deploys and proves the interlocking of a station plan.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libtappet-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libboost-dev, libcapnp-dev, libfmt-dev, libsodium-dev, libzmq3-dev, pkg-config")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "Headers and static libraries for running statecharts on the time-triggered bus.")
include(CPack)
