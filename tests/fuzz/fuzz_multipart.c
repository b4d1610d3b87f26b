/* The first line is the Content-Type, and the rest the body. */
#include "fuzz.h"

#include "request/multipart.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data, *body = size ? memchr(text, '\n', size) : NULL;
    char *type = body ? strndup(text, (size_t)(body++ - text)) : NULL;
    problem why = {0};
    form found;
    if (is_multipart(type) && multipart_read(type, body, size - (size_t)(body - text), &found, &why))
        for (const form_part *part = found.parts; part < found.parts + found.count; part++)
            ensure(part->data >= body && part->size <= size && part->data + part->size <= text + size);
    problem_free(&why);
    free(type);
    return 0;
}
