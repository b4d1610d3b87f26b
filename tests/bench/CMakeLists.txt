enable_language(CXX)
pkg_check_modules(ASSIMP REQUIRED IMPORTED_TARGET assimp)
pkg_check_modules(HTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)

function(sawplan_bench name)
  cmake_parse_arguments(BENCH "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(bench_${name} ${name}.c ${BENCH_SOURCES})
  target_include_directories(bench_${name} PRIVATE ${PROJECT_SOURCE_DIR}/planner/geometry
    ${PROJECT_SOURCE_DIR}/planner/stock ${PROJECT_SOURCE_DIR}/planner/base)
  target_link_libraries(bench_${name} PRIVATE sawplan_server ${BENCH_LIBRARIES})
endfunction()

sawplan_bench(clip SOURCES voro_clip.cpp LIBRARIES voro++)
sawplan_bench(corner)
sawplan_bench(stock_size)
sawplan_bench(read LIBRARIES PkgConfig::ASSIMP)
sawplan_bench(bare_http LIBRARIES PkgConfig::HTTPD)
