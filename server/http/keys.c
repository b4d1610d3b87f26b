#include "http/keys.h"

#include "system/digest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_KEYS = 1024, MAX_FILE_BYTES = 1 << 20, LINE_SIZE = 1024 };

typedef struct {
    char name[CALLER_SIZE], hash[SHA256_HEX_SIZE];
    permission role;
} key;

struct key_ring {
    size_t count;
    key keys[MAX_KEYS];
};

/* Returns what is wrong with the line, or NULL. */
static const char *add_key(key_ring *ring, char *line) {
    char *rest = NULL;
    const char *name = strtok_r(line, " \t\r", &rest), *role = strtok_r(NULL, " \t\r", &rest);
    const char *secret = strtok_r(NULL, " \t\r", &rest), *more = strtok_r(NULL, " \t\r", &rest);
    if (!name || name[0] == '#')
        return NULL;
    if (!secret || (more && more[0] != '#'))
        return "must be `name role key`";
    if (strcasecmp(role, "read") != 0 && strcasecmp(role, "write") != 0)
        return "has a role other than read or write";
    if (strlen(name) >= CALLER_SIZE || ring->count == MAX_KEYS)
        return "has a name over 63 bytes, or is past the limit of 1024 keys";
    key *added = &ring->keys[ring->count++];
    snprintf(added->name, sizeof added->name, "%s", name);
    added->role = strcasecmp(role, "write") == 0 ? NEEDS_WRITE : NEEDS_READ;
    if (!sha256_hex(secret, strlen(secret), added->hash))
        return "cannot be hashed";
    for (const key *earlier = ring->keys; earlier < added; earlier++)
        if (strcmp(earlier->hash, added->hash) == 0)
            return "repeats an earlier key";
    return NULL;
}

static bool read_keys(key_ring *ring, const char *at, const char *end, problem *why) {
    at += end - at >= 3 && memcmp(at, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (size_t number = 1; at < end; number++) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        const size_t length = (size_t)((line_end ? line_end : end) - at);
        char line[LINE_SIZE] = "";
        const char *wrong = length >= sizeof line || memchr(at, 0, length)
                                ? "is too long, or is not UTF-8 text"
                                : add_key(ring, memcpy(line, at, length));
        if (wrong)
            return refuse(why, PROBLEM_BAD_REQUEST, "line %zu %s", number, wrong);
        at += length + (line_end != NULL);
    }
    return ring->count || refuse(why, PROBLEM_BAD_REQUEST, "the file holds no key");
}

key_ring *keys_load(const char *path, problem *why) {
    file_view file;
    if (!file_view_path(path, MAX_FILE_BYTES, &file)) {
        refuse_for_errno(why, "read the keys");
        return NULL;
    }
    key_ring *ring = calloc(1, sizeof *ring);
    const bool read = ring ? read_keys(ring, file.data, file.data + file.size, why) : refuse_for_memory(why);
    file_view_close(&file);
    if (read)
        return ring;
    free(ring);
    return NULL;
}

permission keys_look_up(const key_ring *ring, const char *secret, char name[CALLER_SIZE]) {
    char hash[SHA256_HEX_SIZE];
    const key *found = NULL;
    if (!sha256_hex(secret, strlen(secret), hash))
        return NEEDS_NOTHING;
    for (const key *each = ring->keys; each < ring->keys + ring->count; each++)
        found = secrets_match(each->hash, hash, sizeof hash) ? each : found;
    if (found)
        memcpy(name, found->name, CALLER_SIZE);
    return found ? found->role : NEEDS_NOTHING;
}
