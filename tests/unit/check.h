/* cmocka, with the comparison of doubles that it lacks. */
#ifndef TEST_CHECK_H
#define TEST_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#define assert_near(found, expected, tolerance)                                                              \
    do {                                                                                                     \
        double found_value = (found), expected_value = (expected);                                           \
        if (!(fabs(found_value - expected_value) <= (tolerance)))                                            \
            fail_msg("%s is %.12g, not %.12g", #found, found_value, expected_value);                         \
    } while (0)

/* As assert_true, in a form that shows static analysis that the test ends here. */
#define require(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fail_msg("%s is false", #condition);                                                             \
            abort();                                                                                         \
        }                                                                                                    \
    } while (0)

#define TEST(name) static void name(__attribute__((unused)) void **state)

#endif
