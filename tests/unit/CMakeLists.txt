pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# One program for each test_NAME.c of the calling folder. Unit tests may see the planner's inner headers.
function(sawplan_unit_tests)
  file(GLOB sources CONFIGURE_DEPENDS test_*.c)
  file(GLOB layers LIST_DIRECTORIES true ${PROJECT_SOURCE_DIR}/planner/* ${PROJECT_SOURCE_DIR}/planner/operations/*)
  list(FILTER layers EXCLUDE REGEX "\\.(txt|c|h)$")
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE ${layers} ${PROJECT_SOURCE_DIR}/tests/unit)
    target_link_libraries(${name} PRIVATE ${ARGN} sawplan_planner PkgConfig::CMOCKA)
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

# So that the linters see it. tests/install builds and runs it as a user would.
add_executable(plan_sphere ${PROJECT_SOURCE_DIR}/examples/plan_sphere.c)
target_link_libraries(plan_sphere PRIVATE sawplan_planner)
