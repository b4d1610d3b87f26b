/* Which line runs next: subroutines, loops and conditions. */
#ifndef SP_GCODE_FLOW_H
#define SP_GCODE_FLOW_H

#include "gcode_outline.h"
#include "gcode_words.h"

typedef struct {
    bool is_subprogram;        /* called by M98, and not by an O-word */
    sp_text_place entry, exit; /* its first line, and the line after the call */
    double passes_left;        /* of M98's L */
    double callers_parameters[SP_MAX_ARGUMENTS];
    double repeats_left[SP_MAX_O_NESTING]; /* by the nesting of each repeat that is running */
} sp_call_frame;

/* Starts zeroed but for the first four members, with `next` at `start`. */
typedef struct {
    sp_parameters *parameters;
    sp_text_place start, next;
    const char *end;

    sp_call_frame
        frames[SP_MAX_CALL_DEPTH + 1]; /* by the parameters' call depth; the first is the main program's */
    bool seeks_branch;                 /* the next line follows a condition that was false */
    size_t furthest_line, lines_repeated;

    /* The outline is built when a line first needs it. Most programs never do. */
    bool is_outlined;
    sp_o_outline outline;
    sp_error outline_error;
    size_t outline_faulty_line;
} sp_flow;

/* Takes the next line, and makes it the controller's current one. There has to be one. */
sp_gcode_text sp_flow_take_line(sp_flow *flow);

/* Runs an O-word that is more than a program's number. `line` is at what follows its keyword. */
bool sp_flow_run_o_word(sp_flow *flow, const sp_o_word *word, sp_gcode_text *line);

/* Runs a block with M98 or M99. */
bool sp_flow_run_m98_or_m99(sp_flow *flow, const sp_block *block);

#endif
