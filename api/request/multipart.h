/* multipart/form-data (RFC 7578), as the usual clients write it. */
#ifndef API_MULTIPART_H
#define API_MULTIPART_H

#include "json/problem.h"

enum { MAX_PARTS = 8, PART_NAME_SIZE = 64 };

typedef struct {
    char name[PART_NAME_SIZE]; /* cut short if it is longer; empty for none */
    const char *data;          /* within the body */
    size_t size;
} form_part;

typedef struct {
    form_part parts[MAX_PARTS];
    size_t count;
} form;

/* `content_type` may be NULL. */
bool is_multipart(const char *content_type);

bool multipart_read(const char *content_type, const char *body, size_t size, form *found, problem *why);

#endif
