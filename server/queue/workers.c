#include "queue/workers.h"

#include "queue/attempt.h"
#include "system/clock.h"
#include "system/log.h"
#include "system/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A job that has seen this many crashes runs alone, so that it takes no sound job down with it. */
enum { SUSPECT_CRASHES = 3 };

#define TICK_SECONDS 0.1
#define PROGRESS_SECONDS 0.2
#define POLL_SECONDS 1.0

typedef enum { STOP_NONE, STOP_LOST, STOP_TIMED_OUT, STOP_HANDED_BACK } stop_reason;

typedef struct {
    workers *crew;
    uv_thread_t thread;
    atomic_bool interrupted;
    _Atomic double progress;
    /* The rest is under the crew's lock. */
    job_claim claim;
    stop_reason stop;
    double started_at, renewed_at, stored_progress;
} worker;

struct workers {
    worker_settings settings;
    task_pool *pool;
    uv_thread_t keeper;
    bool has_keeper;
    monitor guard;
    size_t started, alive, busy;
    bool is_claiming, has_news, runs_suspect;
    bool is_draining, is_abandoning, is_stopped;
    worker all[];
};

static void interrupt(worker *hand, stop_reason reason) {
    if (hand->claim.id[0] && hand->stop == STOP_NONE) {
        hand->stop = reason;
        atomic_store(&hand->interrupted, true);
    }
}

/* With the lock held, which it gives up meanwhile. One worker claims at a time. */
static bool claim_job(worker *hand) {
    workers *crew = hand->crew;
    const int64_t most_crashes = crew->busy ? SUSPECT_CRASHES - 1 : MOST_CRASHES;
    problem why = {0};
    job_claim claim;
    crew->is_claiming = true;
    crew->has_news = false;
    uv_mutex_unlock(&crew->guard.lock);
    if (!store_claim(crew->settings.kept, most_crashes, crew->settings.lease_seconds, &claim, &why))
        log_problem("cannot take a job", &why);
    problem_free(&why);
    uv_mutex_lock(&crew->guard.lock);
    crew->is_claiming = false;
    if (!claim.id[0])
        return false;
    hand->claim = claim;
    hand->stop = crew->is_abandoning ? STOP_HANDED_BACK : STOP_NONE;
    hand->started_at = hand->renewed_at = steady_seconds();
    /* Unlike any progress, so that the next tick also learns of a cancellation that came during the claim. */
    hand->stored_progress = -1;
    atomic_store(&hand->progress, 0);
    atomic_store(&hand->interrupted, crew->is_abandoning);
    crew->busy++;
    crew->has_news = true;
    crew->runs_suspect = claim.crashes >= SUSPECT_CRASHES;
    uv_cond_broadcast(&crew->guard.changed);
    return true;
}

static bool is_interrupted(void *hand) {
    return atomic_load_explicit(&((worker *)hand)->interrupted, memory_order_relaxed);
}

static void note_progress(void *hand, double share) {
    atomic_store(&((worker *)hand)->progress, share);
}

/* Waits a while after the store has failed. False if the job is no longer this worker's to finish. */
static bool wait_to_retry(worker *hand, const problem *why) {
    workers *crew = hand->crew;
    log_problem(hand->claim.id, why);
    const double until = steady_seconds() + POLL_SECONDS;
    uv_mutex_lock(&crew->guard.lock);
    while (!crew->is_abandoning && hand->stop != STOP_LOST && steady_seconds() < until)
        monitor_wait(&crew->guard, TICK_SECONDS);
    const bool goes_on = !crew->is_abandoning && hand->stop != STOP_LOST;
    uv_mutex_unlock(&crew->guard.lock);
    return goes_on;
}

static void report_end(const worker *hand, job_state state, const problem *why) {
    const double seconds = steady_seconds() - hand->started_at;
    const char *kind = work_kind_names[hand->claim.kind];
    char message[48];
    snprintf(message, sizeof message, "%s %s", kind, state == JOB_QUEUED ? "handed back" : "ended");
    metrics_count_end(hand->crew->settings.figures, hand->claim.kind, state, seconds);
    json_writer line = log_begin("info", message);
    json_put_text(&line, kind, hand->claim.id);
    json_put_text(&line, "state", job_state_names[state]);
    json_put_number(&line, "seconds", round(1e3 * seconds) / 1e3);
    if (state == JOB_FAILED)
        json_put_text(&line, "code", problem_name(why->code));
    log_end(&line);
}

