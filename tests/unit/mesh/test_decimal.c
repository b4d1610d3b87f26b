#include "decimal.h"
#include "files.h"

#include <stdio.h>

static void expect_as_strtod(const char *text) {
    const char *end = text + strlen(text);
    sp_decimal number = {0};
    assert_ptr_equal(sp_read_decimal(text, end, &number), end);
    if (number.value != strtod(text, NULL))
        fail_msg("%s was read as %.17g", text, number.value);
}

static void hard_cases_round_correctly(void **state) {
    (void)state;
    static const char *const cases[] = {
        "0",     "0.000e5",  "9007199254740993",        "9007199254740993.0000000000000000001",
        "1e23",  "4.9e-324", "2.2250738585072011e-308", "1.7976931348623157e308",
        "1e309", "1e-400",   "1e99999999999999999999",  "0.000000000000000000000000000000",
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_as_strtod(cases[i]);
    /* Only the last of a thousand digits tips this past halfway. */
    char long_tie[1100];
    snprintf(long_tie, sizeof long_tie, "9007199254740993.%01000d", 1);
    expect_as_strtod(long_tie);
}

static void random_numbers_of_every_length_round_correctly(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 200000; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        char text[64];
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "-%.*f", i % 23,
                 ldexp((double)(seed >> 11), i % 97 - 110));
        expect_as_strtod(text);
    }
}

static void a_number_needs_digits(void **state) {
    (void)state;
    static const char *const cases[] = {"", "-", ".", "+.e3", "e5", "nan", "inf"};
    sp_decimal number;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_null(sp_read_decimal(cases[i], cases[i] + strlen(cases[i]), &number));
    static const char unfinished[] = "12e+";
    assert_ptr_equal(sp_read_decimal(unfinished, unfinished + 4, &number), unfinished + 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_cases_round_correctly),
        cmocka_unit_test(random_numbers_of_every_length_round_correctly),
        cmocka_unit_test(a_number_needs_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
