find_package(doctest REQUIRED)

# Tests are compiled without optimisation, which halves their build time; the code under test is optimised.
add_compile_options(-O0)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${support})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC doctest::doctest tappet_base)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# One program for each folder of code: tests/railway becomes test_railway.
foreach(folder base railway runtime bus statecharts nodes faultinject verify)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(test_${folder} ${sources})
    tappet_units(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE test_support tappet_${folder})
    add_test(NAME ${folder} COMMAND test_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endif()
endforeach()

# The program as users meet it: one test for each Python file. Those under live/ keep real time, so they run alone.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/test_*.py live/test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE "test_(.*)\\.py" "\\1" name ${script})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m support.run ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "TAPPET=$<TARGET_FILE:tappet>;TAPPET_FLAGS=${CMAKE_CXX_FLAGS}"
                       SKIP_RETURN_CODE 77 TIMEOUT 900)
  if(script MATCHES "^live/")
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
  endif()
endforeach()
