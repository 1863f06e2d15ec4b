# tappet_units(TARGET SOURCE...)
#
# Compiles the sources of each directory as one translation unit. Most of the time of the compiler and of clang-tidy goes
# on the same headers and templates, so this is more than twice as fast. It asks that the names in unnamed namespaces be
# unique in their directory. A source with options of its own is compiled alone.
function(tappet_units target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TAPPET_UNITS} UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTBEGIN(bugprone-suspicious-include)"
                        UNITY_BUILD_CODE_AFTER_INCLUDE "// NOLINTEND(bugprone-suspicious-include)")
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH directory)
    cmake_path(RELATIVE_PATH directory BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${directory} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()

# tappet_folder(NAME [USES folder...] [LIBRARIES target...])
#
# Makes the library tappet_NAME from the sources and Cap'n Proto schemas under the current folder.
# The project's root is on no include path. Each library instead offers a directory that holds only a link to its own
# folder, so including a header from a folder that USES does not reach fails to compile.
function(tappet_folder name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(tappet_${name} STATIC ${sources})
  tappet_units(tappet_${name} ${sources})

  set(headers ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${headers}/${name} SYMBOLIC)
  target_include_directories(tappet_${name} PUBLIC $<BUILD_INTERFACE:${headers}>)
  target_compile_features(tappet_${name} PUBLIC cxx_std_20)
  set_target_properties(tappet_${name} PROPERTIES EXPORT_NAME ${name})

  list(TRANSFORM arg_USES PREPEND tappet_)
  target_link_libraries(tappet_${name} PUBLIC ${arg_USES} PRIVATE ${arg_LIBRARIES})

  file(GLOB_RECURSE schemas CONFIGURE_DEPENDS *.capnp)
  if(schemas)
    set(CAPNPC_SRC_PREFIX ${PROJECT_SOURCE_DIR})
    set(CAPNPC_OUTPUT_DIR ${PROJECT_BINARY_DIR}/schemas/${name})
    file(MAKE_DIRECTORY ${CAPNPC_OUTPUT_DIR})
    capnp_generate_cpp(schema_sources schema_headers ${schemas})
    set_source_files_properties(${schema_sources} PROPERTIES COMPILE_OPTIONS "-include;base/capnp_prelude.hpp")
    target_sources(tappet_${name} PRIVATE ${schema_sources})
    target_include_directories(tappet_${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${CAPNPC_OUTPUT_DIR}>)
    target_link_libraries(tappet_${name} PUBLIC $<BUILD_INTERFACE:CapnProto::capnp> $<INSTALL_INTERFACE:PkgConfig::capnp>)
  endif()
endfunction()
