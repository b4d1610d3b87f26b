sawplan_layer(target
  SOURCES closed_surface.c cloud_sheet.c protrusion.c solid_volume.c target.c thickness.c
  USES base geometry mesh)
