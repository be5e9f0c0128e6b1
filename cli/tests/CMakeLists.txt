# The programs are tested from outside, as a user runs them.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
foreach(module ${modules})
  string(REGEX REPLACE "test_(.*)\\.py" "programs-\\1" name ${module})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "JFIF_BIN=${PROJECT_BINARY_DIR}/bin;JFIF_FLAGS=${CMAKE_CXX_FLAGS}")
endforeach()
