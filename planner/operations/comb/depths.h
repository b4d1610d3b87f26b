/* Choosing how deep each kerf of a set goes. */
#ifndef SP_COMB_DEPTHS_H
#define SP_COMB_DEPTHS_H

#include "survey.h"

/* The level of a plane that is not sawn. */
#define SP_UNCUT INFINITY

typedef struct {
    sp_aim aim;
    double price;                 /* of the stone that is left, for which the depths were chosen */
    double levels[SP_MOST_KERFS]; /* by the planes of the aim */
    int kerf_count;               /* of those that are sawn */
    double removed_mm3;
    double minutes; /* of the machine and by hand, without the way to the set and the pause */
    /* A notch has one kerf on each of two aims, and no levels. See notch.h. */
    bool is_notch;
    sp_aim second_aim;
    sp_plane faces[2]; /* as sp_notch_plane gave them when it was last judged */
} sp_kerf_set;

/* The minutes that the set saves, with stone at this price. */
static inline double sp_saving_at(const sp_kerf_set *set, double price) {
    return price * set->removed_mm3 - set->minutes;
}

/* The time of one kerf. */
double sp_minutes_to_level(const sp_comb_problem *problem, const sp_survey *survey, int kerf, double level);

/* The levels that save most at the set's price. It has its aim and its price already. */
void sp_choose_depths(const sp_comb_problem *problem, const sp_survey *survey, sp_kerf_set *set);

/* All the steps of a survey, and then the depths. `survey` is scratch. */
void sp_estimate_set(const sp_comb_problem *problem, const sp_scene *scene, sp_survey *survey,
                     sp_kerf_set *set);

/* Takes out the samples that the set's kerfs and fins hold. The others keep their order. */
void sp_remove_sawn(const sp_comb_problem *problem, const sp_kerf_set *set, sp_samples *waste);

#endif
