cmake_minimum_required(VERSION 3.22)
project(jfif_examples LANGUAGES C CXX)

if(JFIF_GIT_URL)
  # This builds only the library, which needs only Highway's headers.
  include(FetchContent)
  FetchContent_Declare(jfif GIT_REPOSITORY ${JFIF_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(jfif)
else()
  find_package(jfif 1 REQUIRED)
endif()

add_executable(round_trip_cpp round_trip.cpp)
target_link_libraries(round_trip_cpp PRIVATE jfif::jfif)

add_executable(round_trip_c round_trip.c)
target_link_libraries(round_trip_c PRIVATE jfif::jfif)
set_target_properties(round_trip_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
