/* Fitting a set:
 *
 * 1. Limit each kerf by the target's triangles, and start each feed where the real stone could first be met.
 * 2. Choose the depths.
 * 3. Test the head on every move of each kerf, and find a way in and out. Where that fails, bisect for the
 * lowest level at which it passes, and make that the kerf's limit.
 * 4. Choose the depths again if a limit has changed, since the neighbours may now go deeper than pays.
 *
 * Making a kerf shallower, or leaving it out, is always safe for the target and the fins. */
#include "sawing.h"

#include "notch.h"
#include "safe_depth.h"

/* The depths are chosen, and a notch is backed off, at most so often. */
enum { MOST_FITTINGS = 3, MOST_BACK_OFFS = 5 };

/* The head's limit is found to within this, in mm. */
#define LIMIT_PRECISION_MM 2.0

/* The blade backs out by this much, in mm, and then by twice as much each time, until the head is clear. */
#define FIRST_BACK_OUT_MM 20.0

/* It steps over to the next kerf at least this far above the stone, in mm. */
#define STEP_OVER_GAP_MM 3.0

void sp_sawing_look(sp_sawing *sawing) {
    sp_standing_stone_free(&sawing->stone);
    if (sawing->status == SP_OK)
        sawing->status = sp_standing_stone_create(&sawing->stone, sawing->problem->context->stock);
}

void sp_sawing_free(sp_sawing *sawing) {
    sp_standing_stone_free(&sawing->stone);
    sp_kerf_moves_free(&sawing->path);
}

static sp_pose pose_at(const sp_sawing *sawing, const sp_aim *aim, int kerf, sp_vec2 place) {
    const sp_kerf_planes *planes = &sawing->survey.planes;
    const sp_vec3 hub = {place.x, place.y + planes->radius, sp_kerf_offset(planes, kerf)};
    return (sp_pose){.center = sp_from_frame(&planes->frame, hub),
                     .tilt_deg = aim->tilt_deg,
                     .rotation_deg = aim->rotation_deg};
}

/* The blade itself is kept off the stone by the levels of standing.h. */
static bool head_is_clear(const sp_sawing *sawing, sp_pose from, sp_pose to) {
    const sp_head_model *head = sawing->problem->head;
    sp_stone_bounds stone = sp_bounds_for_air(&sawing->stone);
    stone.blade_may_touch = true;
    return sp_air_move_is_clear(head, stone, from, to, head->margin + SP_ROUNDING_MM);
}

/* So many doublings take the blade past all the stone. */
static int back_out_steps(const sp_comb_problem *problem) {
    const double farthest =
        sp_length(sp_box_size(problem->bounds)) + problem->head->margin + FIRST_BACK_OUT_MM;
    return 2 + ilogb(farthest / FIRST_BACK_OUT_MM);
}

/* A retract that starts straight out from `place`, clear of the stone. */
static bool find_way_out(const sp_sawing *sawing, const sp_aim *aim, int kerf, sp_vec2 place,
                         sp_retract *retract) {
    const sp_head_model *head = sawing->problem->head;
    const sp_stone_bounds stone = sp_bounds_for_air(&sawing->stone);
    const sp_pose inside = pose_at(sawing, aim, kerf, place);
    const double clear = sp_max(place.y, sawing->survey.starts[kerf]);
    for (int step = 0; step < back_out_steps(sawing->problem); step++) {
        const double distance = ldexp(FIRST_BACK_OUT_MM, step);
        const sp_pose outside = pose_at(sawing, aim, kerf, (sp_vec2){place.x, clear + distance});
        if (!head_is_clear(sawing, inside, outside))
            return false;
        if (sp_air_move_is_clear(head, stone, outside, outside, head->margin) &&
            sp_find_retract(head, stone, outside, sawing->survey.planes.frame.outward, retract))
            return true;
    }
    return false;
}

static bool plan_moves(sp_sawing *sawing, int kerf, double level) {
    sp_plan_kerf_moves(&sawing->view, sawing->survey.starts[kerf], level, &sawing->path);
    if (sawing->path.out_of_memory)
        sawing->status = SP_NO_MEMORY;
    return sawing->status == SP_OK;
}

static void find_section(sp_sawing *sawing, int kerf, double level) {
    if (sp_needs_section(sawing->problem) &&
        !sp_find_section(&sawing->view, kerf, level, &sawing->path.section))
        sawing->status = SP_NO_MEMORY;
}

/* Plans the kerf's moves, and tests them. The first starts where it ends, which tests that it is within the
 * travel. */
static bool moves_are_clear(sp_sawing *sawing, const sp_aim *aim, int kerf, double level) {
    if (!plan_moves(sawing, kerf, level))
        return false;
    const sp_kerf_move *moves = sawing->path.moves;
    for (size_t i = sawing->path.count; i-- > 0;)
        if (!head_is_clear(sawing, pose_at(sawing, aim, kerf, moves[i ? i - 1 : 0].to),
                           pose_at(sawing, aim, kerf, moves[i].to)))
            return false;
    return true;
}

