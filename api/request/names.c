#include "request/names.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_COMPARED = 64 };

int names_find(const char *const *names, const char *name) {
    for (int i = 0; names && names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Levenshtein's distance, ignoring letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t row[LONGEST_COMPARED + 1] = {0};
    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            size_t changed = diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = smaller(changed, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

const char *names_nearest(const char *const *names, const char *typed) {
    const size_t typed_length = strnlen(typed, LONGEST_COMPARED);
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (; *names; names++) {
        size_t length = strnlen(*names, LONGEST_COMPARED);
        size_t distance = edit_distance(typed, typed_length, *names, length);
        size_t shared = smaller(length, typed_length);
        /* The commonest slip is a missing or different unit: "feed" for "feed_mm_min". */
        if (shared >= 3 && strncasecmp(typed, *names, shared) == 0)
            distance = smaller(distance, 1);
        if (distance <= length / 2 && distance < least) {
            least = distance;
            nearest = *names;
        }
    }
    return nearest;
}

const char *names_hint(const char *const *names, const char *typed, char hint[NAMES_HINT_SIZE]) {
    const char *nearest = names_nearest(names, typed);
    if (nearest) {
        snprintf(hint, NAMES_HINT_SIZE, "did you mean \"%s\"?", nearest);
        return hint;
    }
    snprintf(hint, NAMES_HINT_SIZE, "%s", names[0] ? "use one of" : "none is taken here");
    for (size_t i = 0; names[i]; i++) {
        size_t used = strlen(hint);
        snprintf(hint + used, NAMES_HINT_SIZE - used, "%s %s", i ? "," : "", names[i]);
    }
    return hint;
}

int names_find_any_case(const char *const *names, const char *name) {
    for (int i = 0; names && names[i]; i++)
        if (strcasecmp(names[i], name) == 0)
            return i;
    return -1;
}
