include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/jfif)

install(TARGETS jfif EXPORT jfifTargets)
install(DIRECTORY ../include/jfif TYPE INCLUDE)
install(EXPORT jfifTargets NAMESPACE jfif:: DESTINATION ${config_dir})
write_basic_package_version_file(jfifConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES jfifConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/jfifConfigVersion.cmake DESTINATION ${config_dir})

# Paths are relative to the file itself, so that the tarball works wherever it is unpacked.
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(NOT BUILD_SHARED_LIBS)
  list(TRANSFORM cxx_runtime PREPEND -l OUTPUT_VARIABLE pc_runtime)
  string(REPLACE ";" " " pc_runtime "${pc_runtime};-pthread")
endif()
configure_file(jfif.pc.in jfif.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/jfif.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
