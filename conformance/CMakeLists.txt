find_package(JPEG REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)

add_compile_options($<$<CONFIG:Release>:-O2>)

add_library(jfif_oracle STATIC support/corpus.cpp support/oracle.cpp support/stb.cpp)
target_include_directories(jfif_oracle PUBLIC . ../lib/src)
target_include_directories(jfif_oracle SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_link_libraries(jfif_oracle PUBLIC jfif_test_support PRIVATE JPEG::JPEG ${TURBOJPEG_LIBRARY})
# stb_image's JPEG reader is only a witness here, and its own overflows are not ours to report.
set_source_files_properties(support/stb.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=all SKIP_UNITY_BUILD_INCLUSION ON)

jfif_add_tests(jfif-conformance suites jfif_oracle jfif_programs jfif_objects)

if(JFIF_BUILD_LIBJPEG)
  add_subdirectory(libjpeg)
endif()

file(GLOB bench CONFIGURE_DEPENDS bench/*.cpp)
add_executable(jfif-bench ${bench})
add_executable(jfif-trial fit/trial.cpp)
add_executable(jfif-seeds fuzz/seeds.cpp)
foreach(tool jfif-bench jfif-trial jfif-seeds)
  target_link_libraries(${tool} PRIVATE jfif_oracle jfif_objects)
  set_target_properties(${tool} PROPERTIES EXCLUDE_FROM_ALL ON)
endforeach()

if(JFIF_FUZZERS)
  find_package(ZLIB REQUIRED)
  foreach(name decoder contents inspector pictures scans stored stream threads encoder c_api)
    add_executable(fuzz-${name} fuzz/${name}.cpp)
    target_include_directories(fuzz-${name} PRIVATE .)
    target_link_libraries(fuzz-${name} PRIVATE jfif_objects jfif_programs ZLIB::ZLIB)
    target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
  target_link_libraries(fuzz-stream PRIVATE jfif_test_support)
endif()
