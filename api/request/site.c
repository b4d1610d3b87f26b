#include "request/site.h"

#include "sawplan/plan.h"

#include <stdlib.h>
#include <strings.h>

job_limits job_limits_default(void) {
    const sp_mesh_limits mesh = sp_mesh_limits_default();
    const sp_runtime runtime = sp_runtime_default();
    return (job_limits){.mesh_bytes = mesh.max_bytes,
                        .triangles = mesh.max_triangles,
                        .job_bytes = (size_t)1 << 20,
                        .json_depth = 32,
                        .operations = 16,
                        .cuts = runtime.max_cuts,
                        .moves = runtime.max_moves,
                        .length_mm = (size_t)runtime.max_length_mm};
}

site *site_create(job_limits limits) {
    site *shop = calloc(1, sizeof *shop);
    if (!shop)
        return NULL;
    shop->limits = limits;
    while (sp_machine_builtin(shop->machine_count, &shop->machines[shop->machine_count]))
        shop->machine_count++;
    shop->defaults.job = sp_job_default();
    shop->defaults.job.blank.kind = (sp_blank_kind)NO_SHAPE;
    shop->defaults.job.target.kind = (sp_target_kind)NO_SHAPE;
    return shop;
}

const sp_machine *site_machine(const site *shop, const char *name) {
    for (size_t i = 0; i < shop->machine_count; i++)
        if (strcasecmp(shop->machines[i].name, name) == 0)
            return &shop->machines[i];
    return NULL;
}

json_value *site_parse_object(const site *shop, const char *text, size_t size, problem *why) {
    json_value *root = json_parse(text, size, shop->limits.job_bytes, shop->limits.json_depth, why);
    if (!root || json_type_of(root) == JSON_OBJECT)
        return root;
    json_free(root);
    problem_add_fault(why, "", "the JSON must be an object");
    return NULL;
}
