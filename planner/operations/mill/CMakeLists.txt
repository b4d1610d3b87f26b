pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)

sawplan_layer(mill
  SOURCES areas.c crossing.c levels.c mill.c orientation.c polylines.c raster.c rest_stone.c row.c toolpath.c
          zigzag.c
  USES height_map
  LIBRARIES PkgConfig::GEOS)
