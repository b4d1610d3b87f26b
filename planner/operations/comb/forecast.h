/* Quick estimates of what a comb would do, with no move written. */
#ifndef SP_COMB_FORECAST_H
#define SP_COMB_FORECAST_H

#include "search.h"

/* The minutes that a comb would save on a scene, with stone at this price. It runs on the calling thread. */
sp_status sp_estimate_saving(const sp_comb_problem *problem, const sp_scene *scene, double price, double work,
                             double *minutes);

/* These two are the comb's in sp_operation_kind. */
double sp_comb_price(const sp_operation_context *context, const sp_operation *operation);
sp_status sp_forecast_comb(const sp_operation_context *context, const sp_operation *operation,
                           const sp_convex_stone *stone, double *minutes);

#endif
