# Not `machine`: a check that shared the planner's clearance code would share its mistakes.
sawplan_layer(simulate
  SOURCES break_off.c bsp_blank_convex.c bsp_blank_mesh.c halfspace.c point_in_mesh.c carve.c checks.c faces.c head.c leftover.c pieces.c probe.c simulate.c stock_mesh.c bsp_stock.c swept_volume.c
  USES geometry mesh post)
