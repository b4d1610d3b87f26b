/* Predicts by statics what an offcut does once it is free, so that the program can warn the operator. */
#include "offcut.h"

/* Less than this is a chip that the water carries off. */
#define SMALLEST_OFFCUT_MM3 1.0

/* The cosine of the slope at which wet stone starts to slide on steel: 30°. */
#define SLIDING_COSINE 0.866

/* A plane whose normal rises less than this is upright or overhangs, whichever way it was rounded. */
#define UPRIGHT_SINE 1e-9

sp_offcut_fate sp_offcut_fate_of(const sp_head_model *head, double volume, sp_stability stability,
                                 sp_vec3 normal) {
    if (head->saw.hinge_mm > 0)
        return SP_OFFCUT_HINGED;
    if (volume < SMALLEST_OFFCUT_MM3)
        return SP_OFFCUT_NONE;

    /* An offcut that reaches the table stands on it, or tips toward its centre of mass. */
    if (head->on_table && stability.touches) {
        if (stability.lean > 0)
            return SP_OFFCUT_STANDS;
        bool toward_blade = sp_dot2(stability.beyond, (sp_vec2){normal.x, normal.y}) < 0;
        return toward_blade ? SP_OFFCUT_RESTS_ON_BLADE : SP_OFFCUT_FALLS_CLEAR;
    }

    /* Any other has only the blade under it, and the slope of the cut decides. */
    if (normal.z < UPRIGHT_SINE)
        return SP_OFFCUT_FALLS_CLEAR;
    return normal.z < SLIDING_COSINE ? SP_OFFCUT_SLIDES : SP_OFFCUT_RESTS_ON_BLADE;
}

const char *sp_offcut_caution(sp_offcut_fate fate) {
    static const char *const cautions[] = {
        [SP_OFFCUT_NONE] = "turns to dust",
        [SP_OFFCUT_STANDS] = "stays standing on the table",
        [SP_OFFCUT_FALLS_CLEAR] = "falls clear of the blade; keep that side free",
        [SP_OFFCUT_SLIDES] = "slides down the blade; prop it or keep that side free",
        [SP_OFFCUT_RESTS_ON_BLADE] = "comes to rest on the blade; wedge the kerf or hold it up",
        [SP_OFFCUT_HINGED] = "hangs by its hinge until it is broken off",
    };
    return cautions[fate];
}
