#include "json/json_syntax.h"

#include "json/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *at, *end;
    size_t depth_left;
    bool too_deep;
    const char *complaint;
} scanner;

static bool complain(scanner *scan, const char *complaint) {
    if (scan->at == scan->end)
        complaint = "the text ends too early";
    else if (!*scan->at)
        complaint = "a NUL byte is not allowed";
    scan->complaint = complaint;
    return false;
}

static bool take(scanner *scan, const char *word) {
    size_t length = strlen(word);
    if (strncmp(scan->at, word, length) != 0)
        return false;
    scan->at += length;
    return true;
}

static void skip_space(scanner *scan) {
    scan->at += strspn(scan->at, " \t\r\n");
}

static bool take_digits(scanner *scan) {
    size_t count = strspn(scan->at, "0123456789");
    scan->at += count;
    return count || complain(scan, "expected a digit");
}

static bool scan_number(scanner *scan) {
    const char *start = scan->at;
    take(scan, "-");
    if (scan->at[0] == '0' && isdigit((unsigned char)scan->at[1]))
        return complain(scan, "a number cannot start with 0; write it without separators");
    if (!take_digits(scan) || (take(scan, ".") && !take_digits(scan)))
        return false;
    if (take(scan, "e") || take(scan, "E")) {
        scan->at += *scan->at == '+' || *scan->at == '-';
        if (!take_digits(scan))
            return false;
    }
    /* Some releases of cJSON read no further than this. */
    return scan->at - start < 64 || complain(scan, "a number has more than 63 characters");
}

/* The value of a \uXXXX escape, or -1. */
static long take_code_unit(scanner *scan) {
    char digits[5] = "";
    if (!take(scan, "\\u"))
        return -1;
    for (size_t i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)*scan->at))
            return -1;
        digits[i] = *scan->at++;
    }
    return strtol(digits, NULL, 16);
}

static bool scan_escape(scanner *scan) {
    if (scan->at[1] && strchr("\"\\/bfnrt", scan->at[1])) {
        scan->at += 2;
        return true;
    }
    long unit = take_code_unit(scan);
    if (unit < 0)
        return complain(scan, "a string has an unknown escape; write a backslash as \\\\");
    if (unit < 0xD800 || unit > 0xDFFF)
        return true;
    long second = unit < 0xDC00 ? take_code_unit(scan) : -1;
    return (second >= 0xDC00 && second <= 0xDFFF) || complain(scan, "a string has half of a surrogate pair");
}

static bool scan_string(scanner *scan) {
    scan->at++;
    while (*scan->at != '"') {
        size_t length = utf8_length(scan->at);
        if (!length)
            return complain(scan, "a string is not UTF-8; save the text as UTF-8");
        if ((unsigned char)*scan->at < ' ')
            return complain(scan, "a string is not closed, or has a control character that is not escaped");
        if (*scan->at != '\\')
            scan->at += length;
        else if (!scan_escape(scan))
            return false;
    }
    scan->at++;
    return true;
}

static bool scan_key(scanner *scan) {
    if (*scan->at != '"')
        return complain(scan, "expected a field name in double quotes");
    if (!scan_string(scan))
        return false;
    skip_space(scan);
    return take(scan, ":") || complain(scan, "expected a colon");
}

static bool scan_value(scanner *scan);

static bool scan_container(scanner *scan) {
    const bool is_object = *scan->at == '{';
    const char *closer = is_object ? "}" : "]";
    if (!scan->depth_left) {
        scan->too_deep = true;
        return false;
    }
    scan->depth_left--;
    scan->at++;
    skip_space(scan);
    for (bool first = true; !take(scan, closer); first = false) {
        if (!first && !take(scan, ","))
            return complain(scan, is_object ? "expected a comma or }" : "expected a comma or ]");
        skip_space(scan);
        if (*scan->at == *closer)
            return complain(scan, "a comma cannot come before a closing bracket");
        if ((is_object && !scan_key(scan)) || !scan_value(scan))
            return false;
        skip_space(scan);
    }
    scan->depth_left++;
    return true;
}

static bool scan_value(scanner *scan) {
    skip_space(scan);
    if (*scan->at == '{' || *scan->at == '[')
        return scan_container(scan);
    if (*scan->at == '"')
        return scan_string(scan);
    if (*scan->at == '-' || isdigit((unsigned char)*scan->at))
        return scan_number(scan);
    return take(scan, "true") || take(scan, "false") || take(scan, "null") ||
           complain(scan,
                    "expected a value: a finite number, a string, an object, an array, true, false or null");
}

bool json_check_syntax(const char *text, size_t size, size_t max_depth, problem *why) {
    scanner scan = {.at = text, .end = text + size, .depth_left = max_depth};
    if (scan_value(&scan)) {
        skip_space(&scan);
        if (scan.at == scan.end)
            return true;
        complain(&scan, "more text follows the end of the JSON value");
    }
    if (scan.too_deep)
        return refuse(why, PROBLEM_LIMIT_EXCEEDED,
                      "the JSON nests deeper than the limit of %zu levels (--max-json-depth)", max_depth);
    size_t line = 1, column = 1;
    for (const char *at = text; at < scan.at; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + (((unsigned char)*at & 0xC0) != 0x80);
    }
    return refuse(why, PROBLEM_INVALID_JSON, "line %zu, column %zu: %s%s", line, column, scan.complaint,
                  *scan.at == '/' ? " (JSON has no comments)" : "");
}
