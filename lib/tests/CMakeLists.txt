add_library(jfif_test_support STATIC support/pictures.cpp)
target_include_directories(jfif_test_support PUBLIC .)
target_link_libraries(jfif_test_support PUBLIC jfif_objects)
