add_library(sawplan_planner STATIC)
set_target_properties(sawplan_planner PROPERTIES OUTPUT_NAME sawplan)
target_include_directories(sawplan_planner PUBLIC include)

# A layer sees the headers of the layers it USES and no others, so an include that points the wrong way
# does not compile.
function(sawplan_layer name)
  cmake_parse_arguments(LAYER "" "" "SOURCES;USES;LIBRARIES" ${ARGN})
  add_library(sp_${name} OBJECT ${LAYER_SOURCES})
  list(TRANSFORM LAYER_USES PREPEND sp_)
  target_include_directories(sp_${name} PUBLIC . ${PROJECT_SOURCE_DIR}/planner/include)
  target_link_libraries(sp_${name} PUBLIC ${LAYER_USES} PRIVATE ${LAYER_LIBRARIES})
  target_sources(sawplan_planner PRIVATE $<TARGET_OBJECTS:sp_${name}>)
  target_link_libraries(sawplan_planner PRIVATE ${LAYER_LIBRARIES})
endfunction()

foreach(layer base geometry mesh target stock machine operations gcode post simulate job)
  add_subdirectory(${layer})
endforeach()
target_link_libraries(sawplan_planner PUBLIC m)

install(TARGETS sawplan_planner)
install(DIRECTORY include/sawplan TYPE INCLUDE)
