pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
find_package(Threads REQUIRED)

add_library(sawplan_api STATIC
  buffer.c cuts_csv.c faults.c field_read.c field_write.c fields.c job_request.c json_read.c json_syntax.c
  json_write.c multipart.c names.c outlines.c plan_json.c problem.c resources.c scalar_read.c sheet.c site.c stock_record.c utf8.c
  verification_json.c)
target_include_directories(sawplan_api PUBLIC .)
target_link_libraries(sawplan_api PUBLIC sawplan_planner PRIVATE PkgConfig::CJSON Threads::Threads)
