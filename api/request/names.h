/* Lists of names that end with NULL: finding one, and helping someone who mistyped it. */
#ifndef API_NAMES_H
#define API_NAMES_H

#include <stddef.h>

enum { NAMES_HINT_SIZE = 400 };

/* The position of `name`, or -1. `names` may be NULL. */
int names_find(const char *const *names, const char *name);
int names_find_any_case(const char *const *names, const char *name);

/* The name that `typed` most likely stands for, or NULL if none is close. */
const char *names_nearest(const char *const *names, const char *typed);

/* Writes `did you mean "x"?` if a name is close, and else lists them all. Returns `hint`. */
const char *names_hint(const char *const *names, const char *typed, char hint[NAMES_HINT_SIZE]);

#endif
