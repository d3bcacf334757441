find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX /properties/nodes/)
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(FILTER sources EXCLUDE REGEX /properties/sandbox/)
endif()
add_executable(revealing_node EXCLUDE_FROM_ALL nodes/revealing/threads.cpp) # for the linter
set(HEARSAY_TEST_FILES "" CACHE STRING "Build only the test files whose paths match this pattern")
if(HEARSAY_TEST_FILES)
  list(FILTER sources INCLUDE REGEX "/support/|${HEARSAY_TEST_FILES}")
endif()
add_executable(hearsay_tests ${sources})
hearsay_unite_folders(hearsay_tests)
add_dependencies(hearsay_tests hearsay starter_relay)
target_link_libraries(hearsay_tests PRIVATE hearsay::catalog hearsay_allocator GTest::gmock rapidcheck)
target_precompile_headers(hearsay_tests PRIVATE <gmock/gmock.h> <gtest/gtest.h> <rapidcheck.h>)
# The tests' own code is not where their time goes, and it compiles much sooner this way.
target_compile_options(hearsay_tests PRIVATE -O0)
# The linker keeps the first copy of a template or inline function. Let that be the optimized one.
target_link_options(hearsay_tests PRIVATE -Wl,--whole-archive)
foreach(layer spec ref harness model_check catalog)
  target_link_options(hearsay_tests PRIVATE $<TARGET_FILE:hearsay_${layer}>)
endforeach()
target_link_options(hearsay_tests PRIVATE -Wl,--no-whole-archive)
set_source_files_properties(
  support/program.cpp PROPERTIES COMPILE_DEFINITIONS
  "HEARSAY_PROGRAM=\"$<TARGET_FILE:hearsay>\";HEARSAY_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
# These test what only users can include.
list(FILTER sources INCLUDE REGEX "/properties/compat/")
set_property(SOURCE ${sources} PROPERTY INCLUDE_DIRECTORIES ${hearsay_compat_include})

include(GoogleTest)
gtest_discover_tests(hearsay_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     WORKING_DIRECTORY ${PROJECT_BINARY_DIR} PROPERTIES TIMEOUT 600)
