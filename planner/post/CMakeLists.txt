sawplan_layer(post
  SOURCES apt.c comment.c fanuc.c heidenhain.c kuka.c linuxcnc.c settings.c siemens.c write.c writer.c
  USES base geometry mesh)
