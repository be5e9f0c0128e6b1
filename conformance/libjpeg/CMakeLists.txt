# The drop-in libjpeg against the system's. Both are loaded by name, so that one process can compare them.
add_compile_options(${JFIF_LIBJPEG_OPTIONS})
add_library(jfif_libjpeg_client STATIC client.cpp reading.cpp writing.cpp)
target_include_directories(jfif_libjpeg_client SYSTEM PUBLIC ${JPEG_INCLUDE_DIRS})
target_compile_definitions(jfif_libjpeg_client PUBLIC
  JFIF_STOCK_LIBJPEG="${JPEG_LIBRARIES}" JFIF_OUR_LIBJPEG="$<TARGET_FILE:jfif-libjpeg62>")
target_link_libraries(jfif_libjpeg_client PUBLIC jfif_oracle ${CMAKE_DL_LIBS})
add_dependencies(jfif_libjpeg_client jfif-libjpeg62)

jfif_add_tests(jfif-libjpeg-tests . jfif_libjpeg_client jfif_objects)

foreach(abi 62 80)
  add_executable(jfif-libjpeg-declarations${abi} declarations.cpp)
  target_compile_features(jfif-libjpeg-declarations${abi} PRIVATE cxx_std_20)
  target_compile_definitions(jfif-libjpeg-declarations${abi} PRIVATE JFIF_LIBJPEG_ABI=${abi} JFIF_VERSION="")
  target_compile_options(jfif-libjpeg-declarations${abi} PRIVATE -O0 -Wno-invalid-offsetof)
  target_include_directories(jfif-libjpeg-declarations${abi} PRIVATE ../../lib/libjpeg)
  target_include_directories(jfif-libjpeg-declarations${abi} SYSTEM PRIVATE ${JPEG_INCLUDE_DIRS})
  add_test(NAME libjpeg_declarations${abi} COMMAND jfif-libjpeg-declarations${abi})
endforeach()

if(JFIF_FUZZERS)
  add_executable(fuzz-libjpeg ../fuzz/libjpeg.cpp)
  target_link_libraries(fuzz-libjpeg PRIVATE jfif_libjpeg_client jfif_objects)
  target_link_options(fuzz-libjpeg PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzz-libjpeg PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/conformance)
endif()

add_executable(jfif-libjpeg-bench EXCLUDE_FROM_ALL bench.cpp)
target_link_libraries(jfif-libjpeg-bench PRIVATE jfif_libjpeg_client jfif_objects)
