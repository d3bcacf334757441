# A user's project, for packaging/check: it takes hearsay from a git URL, or else as installed.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(HEARSAY_URL)
  include(FetchContent)
  FetchContent_Declare(hearsay GIT_REPOSITORY ${HEARSAY_URL} GIT_TAG ${HEARSAY_TAG})
  FetchContent_MakeAvailable(hearsay)
else()
  find_package(hearsay ${HEARSAY_WANTED} REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE hearsay::catalog)
