sawplan_layer(job SOURCES defaults.c check.c USES base machine)
