/* Matches O-words as a parser matches brackets.
 *
 * 1. Go through the lines with a stack of the constructs that are open.
 * 2. Link each line that continues, leaves or closes a construct to the open one with its label.
 * 3. Sort the subroutines by label, since a call may come before its subroutine. */
#include "gcode_outline.h"

#include "gcode_expression.h"
#include "gcode_words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Bounds the outline's memory to about 14 MB. */
enum { MAX_STATEMENTS = 100000 };

/* "ELSEIF" is tried before "ELSE", which is its prefix. */
static const char *const keywords[SP_O_KEYWORD_COUNT] = {
    [SP_O_PROGRAM] = "",         [SP_O_SUB] = "SUB",     [SP_O_ENDSUB] = "ENDSUB",
    [SP_O_RETURN] = "RETURN",    [SP_O_CALL] = "CALL",   [SP_O_IF] = "IF",
    [SP_O_ELSEIF] = "ELSEIF",    [SP_O_ELSE] = "ELSE",   [SP_O_ENDIF] = "ENDIF",
    [SP_O_WHILE] = "WHILE",      [SP_O_DO] = "DO",       [SP_O_ENDWHILE] = "ENDWHILE",
    [SP_O_REPEAT] = "REPEAT",    [SP_O_BREAK] = "BREAK", [SP_O_ENDREPEAT] = "ENDREPEAT",
    [SP_O_CONTINUE] = "CONTINUE"};

typedef struct {
    sp_o_outline *outline;
    sp_error *error;
    struct {
        size_t opener, last_branch;
    } open[SP_MAX_O_NESTING];
    int open_count;
} matcher;

bool sp_gcode_to_o_word(sp_gcode_text *line) {
    while (sp_gcode_take(line, '/'))
        continue;
    sp_gcode_text ahead = *line;
    if (sp_gcode_take(&ahead, 'N'))
        while (sp_starts_number(sp_gcode_peek(&ahead)))
            ahead.at++;
    if (!sp_gcode_take(&ahead, 'O'))
        return false;
    *line = ahead;
    return true;
}

bool sp_label_of_number(double number, char label[SP_GCODE_NAME_SIZE], sp_error *error) {
    double whole = 0;
    if (!sp_round_whole(number, &whole) || whole < 0 || whole > INT32_MAX)
        return sp_gcode_refuse(error, "%g is not the number of an O-word", number);
    snprintf(label, SP_GCODE_NAME_SIZE, "%ld", (long)whole);
    return true;
}

bool sp_gcode_o_word(sp_gcode_text *line, const sp_parameters *parameters, sp_o_word *word) {
    const bool is_named = sp_gcode_take(line, '<');
    const bool is_computed = !is_named && (sp_gcode_peek(line) == '[' || sp_gcode_peek(line) == '#');
    *word = (sp_o_word){.keyword = SP_O_CALL};
    if (is_computed && !parameters)
        return true;
    if (is_named) {
        if (!sp_gcode_name(line, word->label))
            return false;
    } else {
        double number = 0;
        const bool is_read =
            is_computed ? sp_gcode_value(line, parameters, &number) : sp_gcode_number(line, &number);
        if (!is_read || !sp_label_of_number(number, word->label, line->error))
            return false;
    }
    word->keyword = SP_O_PROGRAM;
    for (sp_o_keyword keyword = SP_O_SUB; keyword < SP_O_KEYWORD_COUNT; keyword++) {
        if (sp_gcode_keyword(line, keywords[keyword])) {
            word->keyword = keyword;
            break;
        }
    }
    if (is_computed && word->keyword != SP_O_CALL)
        return sp_gcode_refuse(line->error, "only a call can have an O-word that is worked out");
    return true;
}

static sp_o_statement *opener_at(const matcher *match, int nesting) {
    return &match->outline->statements[match->open[nesting].opener];
}

static bool is_open_at(const matcher *match, int nesting, sp_o_keyword keyword, const char *label) {
    if (nesting < 0)
        return false;
    const sp_o_word *word = &opener_at(match, nesting)->word;
    return word->keyword == keyword && strcmp(word->label, label) == 0;
}

static bool refuse_unmatched(const matcher *match, const sp_o_word *word, const char *wanted) {
    return sp_gcode_refuse(match->error, "O%s %s matches no open O%s %s", word->label,
                           keywords[word->keyword], word->label, wanted);
}

