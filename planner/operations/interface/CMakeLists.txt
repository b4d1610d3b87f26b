sawplan_layer(interface SOURCES follower.c kerf_list.c measure.c operation.c replay.c USES base machine stock target)
