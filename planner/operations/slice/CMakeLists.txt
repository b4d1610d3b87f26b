sawplan_layer(slice
  SOURCES contacts.c drop_cutter.c figures.c kerf_section.c passes.c planes.c row.c slice.c
          stretch.c target_contacts.c
  USES height_map)
