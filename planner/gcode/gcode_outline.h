/* The O-word lines of a program, and which of them belong together. With this outline a jump costs nothing,
 * however many lines it passes over. */
#ifndef SP_GCODE_OUTLINE_H
#define SP_GCODE_OUTLINE_H

#include "gcode_parameters.h"

/* Of loops, conditions and a subroutine within each other. */
enum { SP_MAX_O_NESTING = 32 };

typedef enum {
    SP_O_PROGRAM, /* "O100" with no keyword: the number of a program, which M98 can call */
    SP_O_SUB,
    SP_O_ENDSUB,
    SP_O_RETURN,
    SP_O_CALL,
    SP_O_IF,
    SP_O_ELSEIF,
    SP_O_ELSE,
    SP_O_ENDIF,
    SP_O_WHILE,
    SP_O_ENDWHILE,
    SP_O_DO,
    SP_O_REPEAT,
    SP_O_ENDREPEAT,
    SP_O_BREAK,
    SP_O_CONTINUE,
    SP_O_KEYWORD_COUNT
} sp_o_keyword;

typedef struct {
    sp_o_keyword keyword;
    char label[SP_GCODE_NAME_SIZE]; /* a name, or a number without leading zeros */
} sp_o_word;

/* The links are indices of statements. */
typedef struct {
    sp_o_word word;
    sp_text_place before, after; /* its line */
    size_t opener;      /* the sub, if, while, do or repeat that it belongs to, which may be itself */
    size_t closer;      /* of an opener: the line that ends it */
    size_t next_branch; /* of an if or an elseif: the elseif, else or endif that follows */
    int nesting;        /* of an opener: how many others enclose it */
} sp_o_statement;

/* Starts zeroed. */
typedef struct {
    sp_o_statement *statements; /* in the order of their lines */
    size_t count, capacity;
    const sp_o_statement **callable; /* subs and numbered programs, sorted for searching */
    size_t callable_count;
} sp_o_outline;

/* Takes a "/", a line number and the "O", if the line goes on with one. Block delete is taken to be off. */
bool sp_gcode_to_o_word(sp_gcode_text *line);

/* After the "O", takes the label and the keyword. Only a call may have a label that has to be worked out;
 * with NULL for `parameters`, such a line is given as a call with an empty label. */
bool sp_gcode_o_word(sp_gcode_text *line, const sp_parameters *parameters, sp_o_word *word);

/* The label of a number, which has to be whole. */
bool sp_label_of_number(double number, char label[SP_GCODE_NAME_SIZE], sp_error *error);

/* Outlines the text from `start` to `end`. After a failure, `*faulty_line` is where the fault is. */
bool sp_o_outline_build(sp_o_outline *outline, sp_text_place start, const char *end, size_t *faulty_line,
                        sp_error *error);

/* The statement on this line, or NULL. */
const sp_o_statement *sp_o_outline_at_line(const sp_o_outline *outline, size_t line);

/* The one sub or numbered program that `word` opens. NULL after a refusal. */
const sp_o_statement *sp_o_outline_find_callable(const sp_o_outline *outline, const sp_o_word *word,
                                                 sp_error *error);

void sp_o_outline_free(sp_o_outline *outline);

#endif
