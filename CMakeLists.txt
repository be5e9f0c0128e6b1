cmake_minimum_required(VERSION 3.22)
project(jfif VERSION 1.6.0 LANGUAGES CXX DESCRIPTION "Fast JPEG encoder, decoder and inspector")

include(GNUInstallDirs)

option(JFIF_BUILD_PROGRAMS "Build jfif and jfif-dump" ${PROJECT_IS_TOP_LEVEL})
option(JFIF_BUILD_EXTRAS "Build jfif::extras even without the programs" OFF)
option(JFIF_REPORT_ONLY "Leave the formats and colour out of jfif::extras, and so their packages" OFF)
include(CMakeDependentOption)
cmake_dependent_option(JFIF_BUILD_LIBJPEG "Build the drop-in libjpeg.so.62 and libjpeg.so.8" ${JFIF_BUILD_PROGRAMS}
  "CMAKE_EXECUTABLE_FORMAT STREQUAL ELF" OFF)
set(JFIF_LIBJPEG_DIR lib/jfif)  # Never one that the loader searches.
option(JFIF_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})
option(JFIF_PYTHON "Build the Python package" OFF)
option(JFIF_WERROR "Treat warnings as errors" OFF)
set(JFIF_TEST_FILTER "" CACHE STRING "Build only the C++ tests whose file names start with a match of this")
option(JFIF_FUZZERS "Build the libFuzzer targets (Clang only)" OFF)

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_SHARED_LIBS "Build the library as a shared object" OFF)
  option(BUILD_TESTING "Build the tests and the benchmark" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(JFIF_TESTS ${BUILD_TESTING})
  find_program(CCACHE ccache)
  if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    # With relative paths, checkouts share their results. Going by the compiler's list of headers makes a miss
    # cost next to nothing.
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
        CCACHE_DEPEND=1 ${CCACHE})
  endif()
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
                    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wformat=2
                    $<$<BOOL:${JFIF_WERROR}>:-Werror>)

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC bug 105329: false alarms on joining strings.
endif()

if(WIN32 AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)  # A program finds a DLL that lies beside it.
endif()
if(JFIF_TESTS)
  enable_testing()
endif()
add_subdirectory(lib)
if(JFIF_BUILD_LIBJPEG)
  add_subdirectory(lib/libjpeg)
endif()
if(JFIF_BUILD_PROGRAMS AND JFIF_REPORT_ONLY)
  message(FATAL_ERROR "JFIF_REPORT_ONLY needs JFIF_BUILD_PROGRAMS=OFF")
elseif(JFIF_BUILD_PROGRAMS OR JFIF_BUILD_EXTRAS OR JFIF_REPORT_ONLY)
  add_subdirectory(lib/extras)
endif()
if(JFIF_BUILD_PROGRAMS)
  add_subdirectory(cli)
  if(JFIF_TESTS)
    add_subdirectory(conformance)
  endif()
endif()

if(JFIF_INSTALL AND PROJECT_IS_TOP_LEVEL)
  install(FILES LICENSE TYPE DOC RENAME copyright)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The jfif authors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  list(JOIN JFIF_OPTIONAL_PACKAGES ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
  include(CPack)
endif()
