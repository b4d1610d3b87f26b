sawplan_layer(relief SOURCES balance.c bridge.c relief.c USES machine mesh)
