find_package(nlohmann_json 3.9 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS report/*.cpp)
add_library(jfif_extras ${sources})
add_library(jfif::extras ALIAS jfif_extras)
set_target_properties(jfif_extras PROPERTIES OUTPUT_NAME jfif-extras EXPORT_NAME extras
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH $ORIGIN
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
# Most of each file's time would go into the standard headers. The checked builds join all the files, and so show
# that no names clash in any batch.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(jfif_extras PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
endif()
# Nothing here is hot enough for -O3 to earn its compile time.
target_compile_options(jfif_extras PRIVATE $<$<CONFIG:Release>:-O2> ${JFIF_PROGRAM_OPTIONS})
target_include_directories(jfif_extras PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE .)
target_link_libraries(jfif_extras PUBLIC jfif::jfif PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
if(BUILD_SHARED_LIBS AND NOT APPLE)
  target_link_options(jfif_extras PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/lib/packaging/exports.map)
endif()

set(needs_zlib OFF)
if(NOT JFIF_REPORT_ONLY)
  include(formats.cmake)
endif()

if(JFIF_INSTALL)
  # An export of its own, so that find_package(jfif) alone looks for none of its packages.
  install(TARGETS jfif_extras EXPORT jfifExtrasTargets)
  install(DIRECTORY include/jfif TYPE INCLUDE)
  install(EXPORT jfifExtrasTargets NAMESPACE jfif:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/jfif)
  configure_file(../packaging/jfifExtras.cmake.in jfifExtras.cmake @ONLY)
  configure_file(../packaging/jfif-extras.pc.in jfif-extras.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/jfifExtras.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/jfif)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/jfif-extras.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()
if(JFIF_TESTS AND NOT JFIF_REPORT_ONLY)
  jfif_add_tests(jfif-extras-tests tests jfif::extras)
endif()
