sawplan_layer(relief SOURCES bridge.c relief.c USES machine mesh)
