# libjpeg.so.62 and libjpeg.so.8. Each has its own hidden copy of the codec, and so needs no other file of ours.
find_package(Threads REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # Calls in both directions have the same structs under other names.
  set(JFIF_LIBJPEG_OPTIONS -fno-sanitize=function PARENT_SCOPE)
  add_compile_options(-fno-sanitize=function)
endif()

function(jfif_add_libjpeg soname abi version turbo_names)
  set(target jfif-libjpeg${soname})
  add_library(${target} SHARED ${sources} $<TARGET_OBJECTS:jfif_objects>)
  configure_file(exports.map exports${soname}.map @ONLY)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_include_directories(${target} PRIVATE . ../include)
  target_compile_definitions(${target} PRIVATE JFIF_LIBJPEG_ABI=${abi} JFIF_VERSION="${PROJECT_VERSION}")
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2> ${JFIF_SMALL_COPY_OPTIONS})
  target_link_libraries(${target} PRIVATE Threads::Threads)
  # Our calls and tables must not bind to another libjpeg in the process. A thread's spare codec needs our code
  # for as long as the thread runs.
  target_link_options(${target} PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports${soname}.map
    LINKER:-Bsymbolic-functions,--gc-sections,-z,nodelete)
  # The C++ runtime takes as long to load as a small photo does to decode, and a client's may be older. The unwinder
  # stays shared, as clients throw through our frames.
  if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize|libc\\+\\+")
    target_link_options(${target} PRIVATE -static-libstdc++)
  endif()
  # No libjpeg.so, as nothing is to be linked against these.
  set_target_properties(${target} PROPERTIES OUTPUT_NAME jpeg SUFFIX .so.${soname}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${JFIF_LIBJPEG_DIR}
    CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(JFIF_INSTALL)
    install(TARGETS ${target} LIBRARY DESTINATION ${JFIF_LIBJPEG_DIR})
  endif()
endfunction()

jfif_add_libjpeg(62 62 6.2 "global: jpeg_mem_src; jpeg_mem_dest;")
jfif_add_libjpeg(8 80 8.0 "")
