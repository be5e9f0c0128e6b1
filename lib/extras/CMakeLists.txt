find_package(PNG REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Threads REQUIRED)
find_path(LCMS_INCLUDE_DIR lcms2.h REQUIRED)
find_library(LCMS_LIBRARY lcms2 REQUIRED)
find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)

# These libraries are loaded when a file needs them, so the build takes only their headers and their names.
foreach(header tiffio.h webp/decode.h libheif/heif.h isa-l/igzip_lib.h)
  string(REGEX MATCH "tiff|webp|heif|isa-l" name ${header})
  string(REPLACE - "" name ${name})
  string(TOUPPER ${name} NAME)
  find_path(${NAME}_INCLUDE_DIR ${header})
  find_library(${NAME}_LIBRARY ${name})
  file(REAL_PATH "${${NAME}_LIBRARY}" library)
  if(${NAME}_INCLUDE_DIR AND library MATCHES "lib${name}(\\.so)?\\.([0-9]+)(\\.dylib)?")
    list(APPEND optional_headers ${${NAME}_INCLUDE_DIR})
    list(APPEND optional_names JFIF_${NAME}_FILE="${CMAKE_MATCH_0}" JFIF_${NAME}_PACKAGE="lib${name}${CMAKE_MATCH_2}")
    list(APPEND optional_packages lib${name}${CMAKE_MATCH_2})
  else()
    message(STATUS "Without lib${name}-dev, jfif is built without that library")
    list(FILTER sources EXCLUDE REGEX "/formats/${name}[_/][a-z_]+\\.cpp$")
  endif()
endforeach()
set(JFIF_OPTIONAL_PACKAGES ${optional_packages} PARENT_SCOPE)

add_library(jfif_extras STATIC ${sources})
add_library(jfif::extras ALIAS jfif_extras)
# Most of each file's time would go into the standard headers. The checked builds join all the files, and so show
# that no names clash in any batch.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(jfif_extras PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
endif()
# Nothing here is hot enough for -O3 to earn its compile time.
target_compile_options(jfif_extras PRIVATE $<$<CONFIG:Release>:-O2> ${JFIF_PROGRAM_OPTIONS})
target_compile_definitions(jfif_extras PRIVATE ${optional_names})
target_include_directories(jfif_extras PUBLIC include .)
target_include_directories(jfif_extras SYSTEM PRIVATE ${STB_INCLUDE_DIR} ${LCMS_INCLUDE_DIR} ${optional_headers})
target_link_libraries(jfif_extras
  PUBLIC jfif::jfif PRIVATE PNG::PNG ${LCMS_LIBRARY} nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})
