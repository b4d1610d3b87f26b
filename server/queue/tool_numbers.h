/* The T numbers by which a program that is to be verified means the saw and the mill. */
#ifndef SERVER_TOOL_NUMBERS_H
#define SERVER_TOOL_NUMBERS_H

/* Seven digits, which is as long as the reader lets a word be. */
enum { MAX_TOOL_NUMBER = 9999999 };

#endif
