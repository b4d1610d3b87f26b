sawplan_layer(block
  SOURCES advice.c anneal.c block.c chain.c cuts.c farthest_corner.c look_ahead.c mutate.c optimize.c real_stone.c row.c
  USES interface offcut)
