/* The changes that a chain tries. */
#include "chain.h"

#include <string.h>

static double tangent_offset(const sp_chain *chain, sp_gene *gene) {
    sp_vec3 normal = gene->plane.normal;
    return sp_dot(normal, sp_envelope_support_point(chain->problem->envelope, normal, &gene->hint)) +
           chain->problem->allowance;
}

/* As near to `normal` as the head turns, through `through` if that is not too deep, else tangent. */
static void set_plane(sp_chain *chain, sp_gene *gene, sp_vec3 normal, const sp_vec3 *through) {
    gene->plane.normal = sp_normal_in_range(chain->problem->head, normal);
    double tangent = tangent_offset(chain, gene);
    gene->back_off = through ? sp_max(sp_dot(gene->plane.normal, *through) - tangent, 0) : 0;
    gene->plane.offset = tangent + gene->back_off;
    gene->tag = sp_random_bits(&chain->random);
}

sp_gene sp_gene_of(sp_chain *chain, sp_plane plane) {
    sp_gene gene = {0};
    sp_vec3 through = sp_scale(plane.normal, plane.offset - 1e-9);
    set_plane(chain, &gene, plane.normal, &through);
    return gene;
}

static bool chance(sp_chain *chain, double share) {
    return sp_random_share(&chain->random) < share;
}

static int any_gene(sp_chain *chain) {
    return sp_random_below(&chain->random, chain->trial.count);
}

/* In radians, or shares of the stone's size: spread over two decades that sink as the chain cools. */
static double any_step(sp_chain *chain, double heat) {
    double share = sp_random_share(&chain->random);
    return sp_min(4 * heat, 1) * (0.02 + share * share);
}

static sp_vec3 level(sp_vec3 normal) {
    return sp_unit((sp_vec3){normal.x, normal.y, 0});
}

static int tilt(sp_chain *chain, double heat) {
    int index = any_gene(chain);
    sp_gene *gene = &chain->trial.genes[index];
    sp_vec3 old = gene->plane.normal;
    double step = any_step(chain, heat);
    sp_vec3 push = sp_scale(sp_random_in_ball(&chain->random), step), normal = sp_unit(sp_add(old, push));
    /* An upright plane can be cut from either side, which the slightest lean would lose. */
    if (old.z == 0 && chance(chain, 0.7))
        normal = level(normal);
    sp_vec3 through = sp_add_scaled(gene->pivot, old, sp_dot(push, old) * gene->width * 0.3);
    set_plane(chain, gene, normal, gene->back_off > 0 ? &through : NULL);
    return index;
}

static int shift(sp_chain *chain, double heat) {
    int index = any_gene(chain);
    sp_gene *gene = &chain->trial.genes[index];
    double distance = any_step(chain, heat) * chain->size * 0.3;
    if (gene->back_off == 0 && !chance(chain, 0.3))
        return -1;
    sp_vec3 through = sp_add_scaled(gene->pivot, gene->plane.normal,
                                    gene->back_off > 0 && chance(chain, 0.6) ? -distance : distance);
    set_plane(chain, gene, gene->plane.normal, &through);
    return index;
}

/* Upright or level, where the head has most freedom. */
static int snap(sp_chain *chain, double heat) {
    (void)heat;
    int index = any_gene(chain);
    sp_gene *gene = &chain->trial.genes[index];
    sp_vec3 old = gene->plane.normal,
            normal = fabs(old.z) > 0.9 ? (sp_vec3){0, 0, copysign(1, old.z)} : level(old);
    if (!chain->problem->head->bodies[SP_GUARD].present || old.z == normal.z)
        return -1;
    set_plane(chain, gene, normal, gene->back_off > 0 ? &gene->pivot : NULL);
    return index;
}

static sp_gene take_out(sp_genome *genome, int index) {
    sp_gene gene = genome->genes[index];
    memmove(&genome->genes[index], &genome->genes[index + 1],
            (size_t)(--genome->count - index) * sizeof gene);
    return gene;
}

static void put_in(sp_genome *genome, int index, sp_gene gene) {
    memmove(&genome->genes[index + 1], &genome->genes[index],
            (size_t)(genome->count++ - index) * sizeof gene);
    genome->genes[index] = gene;
}

static int earlier(int a, int b) {
    return a < b ? a : b;
}

static int reorder(sp_chain *chain, double heat) {
    (void)heat;
    int from = any_gene(chain), to = any_gene(chain);
    put_in(&chain->trial, to, take_out(&chain->trial, from));
    return from == to ? -1 : earlier(from, to);
}

static int drop(sp_chain *chain, double heat) {
    (void)heat;
    int index = any_gene(chain);
    take_out(&chain->trial, index);
    return index;
}

