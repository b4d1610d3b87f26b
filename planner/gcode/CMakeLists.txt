sawplan_layer(gcode
  SOURCES gcode_block.c gcode_read.c
  USES base geometry mesh)
