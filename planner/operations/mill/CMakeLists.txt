pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos)

sawplan_layer(mill
  SOURCES areas.c levels.c lowering.c mill.c orientation.c polylines.c raster.c toolpath.c zigzag.c
  USES height_map
  LIBRARIES PkgConfig::GEOS)
