sawplan_layer(block
  SOURCES advice.c anneal.c block.c chain.c cuts.c farthest_corner.c mutate.c offcut.c optimize.c real_stone.c
          reuse_box.c row.c
  USES interface)
