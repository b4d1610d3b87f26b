sawplan_layer(base SOURCES base.c text.c)
