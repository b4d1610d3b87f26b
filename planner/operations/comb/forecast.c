#include "forecast.h"

enum { WASTE_SAMPLES = 40000, CHAIN_SAMPLES = 10000, KEPT_SAMPLES = 6000, TRIES = 40 };

/* For a forecast, by the comb's own effort. */
static const double forecast_work[] = {
    [SP_EFFORT_DRAFT] = 1e7, [SP_EFFORT_NORMAL] = 6e7, [SP_EFFORT_THOROUGH] = 6e8};

sp_status sp_estimate_saving(const sp_comb_problem *problem, const sp_scene *scene, double price, double work,
                             double *minutes) {
    const sp_runtime *runtime = problem->context->runtime;
    const sp_runtime this_thread = {.context = runtime->context, .cancelled = runtime->cancelled};
    const sp_search_effort effort = {.chains = 1, .tries = TRIES, .samples = CHAIN_SAMPLES, .work = work};
    sp_set_search *search = sp_set_search_create(problem, effort, scene->waste.count, 0);
    if (!search)
        return SP_NO_MEMORY;
    search->price = price;
    sp_search_sets(search, scene, &this_thread, (sp_search_request){.work_share = 1, .wanted_mm3 = INFINITY});
    *minutes = search->best.saving;
    sp_set_search_free(search);
    return SP_OK;
}

double sp_comb_price(const sp_operation_context *context, const sp_operation *operation) {
    const sp_comb_problem problem = sp_comb_figures_of(context, &operation->comb, &context->stock->convex);
    return sp_usual_fin_price(&problem);
}

sp_status sp_forecast_comb(const sp_operation_context *context, const sp_operation *operation,
                           const sp_convex_stone *stone, double *minutes) {
    sp_comb_problem problem;
    sp_scene scene = {0};
    sp_status status = sp_comb_problem_create(&problem, context, &operation->comb, stone);
    if (status == SP_OK)
        status = sp_sample_surroundings(&problem, KEPT_SAMPLES, &scene);
    if (status == SP_OK)
        status = sp_sample_waste(&problem, WASTE_SAMPLES, &scene.waste);
    scene.standing = scene.waste;
    if (status == SP_OK)
        status = sp_estimate_saving(&problem, &scene, problem.mill_price,
                                    forecast_work[operation->comb.effort], minutes);
    sp_scene_free(&scene);
    sp_comb_problem_free(&problem);
    return status;
}
