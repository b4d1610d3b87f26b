sawplan_layer(height_map SOURCES balance.c bridge.c height_map.c USES machine mesh)
