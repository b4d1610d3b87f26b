#include "measure.h"

sp_status sp_measure_outside_envelope(const sp_stock *stock, const sp_placed_target *target, double *volume) {
    sp_surface envelope;
    sp_status status = SP_NO_MEMORY;
    if (sp_envelope_surface(&target->envelope, &envelope))
        status = sp_stock_volume_outside(stock, (sp_solid){.mesh = &envelope.mesh, .fill = SP_FILL_NON_ZERO},
                                         volume);
    sp_surface_free(&envelope);
    return status;
}

/* Compares the top of the stone with the top of the target, on each upright ray that meets the target. */
static sp_status measure_on_rays(const sp_tri_dexel *stone, sp_solid target, sp_operation_result *result) {
    sp_ray_hits hits;
    const sp_status status = sp_cast_rays(target, &stone->lattice, 2, &hits);
    double sum = 0;
    double rays = 0;
    for (size_t ray = 0; status == SP_OK && ray < sp_ray_count(&stone->lattice, 2); ray++) {
        if (hits.starts[ray] == hits.starts[ray + 1])
            continue;
        const sp_dexel_list list = sp_dexels_of(stone, 2, ray);
        const double target_top = hits.crossings[hits.starts[ray + 1] - 1].at;
        const double left = list.begin < list.end ? sp_max(list.end[-1].high - target_top, 0) : 0;
        result->stock_left.max_mm = sp_max(result->stock_left.max_mm, left);
        sum += left;
        rays++;
    }
    result->stock_left.mean_mm = rays > 0 ? sum / rays : 0;
    sp_ray_hits_free(&hits);
    return status;
}

sp_status sp_measure_stock_above(const sp_stock *stock, const sp_placed_target *target,
                                 sp_operation_result *result) {
    if (!stock->is_convex)
        return measure_on_rays(&stock->dexels, sp_target_solid(target), result);
    /* The stock itself stays exact. */
    sp_stock sampled = {0};
    sp_stock_copy(&sampled, stock);
    sp_status status = SP_OK;
    if (sp_stock_sample(&sampled))
        status = measure_on_rays(&sampled.dexels, sp_target_solid(target), result);
    else
        status = sampled.status;
    sp_stock_free(&sampled);
    return status;
}
