pkg_check_modules(ARCHIVES REQUIRED IMPORTED_TARGET expat libzip zlib)

sawplan_layer(mesh
  SOURCES archive.c builder.c decimal.c encoding.c obj.c off.c open_edges.c ply.c ply_header.c preview.c read.c scanner.c scene.c
          stl_ascii.c stl_binary.c stl_write.c threemf.c watertight.c words.c xml.c xyz.c
  USES base
  LIBRARIES PkgConfig::ARCHIVES)
