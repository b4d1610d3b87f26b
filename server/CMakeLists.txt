pkg_check_modules(SERVER_LIBRARIES REQUIRED IMPORTED_TARGET gnutls libuv)

# All but main(), so that unit tests can link it.
add_library(sawplan_server STATIC
  commands/inputs.c commands/options.c commands/plan.c commands/report.c
  queue/run_job.c queue/task_pool.c
  system/digest.c system/files.c system/log.c)
target_include_directories(sawplan_server PUBLIC .)
target_link_libraries(sawplan_server PUBLIC sawplan_api PkgConfig::SERVER_LIBRARIES)

add_executable(sawplan main.c)
target_link_libraries(sawplan PRIVATE sawplan_server)
set_target_properties(sawplan PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS sawplan)
