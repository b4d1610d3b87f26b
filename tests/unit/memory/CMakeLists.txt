sawplan_unit_tests(-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup)
target_compile_definitions(test_no_memory PRIVATE MESHES="${PROJECT_SOURCE_DIR}/tests/fuzz/corpus/mesh/")
