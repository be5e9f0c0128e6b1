# Finds Highway's headers. Only they are used: linking libhwy.so would add 5 ms to every process's start.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h)
if(HIGHWAY_INCLUDE_DIR)
  return()
endif()

# People expect pip to fetch what a build needs, and do not expect that of CMake.
if(SKBUILD)
  set(is_fetched ON)
endif()
option(JFIF_FETCH_HIGHWAY "Download Highway's headers if they are not installed" ${is_fetched})
set(JFIF_HIGHWAY_URL https://github.com/google/highway/archive/refs/tags/1.0.3.tar.gz CACHE STRING "Or a mirror")
set(highway_sha256 566fc77315878473d9a6bd815f7de78c73734acdcb745c3dde8579560ac5440e)

set(reason "")
if(JFIF_FETCH_HIGHWAY)
  set(archive ${CMAKE_CURRENT_BINARY_DIR}/highway.tar.gz)
  file(DOWNLOAD ${JFIF_HIGHWAY_URL} ${archive} STATUS status INACTIVITY_TIMEOUT 30 TIMEOUT 300 TLS_VERIFY ON)
  list(POP_FRONT status code)
  if(code EQUAL 0)
    file(SHA256 ${archive} sha256)
    if(sha256 STREQUAL highway_sha256)
      file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${CMAKE_CURRENT_BINARY_DIR})
      set(HIGHWAY_INCLUDE_DIR ${CMAKE_CURRENT_BINARY_DIR}/highway-1.0.3 CACHE PATH "Highway's headers" FORCE)
      return()
    endif()
    set(status "its checksum is not the expected one")
  endif()
  set(reason ", and ${JFIF_HIGHWAY_URL} could not be used: ${status}")
endif()

message(FATAL_ERROR "Highway's headers are not installed${reason}.\n"
  "Install libhwy-dev (Debian, Ubuntu), highway-devel (Fedora) or highway (Homebrew, Arch), "
  "or name the folder that holds hwy/ with -DHIGHWAY_INCLUDE_DIR=FOLDER. For pip, put that in CMAKE_ARGS.")