static bool open_construct(matcher *match, size_t index) {
    sp_o_statement *statement = &match->outline->statements[index];
    if (match->open_count == SP_MAX_O_NESTING)
        return sp_gcode_refuse_size(match->error, "O-words nest deeper than the limit of %d",
                                    SP_MAX_O_NESTING);
    for (int nesting = 0; nesting < match->open_count; nesting++)
        if (statement->word.keyword == SP_O_SUB && opener_at(match, nesting)->word.keyword == SP_O_SUB)
            return sp_gcode_refuse(match->error, "a subroutine cannot be defined inside another");
    statement->nesting = match->open_count;
    match->open[match->open_count].opener = index;
    match->open[match->open_count].last_branch = index;
    match->open_count++;
    return true;
}

/* Links a branch or a closer to the innermost construct, which has to be an `opener` with its label. */
static bool continue_construct(matcher *match, size_t index, sp_o_keyword opener) {
    sp_o_statement *statements = match->outline->statements;
    const sp_o_word *word = &statements[index].word;
    const int top = match->open_count - 1;
    if (!is_open_at(match, top, opener, word->label))
        return refuse_unmatched(match, word, keywords[opener]);
    sp_o_statement *last_branch = &statements[match->open[top].last_branch];
    if (last_branch->word.keyword == SP_O_ELSE && word->keyword != SP_O_ENDIF)
        return sp_gcode_refuse(match->error, "O%s %s comes after its ELSE", word->label,
                               keywords[word->keyword]);
    last_branch->next_branch = index;
    match->open[top].last_branch = index;
    statements[index].opener = match->open[top].opener;
    if (word->keyword != SP_O_ELSEIF && word->keyword != SP_O_ELSE) {
        opener_at(match, top)->closer = index;
        match->open_count--;
    }
    return true;
}

/* Links a return to its subroutine, or a break or a continue to its loop, through whatever is open inside. */
static bool leave_construct(matcher *match, size_t index) {
    sp_o_statement *statement = &match->outline->statements[index];
    const char *label = statement->word.label;
    const bool returns = statement->word.keyword == SP_O_RETURN;
    for (int nesting = match->open_count - 1; nesting >= 0; nesting--) {
        const bool is_loop =
            is_open_at(match, nesting, SP_O_WHILE, label) || is_open_at(match, nesting, SP_O_DO, label);
        if (returns ? is_open_at(match, nesting, SP_O_SUB, label) : is_loop) {
            statement->opener = match->open[nesting].opener;
            return true;
        }
        /* A loop round a subroutine's definition is not running when the subroutine is. */
        if (opener_at(match, nesting)->word.keyword == SP_O_SUB)
            break;
    }
    return refuse_unmatched(match, &statement->word, returns ? "SUB" : "WHILE or DO");
}

/* Step 2. */
static bool link_statement(matcher *match, size_t index) {
    const sp_o_word *word = &match->outline->statements[index].word;
    switch (word->keyword) {
    case SP_O_WHILE:
        /* A while either closes a do, or opens a loop of its own. */
        if (is_open_at(match, match->open_count - 1, SP_O_DO, word->label))
            return continue_construct(match, index, SP_O_DO);
        return open_construct(match, index);
    case SP_O_SUB:
    case SP_O_IF:
    case SP_O_DO:
    case SP_O_REPEAT:
        return open_construct(match, index);
    case SP_O_ELSEIF:
    case SP_O_ELSE:
    case SP_O_ENDIF:
        return continue_construct(match, index, SP_O_IF);
    case SP_O_ENDSUB:
        return continue_construct(match, index, SP_O_SUB);
    case SP_O_ENDWHILE:
        return continue_construct(match, index, SP_O_WHILE);
    case SP_O_ENDREPEAT:
        return continue_construct(match, index, SP_O_REPEAT);
    case SP_O_RETURN:
    case SP_O_BREAK:
    case SP_O_CONTINUE:
        return leave_construct(match, index);
    default:
        return true;
    }
}

static bool add_statement(matcher *match, sp_o_statement statement) {
    sp_o_outline *outline = match->outline;
    if (outline->count == MAX_STATEMENTS)
        return sp_gcode_refuse_size(match->error, "the program has more than the limit of %d O-word lines",
                                    MAX_STATEMENTS);
    sp_o_statement *grown =
        sp_grow(outline->statements, &outline->capacity, outline->count + 1, sizeof *grown);
    if (!grown) {
        match->error->status = SP_NO_MEMORY;
        return false;
    }
    outline->statements = grown;
    statement.opener = outline->count;
    grown[outline->count++] = statement;
    return link_statement(match, statement.opener);
}

