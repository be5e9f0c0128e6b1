cmake_minimum_required(VERSION 3.22)
project(jfif_examples LANGUAGES C CXX)

if(JFIF_GIT_URL)
  # This builds only the core, which needs only Highway's headers, unless JFIF_BUILD_EXTRAS is set.
  include(FetchContent)
  FetchContent_Declare(jfif GIT_REPOSITORY ${JFIF_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(jfif)
elseif(WITH_EXTRAS)
  find_package(jfif 1 REQUIRED COMPONENTS extras)
else()
  find_package(jfif 1 REQUIRED)
endif()

add_executable(round_trip_cpp round_trip.cpp)
target_link_libraries(round_trip_cpp PRIVATE jfif::jfif)

add_executable(round_trip_c round_trip.c)
target_link_libraries(round_trip_c PRIVATE jfif::jfif)
set_target_properties(round_trip_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)

if(TARGET jfif::extras)
  add_executable(report report.cpp)
  target_link_libraries(report PRIVATE jfif::extras)
  if(NOT JFIF_REPORT_ONLY)
    add_executable(convert convert.cpp)
    target_link_libraries(convert PRIVATE jfif::extras)
  endif()
endif()
