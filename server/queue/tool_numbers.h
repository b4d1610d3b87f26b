/* The T numbers by which a program that is to be verified means the saw and the mill. */
#ifndef SERVER_TOOL_NUMBERS_H
#define SERVER_TOOL_NUMBERS_H

#include <stddef.h>

/* Seven digits, which is as long as the reader lets a word be. */
enum { MAX_TOOL_NUMBER = 9999999 };

typedef struct {
    size_t saw, mill;
} tool_numbers;

#endif
