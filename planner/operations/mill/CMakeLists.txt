pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)

sawplan_layer(mill SOURCES areas.c levels.c mill.c orientation.c raster.c zigzag.c USES height_map LIBRARIES PkgConfig::GEOS)
