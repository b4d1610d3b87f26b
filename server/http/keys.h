/* The keys of --api-keys. Only their hashes are kept. */
#ifndef SERVER_KEYS_H
#define SERVER_KEYS_H

#include "http/exchange.h"

typedef struct key_ring key_ring;

/* Reads lines of `name role key`. NULL after a refusal, which quotes nothing from the file. Free with free().
 */
key_ring *keys_load(const char *path, problem *why);

/* What the key permits; NEEDS_NOTHING if it is unknown. It takes the same time whichever key is near. */
permission keys_look_up(const key_ring *ring, const char *secret, char name[CALLER_SIZE]);

#endif
