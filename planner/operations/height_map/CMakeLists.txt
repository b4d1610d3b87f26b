sawplan_layer(height_map SOURCES height_map.c workpiece.c USES interface)
