sawplan_layer(slice
  SOURCES contacts.c drop_cutter.c figures.c passes.c planes.c row.c slice.c target_contacts.c
  USES height_map)
