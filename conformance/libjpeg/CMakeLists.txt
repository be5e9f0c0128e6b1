# The drop-in libjpeg against the system's. Both are loaded by name, so that one process can compare them.
add_library(jfif_libjpeg_client STATIC client.cpp reading.cpp writing.cpp)
target_include_directories(jfif_libjpeg_client SYSTEM PUBLIC ${JPEG_INCLUDE_DIRS})
target_compile_definitions(jfif_libjpeg_client PUBLIC
  JFIF_STOCK_LIBJPEG="${JPEG_LIBRARIES}" JFIF_OUR_LIBJPEG="$<TARGET_FILE:jfif-libjpeg62>")
target_link_libraries(jfif_libjpeg_client PUBLIC jfif_oracle ${CMAKE_DL_LIBS})
add_dependencies(jfif_libjpeg_client jfif-libjpeg62)

jfif_add_tests(jfif-libjpeg-tests . jfif_libjpeg_client jfif_objects)

add_executable(jfif-libjpeg-bench EXCLUDE_FROM_ALL bench.cpp)
target_link_libraries(jfif-libjpeg-bench PRIVATE jfif_libjpeg_client jfif_objects)
