/* Checking UTF-8, and making users' text safe to show. */
#ifndef API_UTF8_H
#define API_UTF8_H

#include "json/buffer.h"

/* The length of the character that starts NUL-terminated `text`, or 0 if it is not well-formed UTF-8. */
size_t utf8_length(const char *text);

bool utf8_is_valid(const char *text);

/* Adds text that starts with ASCII or a byte-order mark, in any of Unicode's encodings, as UTF-8 with no
 * mark. False if wide text is ill-formed. */
bool utf8_from_unicode(const char *text, size_t size, buffer *out);

/* Replaces control characters and ill-formed bytes by '?', so that the text can neither drive a terminal
 * nor forge a log line. */
void utf8_make_printable(char *text);

#endif
