add_library(jfif_test_support STATIC support/coders.cpp support/contents.cpp support/drawings.cpp support/files.cpp
  support/pictures.cpp support/scans.cpp support/streams.cpp)
target_include_directories(jfif_test_support PUBLIC . ../include PRIVATE ../src)
target_compile_definitions(jfif_test_support PUBLIC JFIF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_features(jfif_test_support PUBLIC cxx_std_20)

find_package(Catch2 2.13 QUIET)
if(Catch2_FOUND AND Catch2_VERSION_MAJOR EQUAL 2)
  if(TARGET Catch2::Catch2WithMain AND NOT CMAKE_CROSSCOMPILING)  # Debian has compiled it, which is slow to do.
    add_library(jfif_catch INTERFACE)
    target_link_libraries(jfif_catch INTERFACE Catch2::Catch2WithMain)
  else()
    # Shared if the library is: MinGW's linker takes most of a minute on it, and so does that only once.
    add_library(jfif_catch support/catch_main.cpp)
    target_link_libraries(jfif_catch PUBLIC Catch2::Catch2)
    target_compile_options(jfif_catch PRIVATE -O0)
  endif()
  target_compile_definitions(jfif_catch INTERFACE JFIF_CATCH2_VERSION=2)
else()
  find_package(Catch2 3 REQUIRED)
  add_library(jfif_catch INTERFACE)
  target_link_libraries(jfif_catch INTERFACE Catch2::Catch2WithMain)
  target_compile_definitions(jfif_catch INTERFACE JFIF_CATCH2_VERSION=3)
endif()

# One program from a folder's *_test.cpp files, and one ctest entry for each of them.
function(jfif_add_tests program folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(JFIF_TEST_FILTER)
    list(FILTER sources INCLUDE REGEX "/(${JFIF_TEST_FILTER})[a-z_]*\\.cpp$")
  endif()
  if(NOT sources)
    return()
  endif()
  add_executable(${program} ${sources})
  target_link_libraries(${program} PRIVATE jfif_catch jfif_test_support ${ARGN})
  # The time goes into the library, so optimizing the tests themselves would only slow the build.
  target_compile_options(${program} PRIVATE -O0)
  # Most of each file's time would go into Catch2's header.
  if(NOT CMAKE_UNITY_BUILD)
    set_target_properties(${program} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 7)
  endif()
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    string(REGEX REPLACE "_test$" "" short ${name})
    add_test(NAME ${short} COMMAND ${program} --filenames-as-tags --warn NoAssertions "[#${name}]")
    set_tests_properties(${short} PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped: .*All tests passed")
  endforeach()
endfunction()

# These use the library as it is shipped, static or shared. The others reach what it hides.
jfif_add_tests(jfif-library-tests . jfif::jfif)
jfif_add_tests(jfif-internal-tests internal jfif_objects)
# ThreadSanitizer does not let a program replace operator new.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  jfif_add_tests(jfif-allocation-tests allocation jfif_objects)
endif()

add_executable(jfif-kernels kernels/dsp_checks.cpp kernels/entropy_checks.cpp kernels/metric_checks.cpp
  kernels/main.cpp)
target_link_libraries(jfif-kernels PRIVATE jfif_test_support jfif_objects)
target_compile_options(jfif-kernels PRIVATE -O1)
add_test(NAME kernels COMMAND jfif-kernels)
add_test(NAME kernels-report COMMAND jfif-kernels --break upsample)
set_tests_properties(kernels-report PROPERTIES
  PASS_REGULAR_EXPRESSION "upsample on [a-z0-9]+, seed 0: out\\[0\\] is [0-9]+, and the scalar reference has [0-9]+")
