sawplan_layer(block
  SOURCES advice.c block.c chain.c cuts.c farthest_corner.c mutate.c offcut.c optimize.c
  USES base geometry machine)
