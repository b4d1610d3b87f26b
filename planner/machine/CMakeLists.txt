sawplan_layer(machine
  SOURCES air.c hub.c kerf.c link.c plunge.c profiles.c program.c head_model.c sawyer.c steps.c sweep.c trip.c
  USES base geometry stock)
