# Each FOLDER_NAME.cpp here becomes the libFuzzer program fuzz_FOLDER_NAME, linked with that folder's library.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  string(REGEX MATCH "^[a-z]+" folder ${name})
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE tappet_${folder})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