/* An accepted job is never failed for the store's own trouble: it waits until there is room or a connection.
 */
static void store_outcome(worker *hand, const job_outcome *outcome, const problem *cause) {
    bool held = false;
    for (bool trying = true; trying;) {
        problem why = {0};
        const bool stored = store_finish(hand->crew->settings.kept, &hand->claim, outcome, &held, &why);
        held = held && stored;
        trying = !stored && wait_to_retry(hand, &why);
        problem_free(&why);
    }
    if (held)
        report_end(hand, outcome->state, cause);
}

static void work_on_claim(worker *hand) {
    workers *crew = hand->crew;
    const worker_settings *settings = &crew->settings;
    const job_input input = {.limits = &settings->limits,
                             .posts = ALL_POSTS,
                             .pool = crew->pool,
                             .cancelled = is_interrupted,
                             .progress = note_progress,
                             .context = hand};
    packed_results results;
    problem why = {0};
    sp_bytes error = {0};
    job_outcome outcome = {.state = JOB_QUEUED};
    const bool is_job = hand->claim.kind == WORK_JOB;
    const bool succeeded =
        is_job ? attempt_job(settings->kept, hand->claim.id, settings->spool_folder, input, &results, &why)
               : attempt_verification(settings->kept, hand->claim.id, settings->spool_folder, input, &results,
                                      &why);
    uv_mutex_lock(&crew->guard.lock);
    const stop_reason stop = hand->stop;
    uv_mutex_unlock(&crew->guard.lock);
    if (!succeeded && stop == STOP_TIMED_OUT)
        refuse(&why, PROBLEM_TIME_LIMIT, "%s passed the limit of %g s (--job-timeout)%s",
               is_job ? "planning" : "simulating", settings->job_seconds,
               is_job ? "; try a lower effort" : "");
    if (succeeded)
        outcome = (job_outcome){JOB_SUCCEEDED, results.totals.data, NULL, results.files, results.file_count};
    else if (why.code == PROBLEM_STORAGE_FULL || why.code == PROBLEM_UNAVAILABLE)
        wait_to_retry(hand, &why);
    else if (why.code != PROBLEM_CANCELLED && problem_write(&why, &error))
        outcome = (job_outcome){JOB_FAILED, .error = error.data};
    store_outcome(hand, &outcome, &why);
    packed_results_free(&results);
    sp_bytes_free(&error);
    problem_free(&why);
}

static void work(void *argument) {
    worker *hand = argument;
    workers *crew = hand->crew;
    uv_mutex_lock(&crew->guard.lock);
    while (!crew->is_draining) {
        if (!crew->has_news || crew->is_claiming || crew->runs_suspect) {
            uv_cond_wait(&crew->guard.changed, &crew->guard.lock);
        } else if (claim_job(hand)) {
            uv_mutex_unlock(&crew->guard.lock);
            work_on_claim(hand);
            uv_mutex_lock(&crew->guard.lock);
            hand->claim.id[0] = '\0';
            crew->busy--;
            crew->runs_suspect = false;
            crew->has_news = true;
        }
    }
    crew->alive--;
    uv_mutex_unlock(&crew->guard.lock);
}

