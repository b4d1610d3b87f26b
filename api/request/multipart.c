#include "request/multipart.h"

#include <string.h>
#include <strings.h>

enum { BOUNDARY_SIZE = 256, HEADER_SIZE = 4096, MOST_HEADERS = 32 };

#define MALFORMED(...) refuse(why, PROBLEM_INVALID_MULTIPART, __VA_ARGS__)

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

static bool starts_with(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

bool is_multipart(const char *content_type) {
    return content_type && starts_with(skip_spaces(content_type), "multipart/");
}

/* Copies a quoted or a bare value, cut to `size`, and returns where it ends. Browsers write a file name's
 * backslashes as they are, so one escapes only a quote that more of the value follows. */
static const char *read_value(const char *at, char *value, size_t size) {
    const bool quoted = *at == '"';
    size_t used = 0;
    for (at += quoted; *at && (quoted ? *at != '"' : !strchr("; \t", *at)); at++) {
        at += quoted && at[0] == '\\' && at[1] == '"' && at[2] && at[2] != ';';
        if (used + 1 < size)
            value[used++] = *at;
    }
    value[used] = '\0';
    return at;
}

/* From a header such as `form-data; name="job"`. Leaves `value` empty if there is no such parameter. */
static void find_parameter(const char *header, const char *name, char *value, size_t size) {
    for (const char *at = strchr(header, ';'); at; at = strchr(at, ';')) {
        const char *key = skip_spaces(at + 1);
        const size_t length = strcspn(key, "=; \t");
        at = skip_spaces(key + length);
        if (*at != '=')
            continue;
        at = read_value(skip_spaces(at + 1), value, size);
        if (length == strlen(name) && starts_with(key, name))
            return;
    }
    value[0] = '\0';
}

typedef struct {
    const char *at, *end;
    char boundary[BOUNDARY_SIZE];
    size_t boundary_length;
    bool uses_crlf, closed;
} scanner;

/* If a delimiter's line starts at `line`, moves past it. */
static bool take_delimiter(scanner *in, const char *line) {
    const size_t length = in->boundary_length + 2;
    if ((size_t)(in->end - line) < length || line[0] != '-' || line[1] != '-' ||
        memcmp(line + 2, in->boundary, in->boundary_length) != 0)
        return false;
    const char *at = line + length;
    const bool closes = in->end - at >= 2 && at[0] == '-' && at[1] == '-';
    for (at += closes ? 2 : 0; at < in->end && (*at == ' ' || *at == '\t' || *at == '\r');)
        at++;
    if (at < in->end ? *at != '\n' : !closes)
        return false;
    in->at = at + (at < in->end);
    in->closed = closes;
    return true;
}

/* Returns the start of the next delimiter's line, or NULL. */
static const char *pass_delimiter(scanner *in) {
    const char *line = in->at;
    for (; !take_delimiter(in, line); line++) {
        line = memchr(line, '\n', (size_t)(in->end - line));
        if (!line)
            break;
    }
    return line;
}

static bool read_header(const char *line, form_part *part, problem *why) {
    static const char disposition[] = "content-disposition:", encoding[] = "content-transfer-encoding:";
    if (starts_with(line, disposition))
        find_parameter(line, "name", part->name, sizeof part->name);
    if (!starts_with(line, encoding))
        return true;
    const char *value = skip_spaces(line + sizeof encoding - 1);
    return starts_with(value, "binary") || starts_with(value, "8bit") || starts_with(value, "7bit") ||
           MALFORMED("a part has the transfer encoding \"%.40s\"; send its bytes as they are", value);
}

static bool read_headers(scanner *in, form_part *part, problem *why) {
    for (int count = 0; count < MOST_HEADERS; count++) {
        const size_t left = (size_t)(in->end - in->at);
        const char *end = memchr(in->at, '\n', left < HEADER_SIZE ? left : HEADER_SIZE);
        if (!end)
            break;
        char line[HEADER_SIZE];
        const size_t length = (size_t)(end - in->at) - (end > in->at && end[-1] == '\r');
        memcpy(line, in->at, length);
        line[length] = '\0';
        in->at = end + 1;
        if (length == 0)
            return true;
        if (!read_header(line, part, why))
            return false;
    }
    return MALFORMED("a part's headers do not end with an empty line; the body may be truncated");
}

static bool read_part(scanner *in, form_part *part, problem *why) {
    *part = (form_part){0};
    if (!read_headers(in, part, why))
        return false;
    part->data = in->at;
    const char *end = pass_delimiter(in);
    if (!end)
        return MALFORMED("the body is truncated: no boundary follows the part \"%s\"", part->name);
    /* The line end before a delimiter belongs to it. */
    end -= end > part->data;
    end -= in->uses_crlf && end > part->data && end[-1] == '\r';
    part->size = (size_t)(end - part->data);
    return true;
}

bool multipart_read(const char *content_type, const char *body, size_t size, form *found, problem *why) {
    scanner in = {.at = body, .end = body + size};
    found->count = 0;
    find_parameter(content_type, "boundary", in.boundary, sizeof in.boundary);
    in.boundary_length = strlen(in.boundary);
    if (!in.boundary_length)
        return MALFORMED("the Content-Type has no boundary; let the HTTP client write that header itself");
    if (!pass_delimiter(&in))
        return MALFORMED("the boundary that the Content-Type names is not in the body");
    in.uses_crlf = in.at[-2] == '\r';
    while (!in.closed) {
        if (found->count == MAX_PARTS)
            return MALFORMED("the body has more than %d parts", MAX_PARTS);
        if (!read_part(&in, &found->parts[found->count++], why))
            return false;
    }
    return true;
}
