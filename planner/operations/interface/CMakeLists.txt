sawplan_layer(interface SOURCES measure.c operation.c USES base machine stock target)
