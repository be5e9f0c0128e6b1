find_package(Threads REQUIRED)
include(highway.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)

# The tests link these objects directly, to reach what the library hides.
add_library(jfif_objects OBJECT ${sources})
target_compile_features(jfif_objects PUBLIC cxx_std_20)
target_include_directories(jfif_objects PUBLIC include src)
target_include_directories(jfif_objects SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(jfif_objects PRIVATE JFIF_VERSION="${PROJECT_VERSION}")
# Fused multiply-adds would round differently, and tuned files must be the same on every CPU.
target_compile_options(jfif_objects PRIVATE -ffp-contract=off -fno-math-errno)
# Lets GCC vectorize loops that compare floats. No result changes.
target_compile_options(jfif_objects PRIVATE -fno-trapping-math)
# The kernels are unrolled by hand, so -O3 would only triple the time that they take to compile.
set(kernel_options $<$<CONFIG:Release>:-O2>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  # GCC would clear and copy small structs with string instructions, whose slow start shows on icons.
  target_compile_options(jfif_objects PRIVATE -mstringop-strategy=libcall)
  set(JFIF_SMALL_COPY_OPTIONS -mstringop-strategy=libcall PARENT_SCOPE)
  # It would also move each step of a kernel down to its use, and so undo their interleaving.
  list(APPEND kernel_options -fno-tree-ter)
endif()
# In joined builds, GCC takes a lambda in a coroutine for a type that headers cannot share.
target_compile_options(jfif_objects PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC bug 54412: on Windows it spills AVX registers to a stack that it has not aligned.
  target_compile_options(jfif_objects PRIVATE -Wa,-muse-unaligned-vector-move)
endif()
if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(i.86|x86|x86_64|AMD64)$")
  # The x87's wider registers would round differently too.
  target_compile_options(jfif_objects PRIVATE -msse2 -mfpmath=sse)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # Highway marks its NEON code so, and GCC would refuse to inline it. No crypto instruction is emitted.
  list(APPEND kernel_options -march=armv8-a+crypto)
  # Scheduling before registers are allocated costs the kernels many copies, and CPUs reorder them anyway.
  list(APPEND kernel_options -fno-schedule-insns)
endif()
list(APPEND kernel_options ${JFIF_KERNEL_OPTIONS})
if(CMAKE_CXX_FLAGS MATCHES "sanitize=.*undefined")
  # Checks on each vector temporary's address would take minutes to compile. Memory accesses stay checked.
  list(APPEND kernel_options -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr -U_GLIBCXX_ASSERTIONS)
endif()
# Joined, the C API would have clang-tidy follow exceptions through the whole library.
set_source_files_properties(src/c_api/functions.cpp src/c_api/stored_data.cpp src/c_api/stream_decoder.cpp src/simd/isa.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(src/dsp/vector_kernels.cpp src/entropy/vector_kernels.cpp src/metric/vector_kernels.cpp
  PROPERTIES COMPILE_OPTIONS "${kernel_options}" SKIP_UNITY_BUILD_INCLUSION ON)
# Half of each file's time would go into the same headers.
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(jfif_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 14)
endif()
target_link_libraries(jfif_objects PUBLIC Threads::Threads)
set_target_properties(jfif_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

add_library(jfif $<TARGET_OBJECTS:jfif_objects>)
add_library(jfif::jfif ALIAS jfif)
target_compile_features(jfif PUBLIC cxx_std_20)
target_include_directories(jfif PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(jfif PRIVATE Threads::Threads)
set_target_properties(jfif PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

if(BUILD_SHARED_LIBS AND WIN32)
  target_compile_definitions(jfif_objects PRIVATE JFIF_BUILDING_DLL)
  target_compile_definitions(jfif INTERFACE JFIF_DLL)
  set(pc_definitions -DJFIF_DLL)
elseif(BUILD_SHARED_LIBS AND NOT APPLE)
  target_link_options(jfif PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/packaging/exports.map)
endif()

# A C program that links the static library needs these named.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
if(NOT BUILD_SHARED_LIBS)
  target_link_libraries(jfif INTERFACE "$<$<LINK_LANGUAGE:C>:${cxx_runtime}>")
endif()

if(JFIF_INSTALL)
  add_subdirectory(packaging)
endif()
if(JFIF_TESTS)
  add_subdirectory(tests)
endif()
if(JFIF_PYTHON)
  add_subdirectory(python)
endif()
