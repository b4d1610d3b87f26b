sawplan_layer(machine SOURCES profiles.c USES base)