/* With the lock held, which it may give up meanwhile. */
static void look_after(worker *hand) {
    workers *crew = hand->crew;
    const worker_settings *settings = &crew->settings;
    const job_claim claim = hand->claim;
    const double now = steady_seconds(), progress = round(1e3 * atomic_load(&hand->progress)) / 1e3;
    if (now - hand->started_at > settings->job_seconds)
        interrupt(hand, STOP_TIMED_OUT);
    const double interval = progress != hand->stored_progress ? PROGRESS_SECONDS : INFINITY;
    if (!claim.id[0] || now - hand->renewed_at < fmin(interval, settings->lease_seconds / 4))
        return;
    hand->renewed_at = now;
    hand->stored_progress = progress;
    problem why = {0};
    bool held = true;
    uv_mutex_unlock(&crew->guard.lock);
    const bool is_lost =
        store_renew(settings->kept, &claim, progress, settings->lease_seconds, &held, &why) && !held;
    problem_free(&why);
    uv_mutex_lock(&crew->guard.lock);
    if (is_lost && hand->claim.attempt == claim.attempt && strcmp(hand->claim.id, claim.id) == 0)
        interrupt(hand, STOP_LOST);
}

/* Stores progress, renews leases and keeps the time limit, so that workers never stop planning for the store.
 */
static void keep(void *argument) {
    workers *crew = argument;
    double polled_at = steady_seconds();
    uv_mutex_lock(&crew->guard.lock);
    while (!crew->is_stopped) {
        for (size_t i = 0; i < crew->started; i++)
            look_after(&crew->all[i]);
        if (steady_seconds() - polled_at > POLL_SECONDS) {
            polled_at = steady_seconds();
            crew->has_news = true;
            uv_cond_broadcast(&crew->guard.changed);
        }
        monitor_wait(&crew->guard, TICK_SECONDS);
    }
    uv_mutex_unlock(&crew->guard.lock);
}

workers *workers_create(const worker_settings *settings) {
    workers *crew = calloc(1, sizeof *crew + settings->count * sizeof crew->all[0]);
    if (!crew || !monitor_init(&crew->guard)) {
        free(crew);
        return NULL;
    }
    crew->settings = *settings;
    crew->has_news = true;
    return crew;
}

bool workers_start(workers *crew) {
    uv_mutex_lock(&crew->guard.lock);
    crew->pool = task_pool_create(crew->settings.cores);
    crew->has_keeper = crew->pool && thread_start(&crew->keeper, keep, crew);
    for (; crew->has_keeper && crew->started < crew->settings.count; crew->started++) {
        crew->all[crew->started].crew = crew;
        if (!thread_start(&crew->all[crew->started].thread, work, &crew->all[crew->started]))
            break;
    }
    crew->alive = crew->started;
    uv_mutex_unlock(&crew->guard.lock);
    return crew->has_keeper && crew->started == crew->settings.count;
}

void workers_job_changed(workers *crew, const char *id, job_state state) {
    if (state != JOB_QUEUED && state != JOB_CANCELLED)
        return;
    uv_mutex_lock(&crew->guard.lock);
    for (size_t i = 0; state == JOB_CANCELLED && i < crew->started; i++)
        if (strcmp(crew->all[i].claim.id, id) == 0)
            interrupt(&crew->all[i], STOP_LOST);
    crew->has_news = true;
    uv_cond_broadcast(&crew->guard.changed);
    uv_mutex_unlock(&crew->guard.lock);
}

bool workers_drain(workers *crew, bool at_once) {
    uv_mutex_lock(&crew->guard.lock);
    crew->is_draining = true;
    crew->is_abandoning |= at_once;
    for (size_t i = 0; at_once && i < crew->started; i++)
        interrupt(&crew->all[i], STOP_HANDED_BACK);
    const bool have_ended = crew->alive == 0;
    uv_cond_broadcast(&crew->guard.changed);
    uv_mutex_unlock(&crew->guard.lock);
    return have_ended;
}

void workers_stop(workers *crew) {
    if (!crew || crew->is_stopped)
        return;
    workers_drain(crew, true);
    for (size_t i = 0; i < crew->started; i++)
        uv_thread_join(&crew->all[i].thread);
    uv_mutex_lock(&crew->guard.lock);
    crew->is_stopped = true;
    uv_cond_broadcast(&crew->guard.changed);
    uv_mutex_unlock(&crew->guard.lock);
    if (crew->has_keeper)
        uv_thread_join(&crew->keeper);
}

void workers_free(workers *crew) {
    if (!crew)
        return;
    task_pool_destroy(crew->pool);
    monitor_destroy(&crew->guard);
    free(crew);
}
