sawplan_layer(slice SOURCES figures.c hub_path.c passes.c rests.c slice.c USES height_map)
