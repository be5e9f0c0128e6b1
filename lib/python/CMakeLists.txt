find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind 3 CONFIG REQUIRED)

# Made while configuring, so that tools which only read the compile commands find it.
execute_process(COMMAND ${Python_EXECUTABLE} option_tables.py jfif/_options.py ${CMAKE_CURRENT_BINARY_DIR}/option_tables.inc
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMAND_ERROR_IS_FATAL ANY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS option_tables.py jfif/_options.py)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(jfif-python NB_DOMAIN jfif NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
target_compile_options(nanobind-static PRIVATE -w)
target_compile_options(jfif-python PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_features(jfif-python PRIVATE cxx_std_20)
target_include_directories(jfif-python PRIVATE ../include ${CMAKE_CURRENT_BINARY_DIR})
target_sources(jfif-python PRIVATE $<TARGET_OBJECTS:jfif_objects>)
target_link_libraries(jfif-python PRIVATE Threads::Threads)
# Another copy of the library in the process must not stand in for this one.
if(APPLE)
  target_link_options(jfif-python PRIVATE LINKER:-exported_symbol,_PyInit__core)
else()
  target_link_options(jfif-python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
# Most of each file's time would go into the same headers.
set_target_properties(jfif-python PROPERTIES OUTPUT_NAME _core UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

if(SKBUILD)
  install(TARGETS jfif-python LIBRARY DESTINATION jfif)
  return()
endif()

# Without pip, the package is laid out in the build folder, with links to its Python files.
set(package ${CMAKE_CURRENT_BINARY_DIR}/jfif)
set_target_properties(jfif-python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/jfif jfif/*.py*)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/jfif/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(JFIF_TESTS)
  file(GLOB tests CONFIGURE_DEPENDS tests/test_*.py)
  foreach(test ${tests})
    string(REGEX REPLACE ".*/test_(.*)\\.py" "python-\\1" name ${test})
    add_test(NAME ${name} COMMAND Python::Interpreter -B -m pytest -q -rs ${test})
    set_tests_properties(${name} PROPERTIES
      ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};JFIF_BIN=${PROJECT_BINARY_DIR}/bin"
      SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  endforeach()
endif()
