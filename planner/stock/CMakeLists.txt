sawplan_layer(stock
  SOURCES contour.c convex_stone.c cover.c enclose.c mill_sweep.c node_mask.c pieces.c planes_mesh.c sawn_area.c
          stability.c stock.c tri_dexel.c
  USES base geometry)
