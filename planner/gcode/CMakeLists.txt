sawplan_layer(gcode
  SOURCES gcode_arc.c gcode_block.c gcode_controller.c gcode_cycle.c gcode_execute.c gcode_expression.c
          gcode_flow.c gcode_home.c gcode_marks.c gcode_outline.c gcode_parameters.c gcode_read.c gcode_scan.c
  USES base geometry mesh)
