/* Polling, listing and deleting jobs. */
#include "routes/routes.h"

#include "request/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_PAGE = 50, LONGEST_PAGE = 1000 };

/* Polls mostly find nothing new, and are then answered from memory. A shared store never has an even
 * revision, so this memory is used only where the handler runs on the HTTP thread. */
void get_job(exchange *call) {
    const uint64_t revision = store_revision(call->app->kept);
    if (revision % 2 || exchange_header(call, "Prefer")) {
        reply_with_status(call, 200);
        return;
    }
    const char start[] = {call->id[0], call->id[1], '\0'};
    remembered_status *last = &call->app->statuses[strtoul(start, NULL, 16) % REMEMBERED_STATUSES];
    if (last->revision == revision && strcmp(last->id, call->id) == 0) {
        buffer copy = {0};
        buffer_add_text(&copy, last->text);
        reply_buffer(call, 200, "application/json", &copy);
        return;
    }
    reply_with_status(call, 200);
    if (call->body.size && call->body.size < sizeof last->text) {
        memcpy(last->id, call->id, sizeof last->id);
        memcpy(last->text, call->body.data, call->body.size + 1);
        last->revision = revision;
    }
}

typedef struct {
    json_writer json;
    size_t room;
    int64_t last;
    bool has_more;
} page;

static void add_to_page(void *context, const job_status *status) {
    page *jobs = context;
    jobs->has_more = jobs->room == 0;
    if (jobs->has_more)
        return;
    jobs->room--;
    jobs->last = status->sequence;
    job_status_write(&jobs->json, NULL, status, JSON_LINES);
}

void list_jobs(exchange *call) {
    job_filter filter = {exchange_parameter(call, "state"), exchange_parameter(call, "reference"),
                         .search = exchange_parameter(call, "search")};
    page jobs = {.room = USUAL_PAGE};
    size_t cursor = INT64_MAX;
    char hint[NAMES_HINT_SIZE], next[24] = "";
    if (filter.state && names_find(job_state_names, filter.state) < 0) {
        refuse(&call->why, PROBLEM_INVALID_PARAMETER, "state \"%.40s\" is not known; %s", filter.state,
               names_hint(job_state_names, filter.state, hint));
        return;
    }
    if (!exchange_count(call, "limit", 1, LONGEST_PAGE, &jobs.room) ||
        !exchange_count(call, "cursor", 1, INT64_MAX, &cursor))
        return;
    filter.before = (int64_t)cursor;
    filter.limit = jobs.room + 1;
    json_open_object(&jobs.json, NULL, JSON_LINES);
    json_open_array(&jobs.json, "jobs", JSON_LINES);
    if (store_list_jobs(call->app->kept, &filter, add_to_page, &jobs, &call->why)) {
        if (jobs.has_more)
            snprintf(next, sizeof next, "%lld", (long long)jobs.last);
        json_close_array(&jobs.json);
        json_put_text_or_null(&jobs.json, "next", next);
        json_close_object(&jobs.json);
        reply_json(call, 200, &jobs.json);
    }
    buffer_free(&jobs.json.out);
}

void delete_job(exchange *call) {
    if (store_delete_job(call->app->kept, call->id, &call->why))
        call->status = 204;
}
