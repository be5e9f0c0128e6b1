find_package(JPEG REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)
find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)

add_library(jfif_oracle STATIC support/corpus.cpp support/oracle.cpp support/stb.cpp)
target_include_directories(jfif_oracle PUBLIC .)
target_include_directories(jfif_oracle SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_compile_definitions(jfif_oracle PRIVATE JFIF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(jfif_oracle PUBLIC jfif_test_support PRIVATE JPEG::JPEG ${TURBOJPEG_LIBRARY})

add_executable(jfif-bench bench/main.cpp bench/stages.cpp)
target_link_libraries(jfif-bench PRIVATE jfif_oracle)

add_executable(jfif-trial fit/trial.cpp)
target_link_libraries(jfif-trial PRIVATE jfif_oracle)