static int compare_words(const sp_o_word *first, const sp_o_word *second) {
    if (first->keyword != second->keyword)
        return first->keyword < second->keyword ? -1 : 1;
    return strcmp(first->label, second->label);
}

static int compare_callables(const void *first, const void *second) {
    const sp_o_statement *const *left = first;
    const sp_o_statement *const *right = second;
    return compare_words(&(*left)->word, &(*right)->word);
}

/* Step 3. */
static bool sort_callables(sp_o_outline *outline, sp_error *error) {
    outline->callable = calloc(outline->count + 1, sizeof(const sp_o_statement *));
    if (!outline->callable) {
        error->status = SP_NO_MEMORY;
        return false;
    }
    for (size_t i = 0; i < outline->count; i++) {
        const sp_o_statement *statement = &outline->statements[i];
        if (statement->word.keyword == SP_O_SUB || statement->word.keyword == SP_O_PROGRAM)
            outline->callable[outline->callable_count++] = statement;
    }
    qsort(outline->callable, outline->callable_count, sizeof(const sp_o_statement *), compare_callables);
    return true;
}

bool sp_o_outline_build(sp_o_outline *outline, sp_text_place start, const char *end, size_t *faulty_line,
                        sp_error *error) {
    matcher match = {.outline = outline, .error = error};
    for (sp_text_place place = start; place.at < end;) {
        const sp_text_place before = place;
        sp_gcode_text line = sp_gcode_take_line(&place, end, NULL);
        sp_o_word word;
        /* A line that cannot be read is refused only if it is run: it may be a note after the program's end.
         */
        if (!sp_gcode_to_o_word(&line) || !sp_gcode_o_word(&line, NULL, &word) || word.keyword == SP_O_CALL)
            continue;
        *faulty_line = place.lines_before;
        if (!add_statement(&match, (sp_o_statement){.word = word, .before = before, .after = place}))
            return false;
    }
    if (match.open_count > 0) {
        const sp_o_statement *unclosed = opener_at(&match, match.open_count - 1);
        *faulty_line = unclosed->after.lines_before;
        return sp_gcode_refuse(error, "O%s %s is never closed", unclosed->word.label,
                               keywords[unclosed->word.keyword]);
    }
    return sort_callables(outline, error);
}

static int compare_lines(const void *line, const void *statement) {
    const size_t wanted = *(const size_t *)line;
    const size_t found = ((const sp_o_statement *)statement)->after.lines_before;
    if (wanted == found)
        return 0;
    return wanted < found ? -1 : 1;
}

const sp_o_statement *sp_o_outline_at_line(const sp_o_outline *outline, size_t line) {
    if (outline->count == 0)
        return NULL;
    return bsearch(&line, outline->statements, outline->count, sizeof *outline->statements, compare_lines);
}

const sp_o_statement *sp_o_outline_find_callable(const sp_o_outline *outline, const sp_o_word *word,
                                                 sp_error *error) {
    const char *kind = word->keyword == SP_O_SUB ? "subroutine" : "subprogram";
    const sp_o_statement wanted = {.word = *word};
    const sp_o_statement *key = &wanted;
    const sp_o_statement **first = outline->callable;
    const sp_o_statement **found =
        bsearch(&key, first, outline->callable_count, sizeof(const sp_o_statement *), compare_callables);
    if (!found) {
        sp_describe_error(error, SP_INVALID_PROGRAM, "",
                          "%s O%s is not in this file, and no other file is read", kind, word->label);
        return NULL;
    }
    /* Equal labels are neighbours in the sorted list. */
    const sp_o_statement **last = first + outline->callable_count - 1;
    if ((found > first && compare_callables(found - 1, found) == 0) ||
        (found < last && compare_callables(found + 1, found) == 0)) {
        sp_describe_error(error, SP_INVALID_PROGRAM, "", "%s O%s is defined twice", kind, word->label);
        return NULL;
    }
    return *found;
}

void sp_o_outline_free(sp_o_outline *outline) {
    free(outline->statements);
    free(outline->callable);
}
