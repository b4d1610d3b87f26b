/* Fails each of the reader's allocations in turn, for a program that needs them all. */
#include "check.h"

#include "reading.h"

#include <stdlib.h>

static long allocations_left = -1;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size) {
    return allocations_left-- == 0 ? NULL : __real_calloc(count, size);
}

void *__real_realloc(void *block, size_t size);
void *__wrap_realloc(void *block, size_t size) {
    return allocations_left-- == 0 ? NULL : __real_realloc(block, size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    static const char text[] = "#<holes>=9\nG0 Z9\no1 repeat [#<holes>]\nG81 Z0 R1 F9\no1 endrepeat\nM2";
    const sp_job job = reading_job();
    const sp_runtime runtime = sp_runtime_default();
    for (long allowed = 0;; allowed++) {
        sp_actions actions;
        sp_error error = {0};
        allocations_left = allowed;
        const sp_status status = sp_gcode_read(text, sizeof text - 1, &job, NULL, &runtime, &actions, &error);
        const bool was_denied = allocations_left < 0;
        allocations_left = -1;
        free(actions.items);
        assert_int_equal(status, was_denied ? SP_NO_MEMORY : SP_OK);
        assert_int_equal(error.status, status);
        if (!was_denied) {
            assert_true(allowed >= 4);
            return;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_failed_allocation_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
