pkg_check_modules(QHULL REQUIRED IMPORTED_TARGET GLOBAL qhull_r)
sawplan_layer(geometry
  SOURCES barrier.c enclosing_ellipsoid.c enclosing_sphere.c envelope.c gjk.c hull.c linear.c octree.c points.c
          polygon.c polytope.c polytope_faces.c outliers.c refine.c projection.c surface.c wrap.c triangle.c
          hull_create.c
          decimate.c ray_cast.c surface_distance.c
  USES base
  LIBRARIES PkgConfig::QHULL)
