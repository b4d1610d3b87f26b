pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
find_package(Threads REQUIRED)

add_library(sawplan_api STATIC
  json/buffer.c json/faults.c json/json_read.c json/json_syntax.c json/json_write.c json/problem.c json/utf8.c
  request/field_read.c request/field_write.c request/fields.c request/job_json.c request/job_request.c
  request/matrix.c request/multipart.c request/names.c request/outlines.c request/scalar_read.c request/site.c
  request/site_json.c
  result/cuts_csv.c result/operation_json.c result/plan_json.c result/resources.c result/sheet.c
  result/stock_record.c result/verification_json.c result/verification_status.c)
target_include_directories(sawplan_api PUBLIC .)
target_link_libraries(sawplan_api PUBLIC sawplan_planner PRIVATE PkgConfig::CJSON Threads::Threads)