/* Step 3. Returns the level that is safe: the one asked for, a higher one, or SP_UNCUT. */
static double test_kerf(sp_sawing *sawing, const sp_aim *aim, int kerf, double level) {
    find_section(sawing, kerf, level);
    if (!moves_are_clear(sawing, aim, kerf, level)) {
        double blocked = level;
        /* Above this level the kerf would bound no fin. */
        level = sp_max(sp_level_above_stone(&sawing->view, kerf - 1, kerf + 1), blocked);
        while (level - blocked > LIMIT_PRECISION_MM) {
            const double middle = (level + blocked) / 2;
            if (moves_are_clear(sawing, aim, kerf, middle))
                level = middle;
            else
                blocked = middle;
        }
        if (!moves_are_clear(sawing, aim, kerf, level))
            return SP_UNCUT;
    }
    sp_kerf_access *access = &sawing->access[kerf];
    const sp_vec2 first = sawing->path.moves[0].to;
    const sp_vec2 last = sawing->path.moves[sawing->path.count - 1].to;
    access->level = SP_UNCUT;
    if (!find_way_out(sawing, aim, kerf, first, &access->entry))
        return SP_UNCUT;
    access->exit = access->entry;
    if (last.x != first.x && !find_way_out(sawing, aim, kerf, last, &access->exit))
        return SP_UNCUT;
    access->level = level;
    return level;
}

/* Returns whether a limit was raised. */
static bool test_kerfs(sp_sawing *sawing, sp_kerf_set *set) {
    bool has_changed = false;
    for (int kerf = 0; kerf < sawing->survey.planes.count; kerf++) {
        const double wanted = set->levels[kerf];
        if (wanted == SP_UNCUT || wanted == sawing->access[kerf].level)
            continue;
        set->levels[kerf] = test_kerf(sawing, &set->aim, kerf, wanted);
        if (set->levels[kerf] != wanted) {
            sawing->survey.limits[kerf] = sp_min(set->levels[kerf], -SP_NO_CONTACT);
            set->kerf_count -= set->levels[kerf] == SP_UNCUT;
            has_changed = true;
        }
    }
    return has_changed;
}

/* Step 1. */
static void limit_set(sp_sawing *sawing, const sp_aim *aim) {
    const sp_comb_problem *problem = sawing->problem;
    const sp_program *program = &problem->context->builder->program;
    sp_kerf_list unbroken;
    sp_survey_start(&sawing->survey, problem, aim);
    if (sp_list_kerfs(program, sp_first_unbroken_step(program), program->count, &problem->head->saw,
                      &unbroken))
        sp_limit_exactly(&sawing->survey, problem, &unbroken);
    else
        sawing->status = SP_NO_MEMORY;
    sp_kerf_list_free(&unbroken);
    sp_set_view_start(&sawing->view, problem, &sawing->stone, &sawing->survey.planes);
    for (int kerf = 0; kerf < sawing->survey.planes.count; kerf++)
        sawing->access[kerf].level = SP_UNCUT;
}

void sp_fit_set(sp_sawing *sawing, const sp_samples *waste, sp_kerf_set *set) {
    const sp_comb_problem *problem = sawing->problem;
    sp_survey *survey = &sawing->survey;
    const sp_scene waste_alone = {.waste = *waste, .standing = *waste};
    if (sawing->status == SP_OK)
        limit_set(sawing, &set->aim);
    for (int fitting = 0; fitting < MOST_FITTINGS && sawing->status == SP_OK; fitting++) {
        sp_survey_stone(survey, problem, &waste_alone);
        for (int kerf = 0; kerf < survey->planes.count; kerf++)
            survey->starts[kerf] = sp_level_above_stone(&sawing->view, kerf, kerf);
        sp_choose_depths(problem, survey, set);
        if (!test_kerfs(sawing, set))
            break;
    }
    if (sawing->status != SP_OK)
        set->kerf_count = 0;
}

double sp_fit_notch_side(sp_sawing *sawing, const sp_kerf_set *notch, int side, sp_kerf_set *set) {
    const sp_comb_problem *problem = sawing->problem;
    sp_survey *survey = &sawing->survey;
    *set = sp_notch_side(notch, side);
    limit_set(sawing, &set->aim);
    const int kerf = sp_anchor_kerf(&survey->planes);
    const double level =
        sp_parting_level(problem, notch, side, &survey->planes, &sawing->stone.skin, problem->doubt);
    if (kerf < 0 || isinf(level) || sawing->status != SP_OK)
        return INFINITY;
    if (level < survey->limits[kerf])
        return survey->limits[kerf] - level;
    for (int i = 0; i < survey->planes.count; i++)
        set->levels[i] = i == kerf ? level : SP_UNCUT;
    set->kerf_count = 1;
    survey->starts[kerf] = sp_level_above_stone(&sawing->view, kerf, kerf);
    return test_kerf(sawing, &set->aim, kerf, level) - level;
}

