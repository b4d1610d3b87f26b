pkg_check_modules(SERVER_LIBRARIES REQUIRED IMPORTED_TARGET gnutls libcurl libmicrohttpd libpq libuv sqlite3 zlib)

add_subdirectory(web)

# All but main(), so that unit tests can link it.
add_library(sawplan_server STATIC
  commands/inputs.c commands/options.c commands/plan.c commands/report.c commands/serve.c commands/upkeep.c
  commands/verify.c
  http/admit.c http/daemon.c http/dispatch.c http/exchange.c http/keys.c http/listen.c http/peers.c
  queue/attempt.c queue/metrics.c queue/run_job.c queue/task_pool.c queue/webhooks.c queue/workers.c
  routes/about.c routes/assets.c routes/jobs.c routes/meshes.c routes/results.c routes/simulate.c
  routes/status.c routes/submit.c routes/table.c routes/verifications.c
  store/claims.c store/copy.c store/expire.c store/jobs.c store/meshes.c store/notices.c store/open.c
  store/postgres.c store/schema.c store/sql.c store/sqlite.c store/verifications.c store/work.c
  system/chore.c system/client.c system/digest.c system/files.c system/gzip.c system/log.c system/random.c
  system/spool.c)
target_include_directories(sawplan_server PUBLIC .)
target_link_libraries(sawplan_server PUBLIC sawplan_api PkgConfig::SERVER_LIBRARIES)
set_source_files_properties(system/files.c PROPERTIES COMPILE_DEFINITIONS _DEFAULT_SOURCE)
set_source_files_properties(http/peers.c PROPERTIES COMPILE_DEFINITIONS _GNU_SOURCE)
set(embedded ${PROJECT_SOURCE_DIR}/openapi.yaml ${CMAKE_CURRENT_SOURCE_DIR}/web/index.html
  ${CMAKE_CURRENT_BINARY_DIR}/web/app.js ${CMAKE_CURRENT_BINARY_DIR}/web/app.css)
set_source_files_properties(routes/assets.c PROPERTIES
  COMPILE_OPTIONS "-Wa,-I${PROJECT_SOURCE_DIR};-Wa,-I${CMAKE_CURRENT_BINARY_DIR}"
  OBJECT_DEPENDS "${embedded}")
add_dependencies(sawplan_server sawplan_web)

add_executable(sawplan main.c)
target_link_libraries(sawplan PRIVATE sawplan_server)
set_target_properties(sawplan PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS sawplan)
