cmake_minimum_required(VERSION 3.25)
project(hearsay VERSION 0.2.0 LANGUAGES CXX)

option(HEARSAY_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(HEARSAY_INSTALL "Add the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(HEARSAY_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(HEARSAY_UNITY "Compile many files as one unit" ON)
option(HEARSAY_SMALL_UNITS "Make a unit of each folder, so that an edit builds sooner" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Fused multiply-add would make results differ between machines.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports these falsely, inside std::string and std::variant.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
else()
  # Clang 19 reports these inside the std::stable_sort of libstdc++ 12.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(HEARSAY_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS HEARSAY_SANITIZED)
  # The checks hold so many pointers that a program starts sooner if it need not relocate them.
  add_link_options(-fsanitize=address,undefined -no-pie)
endif()
# With clang, that one build also serves the fuzzers and counts coverage. The counts are kept only
# where LLVM_PROFILE_FILE asks for them.
if(HEARSAY_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  set(instrumented ON)
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth,indirect-calls
                      -fprofile-instr-generate=/dev/null -fcoverage-mapping)
  add_link_options(-fprofile-instr-generate)
endif()

find_package(CLI11 REQUIRED)
include(packaging/dependencies.cmake)
include(packaging/compat/compat.cmake)

# The compiler and the linter spend most of a small file's time on its headers and their templates.
# So a file compiles in one unit with all that shares the first of these starts with it, and names
# in unnamed namespaces must differ within a unit.
set(hearsay_units
    cli/command.cpp # only this one reads CLI11
    catalog/gls/ harness/formats/logs/ harness/programs/hooks/ # their names clash with the rest
    spec/.*/ ref/.*/ # small, since each seeded fault compiles one again
    harness/[^/]+/ properties/[^/]+/ [^/]+/)

function(hearsay_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${HEARSAY_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  if(HEARSAY_SMALL_UNITS)
    set(hearsay_units cli/command.cpp .+/)
  endif()
  foreach(source ${sources})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE path)
    foreach(start ${hearsay_units})
      if(path MATCHES ^${start})
        string(REGEX REPLACE /$ "" name ${CMAKE_MATCH_0})
        string(MAKE_C_IDENTIFIER ${name} name)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
        break()
      endif()
    endforeach()
  endforeach()
endfunction()

# A layer is a folder and a library. scripts/check-includes holds each to the layers it may use.
function(hearsay_layer folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    list(FILTER sources EXCLUDE REGEX /sandbox/linux/)
  endif()
  hearsay_keep_released_libraries(${folder} sources)
  add_library(hearsay_${folder} STATIC ${sources})
  add_library(hearsay::${folder} ALIAS hearsay_${folder})
  set_target_properties(hearsay_${folder} PROPERTIES EXPORT_NAME ${folder})
  target_include_directories(hearsay_${folder} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(hearsay_${folder} PUBLIC cxx_std_20)
  target_link_libraries(hearsay_${folder} ${ARGN})
  hearsay_unite_folders(hearsay_${folder})
  hearsay_add_compat(${folder} ${ARGN})
endfunction()

hearsay_layer(spec PUBLIC fmt::fmt PRIVATE PkgConfig::gmp PkgConfig::sodium ZLIB::ZLIB)
hearsay_layer(ref PUBLIC hearsay::spec)
hearsay_layer(harness PUBLIC hearsay::spec
              PRIVATE EXPAT::EXPAT ICU::uc LibXml2::LibXml2 PkgConfig::gmp PkgConfig::seccomp
                      simdjson::simdjson Threads::Threads hearsay::cctz hearsay::csv hearsay::re2)
include(harness/report/page/assets.cmake)
hearsay_layer(model_check PUBLIC hearsay::ref hearsay::harness PRIVATE PkgConfig::z3)
hearsay_layer(catalog PUBLIC hearsay::model_check)

# For our own programs. A run makes and drops millions of small bodies, and takes about a third less
# time with jemalloc. The sanitizers need their own allocator.
add_library(hearsay_allocator INTERFACE)
find_library(JEMALLOC jemalloc)
if(JEMALLOC AND NOT HEARSAY_SANITIZE)
  target_link_libraries(hearsay_allocator INTERFACE ${JEMALLOC})
endif()

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(hearsay ${cli_sources})
target_link_libraries(hearsay PRIVATE hearsay::catalog hearsay_allocator CLI11::CLI11)
hearsay_unite_folders(hearsay)
target_compile_definitions(hearsay PRIVATE HEARSAY_VERSION="${PROJECT_VERSION}")

if(HEARSAY_INSTALL AND NOT HEARSAY_SANITIZE)
  include(packaging/install.cmake)
endif()

if(HEARSAY_TESTS)
  enable_testing()
endif()
if(instrumented)
  add_subdirectory(fuzz)
endif()
if(HEARSAY_TESTS)
  add_subdirectory(examples/starter)
  add_subdirectory(properties)
  add_subdirectory(bench)
  add_subdirectory(examples/library)
  add_executable(consumer EXCLUDE_FROM_ALL packaging/consumer/consumer.cpp) # for the linter
  target_link_libraries(consumer PRIVATE hearsay::catalog)
  add_dependencies(hearsay_tests relay_test)
  if(instrumented)
    add_dependencies(hearsay_tests hearsay_fuzz doomed_fuzz relay_fuzz)
    target_compile_options(hearsay_tests PRIVATE -fno-sanitize=fuzzer-no-link)
  endif()
endif()
