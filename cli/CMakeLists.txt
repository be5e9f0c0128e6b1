find_package(nlohmann_json 3.9 REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(Threads REQUIRED)

# Nothing here is hot enough for -O3 to earn its compile time.
add_compile_options($<$<CONFIG:Release>:-O2>)

# All but main(), so that the tests and the fuzzers can link it too.
file(GLOB sources CONFIGURE_DEPENDS common/*.cpp dump/*.cpp jfif/*.cpp os/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")

add_library(jfif_programs STATIC ${sources})
# Most of each file's time would go into the standard headers. The checked builds join all the files, and so show
# that no names clash in any batch.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(jfif_programs PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
endif()
target_compile_options(jfif_programs PRIVATE ${JFIF_PROGRAM_OPTIONS})
target_include_directories(jfif_programs PUBLIC . ../lib/extras)
target_link_libraries(jfif_programs
  PUBLIC jfif::extras PRIVATE nlohmann_json::nlohmann_json CLI11::CLI11 Threads::Threads)

if(JFIF_BUILD_LIBJPEG)
  file(RELATIVE_PATH to_libjpeg ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_PREFIX}/${JFIF_LIBJPEG_DIR})
  target_compile_definitions(jfif_programs PRIVATE JFIF_LIBJPEG_FROM_PROGRAMS="${to_libjpeg}")
endif()

# Loading the C++ runtime takes as long as encoding a small photo, so link it in where that is possible.
include(CheckLinkerFlag)
check_linker_flag(CXX "-static-libstdc++;-static-libgcc" JFIF_STATIC_RUNTIME)

add_executable(jfif-program jfif/main.cpp)
add_executable(jfif-dump dump/main.cpp)
set_target_properties(jfif-program PROPERTIES OUTPUT_NAME jfif)
foreach(program jfif-program jfif-dump)
  target_link_libraries(${program} PRIVATE jfif_programs nlohmann_json::nlohmann_json)
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(${program} PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
  elseif(JFIF_STATIC_RUNTIME)
    target_link_options(${program} PRIVATE -static-libstdc++ -static-libgcc)
  endif()
endforeach()

if(JFIF_BUILD_LIBJPEG)
  add_dependencies(jfif-program jfif-libjpeg62 jfif-libjpeg8)
endif()

if(JFIF_INSTALL)
  install(TARGETS jfif-program jfif-dump)
  install(FILES share/jfif.1 share/jfif-dump.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  foreach(name jfif jfif-dump)
    install(FILES share/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${name})
  endforeach()
  install(FILES share/completion.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions RENAME _jfif)
endif()
if(JFIF_TESTS)
  add_subdirectory(tests)
endif()
