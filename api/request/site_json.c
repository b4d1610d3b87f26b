#include "request/site_json.h"

#include "request/fields.h"
#include "sawplan/post.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    problem *why;
    const char *pointer; /* of the machine in its file */
} machine_check;

static void report_machine_fault(void *context, const char *pointer, const char *detail) {
    static const char prefix[] = "/machine";
    const machine_check *check = context;
    if (strncmp(pointer, prefix, sizeof prefix - 1) != 0)
        return;
    char moved[2 * POINTER_SIZE];
    snprintf(moved, sizeof moved, "%s%s", check->pointer, pointer + sizeof prefix - 1);
    problem_add_checked_fault(check->why, moved, detail);
}

static void check_machine(const sp_machine *machine, const char *pointer, problem *why) {
    machine_check check = {why, pointer};
    sp_job job = sp_job_default();
    job.machine = *machine;
    sp_job_check(&job, report_machine_fault, &check);
    sp_post_check(machine, report_machine_fault, &check);
}

/* The entry is read into a machine that already bears its name, so a "name" inside it may be its own as
 * well as that of a machine to start from. */
static void read_machine(site *shop, const json_value *entry, bool is_defined[MAX_MACHINES], problem *why) {
    const char *name = json_key(entry);
    char pointer[POINTER_SIZE];
    pointer_join(pointer, "", name);
    const sp_machine *known = site_machine(shop, name);
    size_t index = known ? (size_t)(known - shop->machines) : shop->machine_count;
    if (!is_machine_name(name)) {
        problem_add_fault(why, pointer, "a name must be 1 to %d bytes of printable text", SP_NAME_SIZE - 1);
    } else if (index == MAX_MACHINES) {
        problem_add_fault(why, pointer, "a site can have at most %d machines", MAX_MACHINES);
    } else if (is_defined[index]) {
        problem_add_fault(why, pointer, "is given twice");
    } else {
        sp_machine machine = known ? *known : sp_machine_default();
        snprintf(machine.name, sizeof machine.name, "%s", name);
        shop->machines[index] = machine;
        shop->machine_count += !known;
        field_read(&machine_field, entry, &machine, shop, pointer, why);
        check_machine(&machine, pointer, why);
        snprintf(machine.name, sizeof machine.name, "%s", name);
        shop->machines[index] = machine;
        is_defined[index] = true;
    }
}

bool site_read_machines(site *shop, const char *text, size_t size, problem *why) {
    json_value *root = site_parse_object(shop, text, size, why);
    if (!root)
        return false;
    bool is_defined[MAX_MACHINES] = {false};
    for (const json_value *entry = json_first(root); entry; entry = json_next(entry))
        read_machine(shop, entry, is_defined, why);
    json_free(root);
    const sp_machine *redefined = site_machine(shop, shop->defaults.job.machine.name);
    if (redefined)
        shop->defaults.job.machine = *redefined;
    return why->code == PROBLEM_NONE;
}

/* Defaults may leave out anything, the shapes included. */
static void report_default_fault(void *why, const char *pointer, const char *detail) {
    if (strcmp(detail, "is required") != 0 && strcmp(pointer, "/blank") != 0 &&
        strcmp(pointer, "/target") != 0)
        problem_add_checked_fault(why, pointer, detail);
}

bool site_read_defaults(site *shop, const char *text, size_t size, problem *why) {
    json_value *root = site_parse_object(shop, text, size, why);
    if (!root)
        return false;
    field_read(&job_field, root, &shop->defaults, shop, "", why);
    json_free(root);
    /* Only a copy is completed: a flange that follows from the blade must follow from each job's blade. */
    sp_job completed = shop->defaults.job;
    sp_job_complete(&completed);
    sp_job_check(&completed, report_default_fault, why);
    sp_post_check(&completed.machine, problem_add_checked_fault, why);
    return why->code == PROBLEM_NONE;
}
