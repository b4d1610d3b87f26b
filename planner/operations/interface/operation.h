/* What an operation is given, and what it must provide.
 *
 * An operation reads the stock and writes moves. It never cuts the stock itself. The driver follows those
 * moves on the stock, checks the stone's balance and its loose pieces, and measures what is left.
 *
 * An operation finds the head at the safe height with the spindle stopped, or not yet moved, and leaves it
 * so. It changes to its own tool before its first move. */
#ifndef SP_OPERATION_H
#define SP_OPERATION_H

#include "checker.h"
#include "program.h"
#include "stock.h"
#include "target.h"
#include "warn.h"

/* A loose piece of over 1 kg needs a pause. Its mass is only sampled, so one a little lighter gets it too. */
#define SP_HEAVY_PIECE_KG 0.8

/* A stage is a part of an operation after which the driver may look at the stone: a level of a mill, or a
 * pass of a blade. After a sawing stage the blade is out of the stone, so a pause may be put there. */
typedef struct {
    size_t *ends; /* for each stage, the number of the program's steps up to its end */
    size_t count, capacity;
    bool out_of_memory;
} sp_stage_list;

void sp_stage_list_add(sp_stage_list *stages, size_t end);

typedef struct sp_follower sp_follower;
typedef struct sp_operation_kind sp_operation_kind;

typedef struct {
    const sp_job *job;
    const sp_runtime *runtime;
    const sp_head_model *head; /* with the saw */
    const sp_placed_target *target;
    const sp_stock *stock;
    const sp_plan *plan;       /* the blank, the envelope, and the totals of the block cuts so far */
    double envelope_waste_mm3; /* the blank's stone outside the envelope, which `removal` is a share of */
    double bed, least_lean;    /* see sp_stability: how the stone must stand after a block cut */
    size_t most_stages;        /* SIZE_MAX, unless the driver found that a later stage was not safe */
    double progress_from, progress_to;
    sp_program_builder *builder;
    sp_stage_list *stages;
    sp_follower *follower;    /* the driver's; see follower.h */
    const sp_operation *next; /* the operation that follows, and its row; or NULL */
    const sp_operation_kind *next_kind;
} sp_operation_context;

/* Ends a stage at the last step that has been written. */
static inline void sp_end_stage(const sp_operation_context *context) {
    sp_stage_list_add(context->stages, context->builder->program.count);
}

static inline double sp_nominal_milling_rate(const sp_milling *mill) {
    return mill->stepover_mm * mill->depth_mm * mill->feed_mm_min;
}

/* One row of the table of operations. */
struct sp_operation_kind {
    const char *name;
    /* It saws, so it is compared with milling, and can pause for a piece that comes free. A mill stops short
     * of freeing one. */
    bool is_sawing;
    /* It follows the target's surface, and not only its envelope, so its result has `stock_left`. */
    bool follows_surface;
    /* It heeds any `most_stages`. Every operation heeds 0, by making no move. */
    bool can_stop_early;

    void (*set_defaults)(sp_operation *operation);
    /* Fills the defaults that follow from other fields. May be NULL. */
    void (*complete)(sp_operation *operation);
    /* The checker's pointers start at the operation, as "/step_mm" does. */
    void (*check)(sp_checker *check, const sp_job *job, const sp_operation *operation);
    /* Writes the moves, and the part of the result that is its own. The driver adds the times and volumes,
     * and frees the result, also after a failure. */
    sp_status (*plan)(const sp_operation_context *context, const sp_operation *operation,
                      sp_operation_result *result);
    /* `number` counts the job's operations from 1. */
    void (*warn)(sp_warner *warner, const sp_operation_result *result, size_t number);

    /* An operation that takes stone more cheaply than a mill has both of the last two, so that block cuts
     * before it can leave it its share. `price` is about how many minutes it takes for a cubic millimetre. */
    double (*price)(const sp_operation_context *context, const sp_operation *operation);
    /* The minutes that it would save over milling, on the part of the stock that lies within `stone`. It
     * changes nothing, and several may run at once. */
    sp_status (*forecast)(const sp_operation_context *context, const sp_operation *operation,
                          const sp_convex_stone *stone, double *minutes);
};

#endif
