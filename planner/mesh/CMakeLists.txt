sawplan_layer(mesh
  SOURCES builder.c decimal.c encoding.c read.c stl_ascii.c stl_binary.c stl_write.c watertight.c words.c
  USES base)
