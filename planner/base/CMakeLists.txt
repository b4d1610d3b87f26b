sawplan_layer(base SOURCES base.c checker.c text.c warn.c)
