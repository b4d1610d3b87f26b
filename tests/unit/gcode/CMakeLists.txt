sawplan_unit_tests()
target_link_options(test_gcode_memory PRIVATE -Wl,--wrap=calloc,--wrap=realloc)

# For tests/programs/test_reader.py, which compares what it prints with rs274.
add_executable(print_actions print_actions.c)
target_include_directories(print_actions PRIVATE ${PROJECT_SOURCE_DIR}/planner/gcode)
target_link_libraries(print_actions PRIVATE sawplan_planner)
