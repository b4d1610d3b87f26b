sawplan_layer(offcut SOURCES loose_piece.c offcut.c reuse_box.c USES interface)
