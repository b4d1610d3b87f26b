sawplan_layer(stock SOURCES convex_stone.c stability.c USES base geometry)
