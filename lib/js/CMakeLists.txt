# The WebAssembly modules of the npm package. Configure it with emcmake, as ./run js does.
cmake_minimum_required(VERSION 3.22)
file(STRINGS ../../CMakeLists.txt version REGEX "^project")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(jfif-js VERSION ${version} LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
include(../compiling.cmake)

# The host's headers, in a folder without the host's C library.
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE NEVER)
foreach(header hwy/highway.h nlohmann/json.hpp)
  get_filename_component(package ${header} DIRECTORY)
  find_path(${package}_INCLUDE_DIR ${header} PATHS /usr/include /usr/local/include /opt/homebrew/include REQUIRED)
  file(COPY ${${package}_INCLUDE_DIR}/${package} DESTINATION include)
endforeach()
include_directories(SYSTEM ${CMAKE_CURRENT_BINARY_DIR}/include)
include_directories(../include)

# Every byte is downloaded. Without loop PRE, more of tuning's loops are vectorized.
set(no_loop_pre -mllvm -enable-load-in-loop-pre=false)
list(JOIN no_loop_pre "," linker_no_loop_pre)
add_compile_definitions(NDEBUG JFIF_VERSION="${PROJECT_VERSION}")
add_compile_options(-msimd128 -fwasm-exceptions -fno-math-errno -fno-rtti -fvisibility=hidden -flto ${no_loop_pre})
add_link_options(-fwasm-exceptions -sALLOW_MEMORY_GROWTH -sSTACK_SIZE=1MB -sMALLOC=emmalloc -Wl,${linker_no_loop_pre}
  -Wl,-mllvm,-enable-merge-functions -Wno-version-check)

# add_objects(NAME OPTIMIZATION PATTERN) takes the files that match out of `sources`.
function(add_objects name optimization pattern)
  set(matches ${sources})
  list(FILTER matches INCLUDE REGEX ${pattern})
  list(FILTER sources EXCLUDE REGEX ${pattern})
  set(sources ${sources} PARENT_SCOPE)
  add_library(${name} OBJECT ${matches})
  target_compile_options(${name} PRIVATE ${optimization})
  target_include_directories(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ../src/*.cpp ../extras/report/*.cpp native/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/c_api/")
set_source_files_properties(../src/dsp/vector_kernels.cpp ../src/entropy/vector_kernels.cpp ../src/metric/vector_kernels.cpp
  ../src/simd/isa.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# These differ in the small decoder: see base/small_decoder.hpp.
set(all_sources ${sources})
foreach(variant small full)
  set(sources ${all_sources})
  add_objects(${variant}_kernels -O2 "/vector_kernels\\.cpp$" ../src)
  add_objects(${variant}_readers -Oz "/decode/(file_reader|kept_scans)\\.cpp$" ../src)
endforeach()
target_compile_definitions(small_kernels PRIVATE JFIF_SMALL_DECODER)
target_compile_definitions(small_readers PRIVATE JFIF_SMALL_DECODER)

# Only what a profile shows is compiled for speed: loops that need vectors, and then those that need inlining.
add_objects(hot "-O2;-fno-unroll-loops" "/tune/(compensation|dc_trellis|features|masking|overshoot|quantizer|row_planes|step_guess|step_search|trellis)\\.cpp$" ../src)
add_objects(warm "-O2;-fno-unroll-loops" "/(sequential_reader|pair_table|scan_bytes|progressive_reader)\\.cpp$" ../src)
add_objects(report -Oz "/extras/report/" ../extras ../extras/include)
add_objects(runtime -Oz "/native/(runtime|values)\\.cpp$")
add_objects(decoding -Oz "/native/decoding\\.cpp$")
add_objects(writing -Oz "/native/(measuring|writing)\\.cpp$")
add_objects(inspecting -Oz "/native/inspecting\\.cpp$" ../extras/include)
add_objects(reporting -Oz "/native/page\\.cpp$" ../extras/include)
add_objects(cold -Oz "." ../src)

# They have no JavaScript of Emscripten's: src/instance.ts is all that they need. The stack lies below the data, so that an
# overflow traps. Like names side by side compress better. NAME.named.wasm keeps them, for a profiler.
function(add_module name)
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${ARGN} warm cold runtime)
  target_link_options(${name} PRIVATE -Oz --no-entry -sSTANDALONE_WASM -sFILESYSTEM=0 --profiling-funcs -Wl,--stack-first
    -sBINARYEN_EXTRA_PASSES=--merge-similar-functions,--reorder-functions-by-name)
  set_target_properties(${name} PROPERTIES SUFFIX .named.wasm)
  add_custom_command(TARGET ${name} POST_BUILD COMMAND ${EMSCRIPTEN_ROOT_PATH}/emstrip ${name}.named.wasm -o ${name}.wasm)
endfunction()
add_module(decode small_kernels small_readers decoding)
add_module(inspect small_kernels full_readers report inspecting)
add_module(jfif full_kernels hot full_readers decoding writing)
add_module(page full_kernels hot full_readers decoding writing report inspecting reporting)

file(GLOB checks CONFIGURE_DEPENDS ../tests/kernels/*.cpp)
add_executable(kernels EXCLUDE_FROM_ALL ${checks} ../tests/support/pictures.cpp ../tests/support/scans.cpp ../tests/support/files.cpp)
target_include_directories(kernels PRIVATE ../src ../tests)
target_compile_definitions(kernels PRIVATE JFIF_SOURCE_DIR="")
target_link_libraries(kernels PRIVATE full_kernels hot full_readers warm cold)
set_target_properties(kernels PROPERTIES SUFFIX .cjs UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