/* A plane that faces one of the corners that stand out farthest from the envelope. */
static bool invent(sp_chain *chain, const sp_polytope *stone, sp_gene *gene) {
    const sp_envelope *envelope = chain->problem->envelope;
    sp_vec3 corner = {0}, away = {0};
    for (int i = 0; i < 2; i++) {
        sp_vec3 point = sp_point(&stone->vertices, sp_random_below(&chain->random, stone->vertices.count));
        sp_vec3 from_envelope = sp_sub(point, sp_envelope_nearest(envelope, point));
        if (sp_dot(from_envelope, from_envelope) >= sp_dot(away, away)) {
            corner = point;
            away = from_envelope;
        }
    }
    chain->planner.kerf.work += envelope->hull ? 1500 : 100;
    sp_vec3 normal = sp_unit(sp_add_scaled(sp_unit(away), sp_random_in_ball(&chain->random),
                                           0.8 * sp_random_share(&chain->random)));
    if (chain->problem->head->bodies[SP_GUARD].present && chance(chain, 0.25))
        normal = level(normal);
    *gene = (sp_gene){0};
    set_plane(chain, gene, normal, NULL);
    /* Backs off until the blade reaches. */
    for (int tries = 0; tries < 5; tries++) {
        double depth = sp_dot(corner, gene->plane.normal) - gene->plane.offset;
        if (depth <= SP_SHALLOWEST_CUT)
            return false;
        if (sp_plan_cut(&chain->planner, stone, gene->plane, NULL))
            return true;
        double step = depth * sp_random_between(&chain->random, 0.1, 0.4);
        gene->back_off += step;
        gene->plane.offset += step;
    }
    return false;
}

static int add(sp_chain *chain, double heat) {
    (void)heat;
    sp_genome *trial = &chain->trial;
    sp_gene gene;
    if (trial->count == chain->room || !invent(chain, &chain->stones[trial->count], &gene))
        return -1;
    int index = chance(chain, 0.5) ? trial->count : sp_random_below(&chain->random, trial->count + 1);
    put_in(trial, index, gene);
    return index;
}

static int replace(sp_chain *chain, double heat) {
    int dropped = any_gene(chain), added = add(chain, heat);
    if (added < 0)
        return chain->trial.count == chain->room ? tilt(chain, 1) : -1;
    dropped += dropped >= added;
    take_out(&chain->trial, dropped);
    return earlier(added, dropped);
}

static int nearest_gene(const sp_genome *genome, sp_vec3 normal) {
    int nearest = 0;
    for (int i = 1; i < genome->count; i++)
        if (sp_dot(genome->genes[i].plane.normal, normal) >
            sp_dot(genome->genes[nearest].plane.normal, normal))
            nearest = i;
    return nearest;
}

static int merge(sp_chain *chain, double heat) {
    (void)heat;
    if (chain->trial.count < 2)
        return -1;
    int dropped = any_gene(chain);
    sp_gene gone = take_out(&chain->trial, dropped);
    int index = nearest_gene(&chain->trial, gone.plane.normal);
    sp_gene *gene = &chain->trial.genes[index];
    sp_vec3 normal =
        sp_unit(sp_lerp(gene->plane.normal, gone.plane.normal, sp_random_between(&chain->random, 0.1, 0.6)));
    set_plane(chain, gene, normal, gene->back_off > 0 ? &gene->pivot : NULL);
    return earlier(index, dropped);
}

static int split(sp_chain *chain, double heat) {
    (void)heat;
    if (chain->trial.count == chain->room)
        return -1;
    int index = any_gene(chain);
    sp_gene *gene = &chain->trial.genes[index], twin = *gene;
    sp_vec3 normal = gene->plane.normal, push = sp_scale(sp_random_in_ball(&chain->random), 0.6);
    const sp_vec3 *through = gene->back_off > 0 ? &gene->pivot : NULL;
    set_plane(chain, &twin, sp_unit(sp_sub(normal, push)), through);
    set_plane(chain, gene, sp_unit(sp_add_scaled(normal, push, sp_random_share(&chain->random))), through);
    put_in(&chain->trial, index + 1 + sp_random_below(&chain->random, chain->trial.count - index), twin);
    return index;
}

int sp_mutate(sp_chain *chain, double heat) {
    static const struct {
        int (*change)(sp_chain *chain, double heat);
        double share;
    } changes[] = {{shift, 0.12},   {reorder, 0.12}, {snap, 0.02},  {add, 0.02},
                   {replace, 0.02}, {drop, 0.01},    {merge, 0.02}, {split, 0.02}};
    if (chain->trial.count == 0)
        return add(chain, heat);
    double draw = sp_random_share(&chain->random);
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        draw -= changes[i].share;
        if (draw < 0)
            return changes[i].change(chain, heat);
    }
    return tilt(chain, heat);
}
