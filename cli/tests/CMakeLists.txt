# The programs are tested from outside, as a user runs them.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
# One ctest entry for each class that has tests, so that a skipped one is reported as such.
foreach(module ${modules})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${module})
  get_filename_component(stem ${module} NAME_WE)
  file(STRINGS ${module} classes REGEX "^class ")
  list(TRANSFORM classes REPLACE "^class ([A-Za-z]+).*" "\\1")
  list(FILTER classes EXCLUDE REGEX "Test$")
  foreach(class ${classes})
    string(TOLOWER programs-${class} name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${stem}.${class} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES
      ENVIRONMENT "JFIF_BIN=${PROJECT_BINARY_DIR}/bin;JFIF_FLAGS=${CMAKE_CXX_FLAGS}" SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
  endforeach()
endforeach()
