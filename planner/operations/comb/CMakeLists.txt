sawplan_layer(comb
  SOURCES advice.c aim.c anneal.c comb.c depths.c drop.c forecast.c kerf_moves.c lineup.c notch.c pedestal.c problem.c
          round.c row.c safe_depth.c samples.c sawing.c search.c standing.c survey.c
  USES interface offcut)
# Without it the compiler will not take several samples at a time in a loop that chooses. No result changes.
target_compile_options(sp_comb PRIVATE -fno-trapping-math)
