sawplan_layer(post
  SOURCES gcode_block.c gcode_read.c apt.c comment.c fanuc.c heidenhain.c kuka.c linuxcnc.c settings.c siemens.c write.c writer.c
  USES base geometry mesh)
