/* A job's JSON. One that is accepted must read back from its echo, and must plan or be refused. */
#include "fuzz.h"

#include "request/job_json.h"
#include "request/site.h"
#include "result/plan_json.h"
#include "sawplan/post.h"

#include <string.h>

static sp_bytes echo_of(const job_request *request) {
    json_writer json = {0};
    sp_bytes text;
    job_request_write(&json, NULL, request);
    ensure(json_finish(&json, &text));
    return text;
}

static bool has_polled_enough(void *polls) {
    return ++*(int *)polls > 60;
}

static void try_planning(const job_request *request) {
    const sp_runtime runtime = {&(int){0}, .cancelled = has_polled_enough, .max_cuts = 4, .max_moves = 5000};
    sp_plan *plan = NULL;
    sp_error error = {0};
    if (sp_plan_job(&request->job, &runtime, &plan, &error) != SP_OK) {
        ensure(error.detail[0] && error.status != SP_INTERNAL_ERROR);
        return;
    }
    ensure(isfinite(plan->totals.total_min) && isfinite(plan->totals.removal));
    sp_bytes text;
    ensure(plan_write(plan, request, NULL, &text));
    sp_bytes_free(&text);
    ensure(sp_post_write(plan, SP_POST_LINUXCNC, &text, &error) == SP_OK);
    sp_bytes_free(&text);
    sp_plan_free(plan);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static site *shop;
    shop = shop ? shop : site_create(job_limits_default());
    job_request request;
    problem why = {0};
    if (job_request_read(shop, (const char *)data, size, NULL, &request, &why)) {
        sp_bytes first = echo_of(&request);
        ensure(job_request_read(shop, first.data, first.size, NULL, &request, &why));
        sp_bytes second = echo_of(&request);
        ensure(strcmp(first.data, second.data) == 0);
        sp_bytes_free(&first);
        sp_bytes_free(&second);
        try_planning(&request);
    }
    problem_free(&why);
    return 0;
}