bool sp_fit_notch(sp_sawing *sawing, sp_kerf_set *notch) {
    for (int attempt = 0; attempt <= MOST_BACK_OFFS; attempt++) {
        double shortfalls[2];
        for (int side = 0; side < 2; side++) {
            sp_kerf_set set;
            shortfalls[side] = sp_fit_notch_side(sawing, notch, side, &set);
            notch->faces[side] = sp_notch_plane(notch, side);
        }
        if (shortfalls[0] <= 0 && shortfalls[1] <= 0)
            return true;
        if (!sp_back_notch_off(sawing->problem, notch, shortfalls))
            break;
    }
    return false;
}

static void move_in_set(const sp_sawing *sawing, sp_pose to, double feed) {
    sp_program_builder *builder = sawing->problem->context->builder;
    to.rotation_deg = builder->retract.start.rotation_deg;
    sp_program_move(builder, feed == SP_RAPID ? SP_STEP_KERF_RAPID : SP_STEP_FEED, to, feed);
}

/* Where a kerf ends, or the next one starts. */
typedef struct {
    int kerf;
    sp_vec2 place;
} kerf_end;

/* Backs out only until the blade clears the stone between the two kerfs, and steps over. False if the head
 * cannot. */
static bool step_over(const sp_sawing *sawing, const sp_aim *aim, kerf_end from, kerf_end to) {
    const double clear =
        sp_max(sp_level_above_stone(&sawing->view, from.kerf, to.kerf), sp_max(from.place.y, to.place.y));
    for (int step = 0; step < back_out_steps(sawing->problem); step++) {
        const double gap = STEP_OVER_GAP_MM + ldexp(FIRST_BACK_OUT_MM, step) - FIRST_BACK_OUT_MM;
        const sp_pose out = pose_at(sawing, aim, from.kerf, (sp_vec2){from.place.x, clear + gap});
        const sp_pose over = pose_at(sawing, aim, to.kerf, (sp_vec2){to.place.x, clear + gap});
        if (!head_is_clear(sawing, pose_at(sawing, aim, from.kerf, from.place), out) ||
            !head_is_clear(sawing, pose_at(sawing, aim, to.kerf, to.place), over))
            return false;
        if (head_is_clear(sawing, out, over)) {
            move_in_set(sawing, out, SP_RAPID);
            sp_end_stage(sawing->problem->context);
            move_in_set(sawing, over, SP_RAPID);
            return true;
        }
    }
    return false;
}

static void leave_kerf(const sp_sawing *sawing, int kerf) {
    const sp_operation_context *context = sawing->problem->context;
    move_in_set(sawing, sawing->access[kerf].exit.start, SP_RAPID);
    sp_program_exit(context->builder, sawing->access[kerf].exit);
    sp_end_stage(context);
}

sp_kerf_set_summary sp_write_set(sp_sawing *sawing, sp_kerf_set *set, size_t most_kerfs) {
    sp_program_builder *builder = sawing->problem->context->builder;
    sp_kerf_set_summary summary = {.inward = sp_negate(sawing->survey.planes.frame.outward)};
    kerf_end last = {.kerf = -1};
    for (int kerf = 0; kerf < sawing->survey.planes.count; kerf++) {
        if (summary.kerfs == most_kerfs)
            set->levels[kerf] = SP_UNCUT;
        if (set->levels[kerf] == SP_UNCUT)
            continue;
        find_section(sawing, kerf, set->levels[kerf]);
        if (!plan_moves(sawing, kerf, set->levels[kerf]))
            return summary;
        const sp_kerf_moves *path = &sawing->path;
        if (last.kerf < 0 ||
            !step_over(sawing, &set->aim, last, (kerf_end){.kerf = kerf, .place = path->moves[0].to})) {
            if (last.kerf >= 0)
                leave_kerf(sawing, last.kerf);
            sp_program_enter(builder, sp_bounds_for_air(&sawing->stone), sawing->access[kerf].entry);
        }
        for (size_t i = 0; i < path->count; i++)
            move_in_set(sawing, pose_at(sawing, &set->aim, kerf, path->moves[i].to), path->moves[i].feed);
        last = (kerf_end){.kerf = kerf, .place = path->moves[path->count - 1].to};
        const sp_vec3 bottom = {(path->moves[0].to.x + last.place.x) / 2, set->levels[kerf],
                                sp_kerf_offset(&sawing->survey.planes, kerf)};
        summary.kerfs++;
        summary.center = sp_lerp(summary.center, sp_from_frame(&sawing->survey.planes.frame, bottom),
                                 1 / (double)summary.kerfs);
        summary.deepest_mm = sp_max(summary.deepest_mm, sawing->survey.starts[kerf] - set->levels[kerf]);
    }
    if (last.kerf >= 0)
        leave_kerf(sawing, last.kerf);
    summary.tilt_deg = builder->pose.tilt_deg;
    summary.rotation_deg = builder->pose.rotation_deg;
    return summary;
}
