# Not `machine`: a check that shared the planner's clearance code would share its mistakes.
sawplan_layer(simulate
  SOURCES break_off.c bsp_blank_convex.c bsp_blank_mesh.c bsp_pieces.c bsp_stock.c carve.c carve_region.c cell_parts.c
          check_clearance.c check_mill_pass.c check_pieces.c check_saw_pass.c check_spindle.c check_tipping.c
          engagement_grid.c engagement_pieces.c faces.c findings.c fins.c follow.c halfspace.c head_bodies.c
          interference.c kerf_planes.c leftover.c leftover_ply.c occupancy.c point_in_mesh.c probe.c settle.c simulate.c
          stock_mesh.c sweep_log.c swept_bounds.c swept_volume.c
  USES geometry mesh gcode)
