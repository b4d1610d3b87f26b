/* RFC 8259's grammar, to the letter. cJSON lets much else through and cannot say where a text goes wrong. */
#ifndef API_JSON_SYNTAX_H
#define API_JSON_SYNTAX_H

#include "json/problem.h"

/* `text[size]` is NUL. A refusal names the line and column. */
bool json_check_syntax(const char *text, size_t size, size_t max_depth, problem *why);

#endif
