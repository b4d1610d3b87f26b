sawplan_layer(machine
  SOURCES air.c approach.c approach_search.c cut_planner.c head_model.c hub.c kerf.c link.c plunge.c profiles.c
          program.c step_cut.c traverse.c
  USES base geometry stock)
